//! Finds a head's response from the mean frames of standards.
//!
//! Each standard gives `c_s·(z_s + k·conj z_s) = u + Γ_s·v`, with an unknown `c_s`. Projecting out
//! whatever `u` and `v` can explain leaves `(M + k·N)·c = 0`, so `c` is the smallest right singular
//! vector, and `k` follows by Gauss–Newton steps on what remains.

use std::array::from_fn;

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::error::{CalibrationError, MAX_CONDITION, check_standards};
use crate::head::Head;
use crate::response::Response;

type Frame = [Complex64; 4];

/// Frames whose angle has a sine under this show the same load.
const SAME_DIRECTION: f64 = 1e-3;
/// The least change of the residual for a unit change of `k` at which `k` is fitted.
const MIN_SENSITIVITY: f64 = 0.01;
/// Two arms leave one equation for `k` and none to average noise over, so they must show it well.
const MIN_SENSITIVITY_OF_ARMS: f64 = 0.1;
/// 2.6 dB or 17° of imbalance. A larger `k` is the fit explaining away a mislabelled standard.
const MAX_IMBALANCE: f64 = 0.15;
const MAX_RESIDUAL: f64 = 0.05;
const MAX_STEPS: usize = 30;

/// A head's response, and how well the standards fixed it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeadFit {
    /// `u`, of norm 2 for four probes, with `v`, `k` and the dark frame.
    pub response: Response,
    /// The part of the standards' frames that the response leaves unexplained.
    pub residual: f64,
    /// The condition number of the standards' equations, or of `(u, v)` if that is larger.
    pub condition: f64,
    /// Whether the standards revealed the imbalance. If not, it is zero.
    pub imbalance_fitted: bool,
}

/// Fits a head to `standards`, each a known Γ and its mean frame, given the mean dark frame.
///
/// ```
/// use num_complex::Complex64;
/// use quadprobe_golden::calibration::fit_head;
///
/// let u = [0.3, 1.2, 1.9, 2.7].map(Complex64::cis);
/// let standard = |gamma: f64| (gamma.into(), u.map(|u| 9000.0 * (u + gamma * u.conj())));
/// let fit = fit_head(&[-1.0, 0.0, 1.0].map(standard), [Complex64::ZERO; 4])?;
/// assert!((fit.response.reflected[1] / fit.response.incident[1] - Complex64::cis(-2.4)).norm() < 1e-9);
/// # Ok::<(), quadprobe_golden::calibration::CalibrationError>(())
/// ```
pub fn fit_head(
    standards: &[(Complex64, Frame)],
    dark: Frame,
) -> Result<HeadFit, CalibrationError> {
    fit(standards, dark, MIN_SENSITIVITY)
}

/// Fits any linear head, of which `ideal` is the perfect one. `k` is fitted only if the frames are
/// the means of an analogue demodulator's samples, and so `show_imbalance`.
///
/// Two arms are scaled so that the forward wave into a match reads as it does uncalibrated.
pub fn fit_linear(
    ideal: &Head,
    standards: &[(Complex64, Frame)],
    dark: Frame,
    show_imbalance: bool,
) -> Result<HeadFit, CalibrationError> {
    let has_arms = ideal.probes().is_none();
    let min_sensitivity = match (show_imbalance, has_arms) {
        (false, _) => f64::INFINITY,
        (true, true) => MIN_SENSITIVITY_OF_ARMS,
        (true, false) => MIN_SENSITIVITY,
    };
    let mut fit = fit(standards, dark, min_sensitivity)?;
    if has_arms {
        let response = &mut fit.response;
        let [forward, _] = ideal.waves(response.incident);
        if !forward.norm().is_normal() {
            return Err(CalibrationError::BlindHead(f64::INFINITY));
        }
        response.incident = response.incident.map(|u| u / forward);
        response.reflected = response.reflected.map(|v| v / forward);
    }
    Ok(fit)
}

fn fit(
    standards: &[(Complex64, Frame)],
    dark: Frame,
    min_sensitivity: f64,
) -> Result<HeadFit, CalibrationError> {
    let problem = Problem::new(standards, dark)?;
    let balanced = problem.solve(Complex64::ZERO);
    let imbalance_fitted = standards.len() > 3 && balanced.sensitivity >= min_sensitivity;
    let imbalance = if imbalance_fitted {
        problem.best_imbalance()
    } else {
        Complex64::ZERO
    };
    // Written so that NaN fails too.
    if !(0.0..=MAX_IMBALANCE).contains(&imbalance.norm()) {
        return Err(CalibrationError::Contradiction(balanced.residual));
    }
    let solution = problem.solve(imbalance);
    if solution.residual > MAX_RESIDUAL {
        return Err(CalibrationError::Contradiction(solution.residual));
    }
    if solution.condition > MAX_CONDITION {
        return Err(CalibrationError::Undetermined(solution.condition));
    }
    let scaled = DMatrix::from_diagonal(&solution.scales) * problem.corrected(imbalance);
    let responses = &problem.solver * scaled;
    let singular = responses.singular_values();
    let head_condition = singular[0] / singular[1];
    if head_condition > MAX_CONDITION {
        return Err(CalibrationError::BlindHead(head_condition));
    }
    let scale = 2.0 / responses.row(0).norm();
    Ok(HeadFit {
        response: Response {
            incident: from_fn(|n| responses[(0, n)] * scale),
            reflected: from_fn(|n| responses[(1, n)] * scale),
            image: imbalance,
            dark,
        },
        residual: solution.residual,
        condition: solution.condition.max(head_condition),
        imbalance_fitted,
    })
}

struct Problem {
    /// A row for each standard: its frame less the dark one, scaled to norm 1.
    frames: DMatrix<Complex64>,
    /// The pseudo-inverse of the rows (1, Γ_s).
    solver: DMatrix<Complex64>,
    /// Projects onto what those rows cannot explain.
    leftover: DMatrix<Complex64>,
}

struct Solution {
    /// `c`, of norm 1.
    scales: DVector<Complex64>,
    residual: f64,
    condition: f64,
    /// How much of a change of `k` no change of `c` can absorb.
    sensitivity: f64,
    /// The Gauss–Newton step of `k`.
    step: Complex64,
}

impl Problem {
    fn new(standards: &[(Complex64, Frame)], dark: Frame) -> Result<Self, CalibrationError> {
        let count = standards.len();
        let mut frames = DMatrix::from_fn(count, 4, |s, n| standards[s].1[n] - dark[n]);
        for (s, mut frame) in frames.row_iter_mut().enumerate() {
            if !frame.normalize_mut().is_normal() {
                return Err(CalibrationError::NoSignal(s));
            }
        }
        let gammas: Vec<_> = standards.iter().map(|standard| standard.0).collect();
        check_standards(&gammas, |s, t| {
            1.0 - frames.row(s).dotc(&frames.row(t)).norm_sqr() < SAME_DIRECTION.powi(2)
        })?;
        let known = DMatrix::from_fn(count, 2, |s, power| gammas[s].powu(power as u32));
        let gram = (known.adjoint() * &known).try_inverse();
        let solver = gram.ok_or(CalibrationError::Undetermined(f64::INFINITY))? * known.adjoint();
        let leftover = DMatrix::identity(count, count) - known * &solver;
        Ok(Self {
            frames,
            solver,
            leftover,
        })
    }

    fn corrected(&self, imbalance: Complex64) -> DMatrix<Complex64> {
        &self.frames + self.frames.conjugate() * imbalance
    }

    /// The matrix that takes `c` to the unexplained part of `diag(c)·frames`, probe after probe.
    fn equations(&self, frames: &DMatrix<Complex64>) -> DMatrix<Complex64> {
        let count = frames.nrows();
        DMatrix::from_fn(4 * count, count, |row, s| {
            self.leftover[(row % count, s)] * frames[(s, row / count)]
        })
    }

    fn solve(&self, imbalance: Complex64) -> Solution {
        let equations = self.equations(&self.corrected(imbalance));
        let svd = equations.clone().svd(true, true);
        let last = equations.ncols() - 1;
        let (left, right) = svd.u.zip(svd.v_t).expect("both were asked for");
        let scales = right.row(last).adjoint();
        let absorbed = left.columns(0, last);
        let mut slope = self.equations(&self.frames.conjugate()) * &scales;
        slope -= absorbed * (absorbed.adjoint() * &slope);
        Solution {
            residual: svd.singular_values[last],
            condition: svd.singular_values[0] / svd.singular_values[last - 1],
            sensitivity: slope.norm(),
            step: -slope.dotc(&(equations * &scales)) / slope.norm_squared(),
            scales,
        }
    }

    /// The `k` of least residual, or the first that is beyond all belief.
    fn best_imbalance(&self) -> Complex64 {
        let mut imbalance = Complex64::ZERO;
        for _ in 0..MAX_STEPS {
            let step = self.solve(imbalance).step;
            imbalance += step;
            if step.norm() < 1e-13 || !(0.0..1.0).contains(&imbalance.norm()) {
                break;
            }
        }
        imbalance
    }
}
