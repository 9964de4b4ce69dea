//! Why standards give no calibration.

use num_complex::Complex64;

/// Standards whose Γ are closer than this count as one.
const DISTINCT_GAMMA: f64 = 0.02;
/// Beyond this condition number the standards leave a term to the noise.
pub(super) const MAX_CONDITION: f64 = 100.0;

/// Why a calibration cannot be made or used. Standards are named by their index.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrationError {
    /// Fewer than three of the standards differ.
    #[error("a calibration needs three different standards, and these are only {0}")]
    TooFewStandards(usize),
    /// Two different standards gave the same signal.
    #[error("two different standards gave the same signal")]
    SameSignal(usize, usize),
    /// A standard gave no signal.
    #[error("a standard gave no signal")]
    NoSignal(usize),
    /// The equations are nearly singular.
    #[error(
        "the standards do not determine the terms (condition number {0:.0}, limit \
         {MAX_CONDITION}); use standards that lie farther apart"
    )]
    Undetermined(f64),
    /// The fitted head cannot tell the incident wave from the reflected one.
    #[error(
        "the head cannot tell the two waves apart (condition number {0:.0}); check the \
         probes, and that each capture is of its own standard"
    )]
    BlindHead(f64),
    /// No set of terms explains the signals.
    #[error(
        "the signals contradict the standards (residual {0:.2}); check which file is which \
         standard, and the sign of Q"
    )]
    Contradiction(f64),
    /// Two calibrated frequencies are too far apart to interpolate between.
    #[error("a term turns by {0:.0}° between them, and at most 90° can be interpolated")]
    TooCoarse(f64),
}

/// Refuses fewer than three different standards, and two that differ but gave `alike` signals.
pub(super) fn check_standards(
    gammas: &[Complex64],
    alike: impl Fn(usize, usize) -> bool,
) -> Result<(), CalibrationError> {
    let differ = |s: usize, t: usize| (gammas[s] - gammas[t]).norm() >= DISTINCT_GAMMA;
    let is_new = |&t: &usize| (0..t).all(|s| differ(s, t));
    let different = (0..gammas.len()).filter(is_new).count();
    if different < 3 {
        return Err(CalibrationError::TooFewStandards(different));
    }
    let mut pairs = (0..gammas.len()).flat_map(|t| (0..t).map(move |s| (s, t)));
    match pairs.find(|&(s, t)| differ(s, t) && alike(s, t)) {
        Some((s, t)) => Err(CalibrationError::SameSignal(s, t)),
        None => Ok(()),
    }
}
