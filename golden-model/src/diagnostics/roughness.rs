//! How much the two waves change from one frame to the next.
//!
//! A receiver's noise is new in every frame, and a signal narrower than the frame rate is not. Two
//! arms have little else by which to tell one from the other.

use num_complex::Complex64;

use crate::waves::WaveMap;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Roughness {
    last: Option<[Complex64; 2]>,
    sums: [f64; 2],
}

impl Roughness {
    /// Takes frames of two samples.
    pub(super) fn push(&mut self, map: &WaveMap, samples: &[Complex64]) {
        for frame in samples.as_chunks::<2>().0 {
            let waves = map.apply(frame);
            let last = self.last.replace(waves).unwrap_or(waves);
            self.sums = [0, 1].map(|k| self.sums[k] + (waves[k] - last[k]).norm_sqr());
        }
    }

    /// Half the mean of |Δa|² and of |Δb|², which for white noise is its variance.
    pub(super) fn powers(&self, frames: f64) -> [f64; 2] {
        self.sums.map(|sum| sum / (2.0 * frames))
    }
}
