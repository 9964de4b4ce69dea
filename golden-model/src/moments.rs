//! The running mean and covariance of frames, as real vectors (I0, Q0 … I3, Q3).

use std::array::from_fn;

use multiversion::multiversion;
use num_complex::Complex64;

/// Sums are taken about the first frame, so that a count of noise on a full-scale signal does not
/// drown in rounding.
#[derive(Clone, Debug, Default)]
pub(crate) struct Moments {
    frames: u64,
    origin: [f64; 8],
    sums: [f64; 8],
    /// Only the blocks on and above the diagonal are kept.
    products: [[f64; 8]; 8],
}

impl Moments {
    /// Takes frames of `N` samples, `N` being 4 at most.
    pub(crate) fn push<const N: usize>(&mut self, samples: &[Complex64]) {
        let frames = samples.as_chunks::<N>().0;
        if let (0, Some(first)) = (self.frames, frames.first()) {
            self.origin = components(first);
        }
        self.frames += frames.len() as u64;
        accumulate(self, frames);
    }

    pub(crate) fn frames(&self) -> f64 {
        self.frames as f64
    }

    /// Whether the first frame is in whole counts, as an ADC's are.
    pub(crate) fn is_rounded(&self) -> bool {
        self.origin.iter().all(|x| x.fract() == 0.0)
    }

    pub(crate) fn mean(&self) -> [Complex64; 4] {
        let mean = |k: usize| self.origin[k] + self.sums[k] / self.frames();
        from_fn(|n| Complex64::new(mean(2 * n), mean(2 * n + 1)))
    }

    /// The unbiased covariance of two components; 0 for a single frame.
    pub(crate) fn covariance(&self, j: usize, k: usize) -> f64 {
        let scatter =
            self.products[j.min(k)][j.max(k)] - self.sums[j] * self.sums[k] / self.frames();
        scatter / (self.frames() - 1.0).max(1.0)
    }

    /// The variance from frame to frame of a weighted sum of the components.
    pub(crate) fn variance(&self, weights: &[f64; 8]) -> f64 {
        let row = |j| (0..8).map(move |k| weights[j] * weights[k] * self.covariance(j, k));
        (0..8).flat_map(row).sum::<f64>().max(0.0)
    }

    /// The mean of z·zᴴ, which does not depend on the source's phase.
    pub(crate) fn correlation(&self) -> [[Complex64; 4]; 4] {
        let (mean, biased) = (self.mean(), 1.0 - 1.0 / self.frames());
        from_fn(|m| {
            from_fn(|n| {
                let part = |j, k| self.covariance(2 * m + j, 2 * n + k);
                let scatter = Complex64::new(part(0, 0) + part(1, 1), part(1, 0) - part(0, 1));
                mean[m] * mean[n].conj() + biased * scatter
            })
        })
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn accumulate<const N: usize>(moments: &mut Moments, frames: &[[Complex64; N]]) {
    // Copies can stay in registers.
    let (origin, mut sums, mut products) = (moments.origin, moments.sums, moments.products);
    for frame in frames {
        let mut x = components(frame);
        for (k, x) in x.iter_mut().enumerate() {
            *x -= origin[k];
            sums[k] += *x;
        }
        add_products::<0>(&mut products, &x);
        if N > 2 {
            add_products::<4>(&mut products, &x);
        }
    }
    (moments.sums, moments.products) = (sums, products);
}

/// Four rows at a time, with constant bounds, so that the compiler unrolls and vectorises.
#[inline(always)]
fn add_products<const FIRST: usize>(products: &mut [[f64; 8]; 8], x: &[f64; 8]) {
    for row in FIRST..FIRST + 4 {
        for column in FIRST..8 {
            products[row][column] += x[row] * x[column];
        }
    }
}

#[inline(always)]
fn components<const N: usize>(frame: &[Complex64; N]) -> [f64; 8] {
    let mut x = [0.0; 8];
    for (n, z) in frame.iter().enumerate() {
        (x[2 * n], x[2 * n + 1]) = (z.re, z.im);
    }
    x
}
