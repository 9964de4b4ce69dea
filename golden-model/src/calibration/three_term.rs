//! The classic one-port error model: a raw reading is `m = e00 + t·Γ/(1 − e11·Γ)`.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::error::{CalibrationError, MAX_CONDITION, check_standards};

/// Readings closer than this part of the readings' spread show the same load.
const SAME_READING: f64 = 1e-3;
const MAX_RESIDUAL: f64 = 0.2;

/// The three error terms at one frequency.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ThreeTerm {
    /// `e00`, the raw reading of a perfect load.
    pub directivity: Complex64,
    /// `e11`, the reflection seen looking back into the instrument.
    pub source_match: Complex64,
    /// `t`, the round trip's gain.
    pub tracking: Complex64,
}

impl ThreeTerm {
    /// The Γ that reads as `raw`.
    pub fn correct(&self, raw: Complex64) -> Complex64 {
        (raw - self.directivity) / self.denominator(raw)
    }

    /// How much the correction magnifies a small error of `raw`.
    pub fn magnification(&self, raw: Complex64) -> f64 {
        self.tracking.norm() / self.denominator(raw).norm_sqr()
    }

    fn denominator(&self, raw: Complex64) -> Complex64 {
        self.tracking + self.source_match * (raw - self.directivity)
    }
}

/// Three error terms, and how well the standards fixed them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ThreeTermFit {
    /// The terms.
    pub terms: ThreeTerm,
    /// The RMS error in Γ of the corrected standards. Three standards always give 0.
    pub residual: f64,
    /// The condition number of the equations, whatever the readings' scale and offset.
    pub condition: f64,
}

/// Fits `m = A·Γ + B + C·Γ·m` by least squares to `standards`, each a known Γ and its reading `m`.
pub fn fit_three_term(
    standards: &[(Complex64, Complex64)],
) -> Result<ThreeTermFit, CalibrationError> {
    let (gammas, raw): (Vec<_>, Vec<_>) = standards.iter().copied().unzip();
    let count = raw.len() as f64;
    // The solution is the same about any centre and at any scale; the condition number is not.
    let centre = raw.iter().sum::<Complex64>() / count;
    let spread = rms(raw.iter().map(|m| m - centre));
    check_standards(&gammas, |s, t| {
        (raw[s] - raw[t]).norm() <= SAME_READING * spread
    })?;
    if !spread.is_normal() {
        return Err(CalibrationError::Undetermined(f64::INFINITY));
    }
    let readings = DVector::from_fn(raw.len(), |s, _| (raw[s] - centre) / spread);
    let row = |s: usize| [gammas[s], Complex64::ONE, gammas[s] * readings[s]];
    let svd = DMatrix::from_fn(raw.len(), 3, |s, term| row(s)[term]).svd(true, true);
    let solution = svd
        .solve(&readings, 0.0)
        .expect("both sets of vectors were asked for");
    let (a, b, c) = (solution[0], solution[1], solution[2]);
    // Two readings that nearly coincide show not in the matrix but as a vanishing tracking.
    let condition = (svd.singular_values[0] / svd.singular_values[2]).max(1.0 / (a + b * c).norm());
    if condition > MAX_CONDITION {
        return Err(CalibrationError::Undetermined(condition));
    }
    let terms = ThreeTerm {
        directivity: centre + b * spread,
        source_match: c,
        tracking: (a + b * c) * spread,
    };
    let residual = rms(standards.iter().map(|&(gamma, m)| terms.correct(m) - gamma));
    if !(0.0..=MAX_RESIDUAL).contains(&residual) {
        return Err(CalibrationError::Contradiction(residual));
    }
    Ok(ThreeTermFit {
        terms,
        residual,
        condition,
    })
}

fn rms(values: impl ExactSizeIterator<Item = Complex64>) -> f64 {
    let count = values.len() as f64;
    (values.map(|value| value.norm_sqr()).sum::<f64>() / count).sqrt()
}
