//! The running mean and covariance of frames, as real vectors (I0, Q0 … I3, Q3).

use std::array::from_fn;

use multiversion::multiversion;
use nalgebra::Matrix4;
use num_complex::Complex64;

/// The frames in which the ADC's step is looked for.
const STEP_FRAMES: u64 = 64;

/// Sums are taken about the first frame, so that a count of noise on a full-scale signal does not
/// drown in rounding.
#[derive(Clone, Debug, Default)]
pub(crate) struct Moments {
    frames: u64,
    origin: [f64; 8],
    sums: [f64; 8],
    /// Only the blocks on and above the diagonal are kept.
    products: [[f64; 8]; 8],
    step: Option<f64>,
}

/// The mean and the covariance of a window's frames.
pub(crate) struct Summary {
    pub(crate) frames: f64,
    pub(crate) mean: [Complex64; 4],
    /// Unbiased; 0 for a single frame.
    pub(crate) covariance: [[f64; 8]; 8],
    /// Whether the first frame is in whole counts, as an ADC's are.
    pub(crate) is_rounded: bool,
    /// For frames of two samples, the least that a word differed from the first frame's, or 0. With
    /// noise it is the ADC's step.
    pub(crate) step: f64,
}

impl Moments {
    /// Takes frames of `N` samples, `N` being 4 at most.
    pub(crate) fn push<const N: usize>(&mut self, samples: &[Complex64]) {
        let frames = samples.as_chunks::<N>().0;
        if let (0, Some(first)) = (self.frames, frames.first()) {
            self.origin = components(first);
        }
        if N == 2 && self.frames < STEP_FRAMES {
            let words = frames
                .iter()
                .take(STEP_FRAMES as usize)
                .flat_map(|frame| components(frame).into_iter().zip(self.origin).take(4));
            let changes = words
                .map(|(x, first)| (x - first).abs())
                .filter(|&change| change > 0.0);
            self.step = changes.chain(self.step).reduce(f64::min);
        }
        self.frames += frames.len() as u64;
        accumulate(self, frames);
    }

    pub(crate) fn frames(&self) -> u64 {
        self.frames
    }

    /// Σ|z|² of the first frame.
    pub(crate) fn first_energy(&self) -> f64 {
        self.origin.iter().map(|x| x * x).sum()
    }

    /// The energy of every frame's difference from the first, summed.
    pub(crate) fn change(&self) -> f64 {
        (0..8).map(|k| self.products[k][k]).sum()
    }

    /// Ends the window, if it has frames.
    pub(crate) fn take(&mut self) -> Option<Summary> {
        let Self {
            frames,
            origin,
            sums,
            products,
            step,
        } = std::mem::take(self);
        let frames = (frames > 0).then_some(frames as f64)?;
        let (means, unbiased) = (sums.map(|sum| sum / frames), 1.0 / (frames - 1.0).max(1.0));
        let scatter = |j: usize, k: usize| products[j.min(k)][j.max(k)] - sums[j] * means[k];
        let mean = |k: usize| origin[k] + means[k];
        Some(Summary {
            frames,
            mean: from_fn(|n| Complex64::new(mean(2 * n), mean(2 * n + 1))),
            covariance: from_fn(|j| from_fn(|k| scatter(j, k) * unbiased)),
            is_rounded: origin.iter().all(|x| x.fract() == 0.0),
            step: step.unwrap_or(0.0),
        })
    }
}

impl Summary {
    /// The covariance from frame to frame of two weighted sums of the components.
    pub(crate) fn covariance_of(&self, first: &[f64; 8], second: &[f64; 8]) -> f64 {
        let mut product = [0.0; 8];
        for (row, weight) in self.covariance.iter().zip(first) {
            for (sum, entry) in product.iter_mut().zip(row) {
                *sum += weight * entry;
            }
        }
        product.iter().zip(second).map(|(x, y)| x * y).sum()
    }

    /// The variance from frame to frame of a weighted sum of the components.
    pub(crate) fn variance(&self, weights: &[f64; 8]) -> f64 {
        self.covariance_of(weights, weights).max(0.0)
    }

    /// The mean of y·yᴴ, which does not depend on the source's phase. The frames y have this
    /// `mean`, and about it they are z + `image`·conj(z).
    pub(crate) fn correlation(&self, mean: [Complex64; 4], image: Complex64) -> Matrix4<Complex64> {
        let (axes, biased) = (
            [1.0 + image, Complex64::I * (1.0 - image)],
            1.0 - 1.0 / self.frames,
        );
        Matrix4::from_fn(|m, n| {
            let part = |j: usize, k: usize| {
                axes[j] * axes[k].conj() * self.covariance[2 * m + j][2 * n + k]
            };
            mean[m] * mean[n].conj() + biased * (part(0, 0) + part(0, 1) + part(1, 0) + part(1, 1))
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
