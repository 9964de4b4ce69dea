//! The frame that a standard gives, from a capture of any source.
//!
//! A linear head's frames are all multiples of one frame, whatever the source does. A steady
//! carrier shows it as their mean. Any other source shows it as the direction in which they vary
//! most: the largest eigenvector of their covariance, which no DC offset enters.

use std::array::from_fn;

use nalgebra::{Matrix4, Vector4};
use num_complex::Complex64;

use crate::moments::{Moments, Summary};

type Frame = [Complex64; 4];

/// The sums of a capture's frames.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    moments: Moments,
    frame_len: usize,
}

/// The frame that a capture repeats.
#[derive(Clone, Copy, Debug)]
pub struct Pattern {
    /// With the dark frame still in it.
    pub frame: Frame,
    /// Whether it is the mean, which keeps the image of a demodulator's imbalance.
    pub is_mean: bool,
    /// Its standard error, as a part of it.
    pub error: f64,
    /// The power of a modulated capture that is no multiple of the frame, as a part of the rest.
    /// Noise raises it, and so does a reflection that comes late.
    pub incoherence: f64,
}

/// How the frames vary about their mean.
struct Spread {
    covariance: Matrix4<Complex64>,
    /// The eigenvector of the `largest` eigenvalue.
    direction: Vector4<Complex64>,
    largest: f64,
    /// The sum of the other eigenvalues.
    others: f64,
    /// The part of `largest` that is not noise.
    swing: f64,
}

impl Signature {
    /// Takes whole frames of 2 or 4 finite samples.
    pub fn push(&mut self, samples: &[Complex64], frame_len: usize) {
        self.frame_len = frame_len;
        match frame_len {
            2 => self.moments.push::<2>(samples),
            _ => self.moments.push::<4>(samples),
        }
    }

    /// How many frames there were.
    pub fn frames(&self) -> f64 {
        self.moments.frames() as f64
    }

    /// The mean frame. Like all that follows, it needs frames to have been pushed.
    pub fn mean(&self) -> Frame {
        self.summary().mean
    }

    /// The RMS size of the frames' modulation, in counts, without the noise.
    pub fn swing(&self) -> f64 {
        self.spread().swing.sqrt()
    }

    fn summary(&self) -> Summary {
        self.moments.clone().take().expect("frames were pushed")
    }

    fn spread(&self) -> Spread {
        let covariance = self
            .summary()
            .correlation(Frame::default(), Complex64::ZERO);
        let variance = covariance.trace().re;
        let eigen = variance
            .is_normal()
            .then(|| covariance.try_symmetric_eigen(f64::EPSILON, 100));
        let (direction, largest) = eigen.flatten().map_or((Vector4::zeros(), 0.0), |eigen| {
            let (index, largest) = eigen.eigenvalues.argmax();
            // One more product sharpens the solver's vector.
            (
                (covariance * eigen.eigenvectors.column(index)).normalize(),
                largest,
            )
        });
        let others = (variance - largest).max(0.0);
        let swing = (largest - others / (self.frame_len - 1) as f64).max(0.0);
        Spread {
            covariance,
            direction,
            largest,
            others,
            swing,
        }
    }

    /// The frame that the capture repeats on top of `dark`.
    pub fn pattern(&self, dark: Frame) -> Pattern {
        let (mean, frames) = (self.mean(), self.frames());
        let Spread {
            covariance,
            direction,
            largest,
            others,
            swing,
        } = self.spread();
        let steady = Vector4::from(mean) - Vector4::from(dark);
        let power = steady.norm_squared().max(f64::MIN_POSITIVE);
        if power >= swing {
            let across = largest + others - steady.dotc(&(covariance * steady)).re / power;
            let error = (across.max(0.0) / frames / power).sqrt();
            return Pattern {
                frame: mean,
                is_mean: true,
                error,
                incoherence: 0.0,
            };
        }
        Pattern {
            frame: from_fn(|n| dark[n] + direction[n] * swing.sqrt()),
            is_mean: false,
            error: (largest * others / frames).sqrt() / swing,
            incoherence: others / swing,
        }
    }
}
