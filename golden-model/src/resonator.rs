//! The two-pole filter that picks one harmonic out of the pulse train.
//!
//! With w = 2πh/16 and R = exp(−w/2Q): y\[k\] = a1·x\[k−1\] + b1·y\[k−1\] + b2·y\[k−2\], where
//! a1 = R·sin w, b1 = 2R·cos w and b2 = −R².

use std::f64::consts::{LN_10, PI, TAU};

use num_complex::Complex64;

use crate::error::{Error, Result};

/// Slots of the pulse train in a frame.
pub(crate) const SLOTS: usize = 16;

/// A resonator's coefficients.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resonator {
    /// The harmonic of the frame rate that it is meant for.
    pub harmonic: usize,
    /// Weight of x\[k−1\].
    pub a1: f64,
    /// Weight of y\[k−1\].
    pub b1: f64,
    /// Weight of y\[k−2\].
    pub b2: f64,
}

impl Resonator {
    /// The resonators at harmonics 1 and 4. Each Q is from 1 to 10,000.
    pub fn pair([q1, q4]: [f64; 2]) -> Result<[Self; 2]> {
        Ok([Self::new(1, q1)?, Self::new(4, q4)?])
    }

    fn new(harmonic: usize, quality: f64) -> Result<Self> {
        if !(1.0..=10_000.0).contains(&quality) {
            return Err(Error::new(format!(
                "the Q of the resonator at harmonic {harmonic} must be from 1 to 10000, not {quality}"
            )));
        }
        let w = TAU * harmonic as f64 / SLOTS as f64;
        let radius = (-w / (2.0 * quality)).exp();
        Ok(Self {
            harmonic,
            a1: radius * w.sin(),
            // cos w, written so that it is exactly 0 at harmonic 4.
            b1: 2.0 * radius * (PI / 2.0 - w).sin(),
            b2: -radius * radius,
        })
    }

    /// The complex gain at a multiple of the frame rate, whole or not.
    pub fn response(&self, harmonic: f64) -> Complex64 {
        let delay = Complex64::cis(-TAU * harmonic / SLOTS as f64);
        self.a1 * delay / (1.0 - self.b1 * delay - self.b2 * delay * delay)
    }

    /// The complex gain at the resonator's own harmonic.
    pub fn gain(&self) -> Complex64 {
        self.response(self.harmonic as f64)
    }

    /// The frequency at which it rings, in multiples of the frame rate.
    pub fn centre(&self) -> f64 {
        (self.b1 / (2.0 * (-self.b2).sqrt())).acos() * SLOTS as f64 / TAU
    }

    /// The width between the −3 dB points, in multiples of the frame rate: h/Q.
    pub fn bandwidth(&self) -> f64 {
        1.0 / (PI * self.time_constant_frames())
    }

    /// Frames in which the output reaches 90 % of its final size.
    pub fn rise_frames(&self) -> f64 {
        LN_10 * self.time_constant_frames()
    }

    /// Frames in which the envelope of a transient falls by e: Q/(πh).
    pub fn time_constant_frames(&self) -> f64 {
        -2.0 / (SLOTS as f64 * (-self.b2).ln())
    }

    /// Frames after which under 0.1 % of the start-up transient is left: seven time constants.
    /// Readings carry [`Flags::SETTLING`](crate::Flags::SETTLING) until then.
    pub fn settling_frames(&self) -> u32 {
        (7.0 * self.time_constant_frames()).ceil() as u32
    }

    /// The number of frames whose plain mean has as little noise as this filter's output.
    pub fn equivalent_frames(&self) -> f64 {
        1.0 / (0.5 / self.time_constant_frames()).tanh()
    }

    /// Filters one frame of the pulse train. `output` holds the previous frame's output on entry.
    /// The train's last slot is empty, so no input carries over from one frame to the next.
    #[inline(always)]
    pub(crate) fn filter(&self, train: &[f64; SLOTS], output: &mut [f64; SLOTS]) {
        let (mut older, mut old, mut input) = (output[SLOTS - 2], output[SLOTS - 1], 0.0);
        // A decay into subnormal numbers would slow the processor a hundredfold.
        if older.abs() + old.abs() < 1e-200 {
            (older, old) = (0.0, 0.0);
        }
        for (y, &x) in output.iter_mut().zip(train) {
            *y = self.a1 * input + self.b2 * older + self.b1 * old;
            (older, old, input) = (old, *y, x);
        }
    }
}
