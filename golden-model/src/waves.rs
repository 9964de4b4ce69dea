//! The two waves of every frame, and their moments.

use std::array::from_fn;

use multiversion::multiversion;
use num_complex::Complex64;

use crate::estimate::{Estimate, Powers};
use crate::flags::Flags;
use crate::head::Head;
use crate::method::Method;

/// A linear head's weights, laid out so that a frame takes a few vector instructions.
#[derive(Clone, Debug)]
pub(crate) struct WaveMap {
    /// What each of I0, Q0 … adds to (Re a, Im a, Re b, Im b).
    columns: [[f64; 4]; 8],
    offsets: [f64; 4],
}

impl WaveMap {
    pub(crate) fn new(head: &Head) -> Self {
        let weights = head.weights();
        Self {
            columns: from_fn(|column| weights.map(|row| row[column])),
            offsets: head.offsets(),
        }
    }

    #[inline(always)]
    pub(crate) fn apply<const N: usize>(&self, frame: &[Complex64; N]) -> [Complex64; 2] {
        let mut sums = self.offsets;
        for (n, z) in frame.iter().enumerate() {
            for (row, sum) in sums.iter_mut().enumerate() {
                *sum += self.columns[2 * n][row] * z.re + self.columns[2 * n + 1][row] * z.im;
            }
        }
        [
            Complex64::new(sums[0], sums[1]),
            Complex64::new(sums[2], sums[3]),
        ]
    }
}

/// A = Σ|a|², B = Σ|b|², X = Σb·conj(a) and the largest |a|² and |b|².
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WaveSums {
    incident: f64,
    reflected: f64,
    cross: Complex64,
    peaks: [f64; 2],
}

impl WaveSums {
    /// Takes frames of `N` samples.
    pub(crate) fn push<const N: usize>(&mut self, map: &WaveMap, samples: &[Complex64]) {
        *self = accumulate::<N>(*self, map, samples.as_chunks().0);
    }

    /// Γ = X/A by `correlation`, or √(B/A) at the angle of X by `power`.
    pub(crate) fn solve(&self, method: Method, frames: f64) -> Estimate {
        let gamma = match method {
            Method::Correlation => self.cross / self.incident,
            _ => Complex64::from_polar((self.reflected / self.incident).sqrt(), self.cross.arg()),
        };
        let full =
            method == Method::Power && self.reflected >= self.incident && self.incident > 0.0;
        // With no reflection at all, none of it is incoherent: `min` turns the NaN into 1.
        let coherence = (self.cross.norm_sqr() / (self.incident * self.reflected)).min(1.0);
        let incident = (self.incident / frames).sqrt();
        Estimate::new(gamma, incident, Flags::FULL_REFLECTION.when(full)).with_powers(Powers {
            reflected: (self.reflected / frames).sqrt(),
            peak: self.peaks[0].sqrt(),
            peak_reflected: self.peaks[1].sqrt(),
            coherence,
        })
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn accumulate<const N: usize>(
    mut sums: WaveSums,
    map: &WaveMap,
    frames: &[[Complex64; N]],
) -> WaveSums {
    for frame in frames {
        let [a, b] = map.apply(frame);
        sums.incident += a.norm_sqr();
        sums.reflected += b.norm_sqr();
        sums.cross += b * a.conj();
        for (peak, power) in sums.peaks.iter_mut().zip([a.norm_sqr(), b.norm_sqr()]) {
            *peak = if power > *peak { power } else { *peak };
        }
    }
    sums
}
