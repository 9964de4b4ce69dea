//! One window's frames in summary, and the steps that every kind of verdict shares.

use std::array::from_fn;
use std::f64::consts::TAU;

use nalgebra::Matrix4;
use num_complex::Complex64;

use super::roughness::Roughness;
use super::verdict::{
    Diagnosis, NOISE_MARGIN, RAW_RESIDUAL_LIMIT, ROUNDING_COUNTS, WEAK_UNCERTAINTY,
};
use crate::flags::Flags;
use crate::head::Head;
use crate::method::Method;
use crate::moments::Summary;
use crate::noise::energy;

const CALIBRATED_RESIDUAL_LIMIT: f64 = 0.02;
/// A probe with less than this share of the signal is dead, or else sits at a short's null.
const SILENT_PROBE: f64 = 0.01;

pub(super) struct Window<'a> {
    pub(super) head: &'a Head,
    pub(super) method: Method,
    pub(super) summary: Summary,
    /// Known for two arms only.
    pub(super) roughness: Roughness,
    /// The frames of this window and of all before it.
    pub(super) total_frames: f64,
}

/// What the fit leaves over, all in counts.
pub(super) struct Misfit {
    pub(super) left_over: f64,
    pub(super) signal: f64,
    /// The standard deviation that noise gives each real part of `left_over`.
    pub(super) deviation: f64,
    pub(super) has_silent_probe: bool,
}

impl Misfit {
    /// What is left over beyond the reach of noise and rounding.
    pub(super) fn excess(&self) -> f64 {
        self.left_over - NOISE_MARGIN * self.deviation - ROUNDING_COUNTS
    }
}

impl Window<'_> {
    pub(super) fn frames(&self) -> f64 {
        self.summary.frames
    }

    /// The mean frame, corrected.
    pub(super) fn mean(&self) -> [Complex64; 4] {
        self.head.response().correct(self.summary.mean)
    }

    /// How many times larger one estimate of a noise's power may be than another. The 2 is for
    /// inputs of unequal noise, and the rest for chance over few frames.
    pub(super) fn margin(&self) -> f64 {
        2.0 + 10.0 / self.frames().sqrt() + 100.0 / self.frames().powi(2)
    }

    pub(super) fn verdict(&self, uncertainty: f64, misfit: &Misfit) -> Diagnosis {
        let limit = if self.head.is_calibrated() || misfit.has_silent_probe {
            CALIBRATED_RESIDUAL_LIMIT
        } else {
            RAW_RESIDUAL_LIMIT
        };
        // `min` also turns the NaN of 0/0 into 1.
        let uncertainty = uncertainty.min(1.0);
        Diagnosis {
            uncertainty,
            residual: (misfit.left_over / misfit.signal.max(f64::MIN_POSITIVE)).min(1.0),
            phase_drift: false,
            reversed: false,
            worst: None,
            suspect: None,
            implied_error: 0.0,
            typical: None,
            flags: Flags::WEAK_SIGNAL.when(uncertainty > WEAK_UNCERTAINTY)
                | Flags::SELF_CHECK.when(misfit.excess() > limit * misfit.signal),
        }
    }

    pub(super) fn misfit(&self, frame: [Complex64; 4], deviation: f64) -> Misfit {
        let signal = energy(&frame).sqrt();
        let left_over = self.head.probes().map(|_| self.head.left_over(frame));
        Misfit {
            left_over: left_over.map_or(0.0, |left_over| energy(&left_over).sqrt()),
            signal,
            deviation,
            has_silent_probe: frame
                .iter()
                .any(|z| z.norm_sqr() < (SILENT_PROBE * signal).powi(2)),
        }
    }

    /// The standard deviation of the rounding that is the same in every frame, which no average
    /// removes. Noise σ dithers away all but a share exp(−4π²σ²) of rounding's variance of 1/12.
    pub(super) fn undithered(&self, noise: f64) -> f64 {
        if noise > ROUNDING_COUNTS || !self.summary.is_rounded {
            return 0.0;
        }
        ((-(TAU * noise).powi(2)).exp() / 12.0).sqrt()
    }

    /// Whether the frame's |Γ| is over `limit` by more than noise can account for.
    pub(super) fn reflects_over(&self, limit: f64, frame: [Complex64; 4], misfit: &Misfit) -> bool {
        let [a, b] = self.head.waves(frame);
        let gain = energy(&self.head.pseudo_inverse()[1]).sqrt();
        b.norm() > limit * a.norm() + gain * (NOISE_MARGIN * misfit.deviation + ROUNDING_COUNTS)
    }

    /// One frame has no scatter, so its four real residuals stand in for the noise.
    pub(super) fn noise_or_misfit(&self, noise: f64, misfit: &Misfit) -> f64 {
        if self.frames() > 1.0 {
            noise
        } else {
            misfit.left_over / 2.0
        }
    }

    /// The noise on each of I and Q, from the part of the scatter that no source or load can cause.
    /// Two arms have no such part.
    pub(super) fn noise_outside_the_fit(&self) -> Option<f64> {
        let (response, [a, b]) = (self.head.response(), self.head.pseudo_inverse());
        let left_over_at = |m: usize| {
            let fitted = |n: usize| response.incident[m] * a[n] + response.reflected[m] * b[n];
            self.spread(from_fn(|n| f64::from(m == n) - fitted(n)))
        };
        self.head
            .probes()
            .map(|_| ((0..4).map(left_over_at).sum::<f64>() / 4.0).sqrt())
    }

    /// The variance from frame to frame of Σ wₙ·yₙ.
    pub(super) fn spread(&self, weights: [Complex64; 4]) -> f64 {
        let rows = self.head.response().real_rows(weights);
        rows.iter().map(|row| self.summary.variance(row)).sum()
    }

    /// The covariance from frame to frame of two such sums.
    pub(super) fn covariance(&self, y: [Complex64; 4], x: [Complex64; 4]) -> Complex64 {
        let [y, x] = [y, x].map(|row| self.head.response().real_rows(row));
        let part = |j: usize, k: usize| self.summary.covariance_of(&y[j], &x[k]);
        Complex64::new(part(0, 0) + part(1, 1), part(1, 0) - part(0, 1))
    }

    /// The RMS of the residual that comes and goes with the signal, as when the signal changes while
    /// the switch goes round. It has one direction, where noise has both alike.
    pub(super) fn moving_residual(&self) -> f64 {
        if self.frames() < 4.0 {
            return 0.0;
        }
        let [first, second] = self.head.response().residual_rows();
        let (p, q) = (self.spread(first), self.spread(second));
        let split = ((p - q) / 2.0).hypot(self.covariance(first, second).norm());
        let (larger, smaller) = ((p + q) / 2.0 + split, (p + q) / 2.0 - split);
        let excess = larger - self.margin().powi(2) * smaller.max(0.0);
        if excess > 0.0 {
            (2.0 * split / energy(&first)).sqrt()
        } else {
            0.0
        }
    }

    /// The frame that the window repeats, whatever its phase did, and the noise on each of I and
    /// Q. They are the correlation matrix's largest eigenvector and the mean of its other eigenvalues.
    pub(super) fn typical_frame(&self, matrix: Matrix4<Complex64>) -> ([Complex64; 4], f64) {
        let (power, frames) = (matrix.trace().re, self.frames());
        let solved = power
            .is_normal()
            .then(|| matrix.try_symmetric_eigen(f64::EPSILON, 100));
        let Some(eigen) = solved.flatten() else {
            return ([Complex64::ZERO; 4], 0.0);
        };
        let (largest, eigenvalue) = eigen.eigenvalues.argmax();
        // One product with the matrix removes what rounding left of the other eigenvectors.
        let direction = (matrix * eigen.eigenvectors.column(largest)).normalize();
        let others = (power - eigenvalue).max(0.0) / 3.0;
        let amplitude = (eigenvalue - others).max(0.0).sqrt();
        let noise = (others / 2.0 * frames / (frames - 1.0).max(1.0)).sqrt();
        (direction.scale(amplitude).into(), noise)
    }

    /// The misfit of a typical frame. Its direction is found from products, in which noise also
    /// multiplies noise.
    pub(super) fn typical_misfit(&self, frame: [Complex64; 4], noise: f64) -> Misfit {
        let inflation = (1.0 + 2.0 * noise * noise / energy(&frame)).sqrt();
        self.misfit(frame, inflation * noise / self.frames().sqrt())
    }
}
