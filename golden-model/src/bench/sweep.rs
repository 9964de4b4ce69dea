//! A sweep of a sliding probe, and what each method makes of it.

use num_complex::Complex64;

use super::fit::{Fit, Point, Signal};
use super::fold::fold;
use super::{extremes, wavelength};
use crate::diagnostics::verdict::WEAK_UNCERTAINTY;
use crate::error::{Error, Result, positive};
use crate::estimate::Estimate;
use crate::flags::Flags;
use crate::geometry::{check_condition, phasor};
use crate::method::{Detector, Method};
use crate::solve;
use crate::topology::Topology;

const LEAST_POSITIONS: usize = 4;
/// Beyond this size, sums of squares of powers would overflow.
const LARGEST_NUMBER: f64 = 1e60;
/// The least |Γ| at which a sweep can pass for a lossy short.
const LEAST_SHORT: f64 = 0.5;
/// The residual that a sound sweep may have: a part for the probe's coupling, which varies along
/// the slot, and a part for each unit of |Γ|, as errors in position cost more on a deeper wave.
const RESIDUAL_LIMIT: (f64, f64) = (0.05, 0.25);

/// Samples along the line. Positions may be uneven, repeated or in any order.
#[derive(Clone, Debug)]
pub struct Sweep {
    signal: Signal,
    /// In ascending order of position.
    points: Vec<Point>,
}

/// What a bench method found.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// Γ, the incident level and the flags.
    pub estimate: Estimate,
    /// The wavelength in the line, as given or as fitted.
    pub wavelength_mm: f64,
    /// The RMS of |Γ̂ − Γ| that the samples' scatter implies, at most 1. It includes the effect of a
    /// fitted wavelength's own uncertainty.
    pub uncertainty: f64,
    /// The share of the signal that the fitted standing wave does not explain, from 0 to 1.
    pub residual: f64,
    /// The reflected wave is much the stronger, as when Q has the wrong sign.
    pub reversed: bool,
    fit: Fit,
}

impl Sweep {
    /// One probe and a demodulator: (position in mm, I + jQ).
    pub fn slide(points: Vec<(f64, Complex64)>) -> Result<Self> {
        Self::new(Signal::Wave, points)
    }

    /// Two probes λ/4 apart: (position in mm of the one nearer the load, I + jQ).
    pub fn pair(points: Vec<(f64, Complex64)>) -> Result<Self> {
        Self::new(Signal::Product, points)
    }

    /// One probe and a scalar detector: (position in mm, the detector's output).
    pub fn scalar(points: Vec<(f64, f64)>, detector: Detector) -> Result<Self> {
        let power = |(position_mm, u)| (position_mm, detector.power(u).into());
        let sweep = Self::new(Signal::Power, points.into_iter().map(power).collect())?;
        let total = |f: fn(f64) -> f64| sweep.points.iter().map(|p| f(p.1.re)).sum::<f64>();
        // Noise about 0 is no signal, which is flagged later. This is a diode of the other polarity.
        if total(|u| u) < -0.9 * total(f64::abs) {
            return Err(Error::new(
                "the detector's output is negative; give column u a scale of -1 under [columns]",
            ));
        }
        Ok(sweep)
    }

    fn new(signal: Signal, mut points: Vec<Point>) -> Result<Self> {
        let usable = |(l, z): &&Point| [l, &z.re, &z.im].iter().all(|x| x.abs() < LARGEST_NUMBER);
        if let Some((position_mm, _)) = points.iter().find(|point| !usable(point)) {
            return Err(Error::new(format!(
                "the sample at {position_mm:e} mm is not a number of usable size"
            )));
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let positions = points.chunk_by(|a, b| a.0 == b.0).count();
        if positions < LEAST_POSITIONS {
            return Err(Error::new(format!(
                "the sweep is too short: it needs {LEAST_POSITIONS} different positions, and has \
                 {positions}"
            )));
        }
        Ok(Self { signal, points })
    }

    pub(crate) fn of_powers(points: Vec<Point>) -> Self {
        Self {
            signal: Signal::Power,
            points,
        }
    }

    /// Measures the load. Refuses a sweep that cannot decide it, and says why.
    ///
    /// With no `wavelength_mm`, the wavelength is fitted: to `short` if there is one. A sweep of a
    /// short in the load's place sets the angle's origin, so positions may then start anywhere.
    pub fn measure(
        &self,
        method: Method,
        wavelength_mm: Option<f64>,
        short: Option<&Sweep>,
    ) -> Result<Solution> {
        self.check(method)?;
        let (wavelength_mm, deviation_mm) = match wavelength_mm {
            Some(given_mm) => (positive("wavelength_mm", given_mm)?, 0.0),
            None => {
                let sharpest = short.unwrap_or(self);
                let found = wavelength::search(sharpest.signal, &sharpest.points)?;
                (found.value_mm, found.deviation_mm)
            }
        };
        let solution = self.referred(method, wavelength_mm, short)?;
        if deviation_mm == 0.0 {
            return Ok(solution);
        }
        let fitted = |at_mm| Ok(self.referred(Method::Fit, at_mm, short)?.estimate.gamma);
        let shift = fitted(wavelength_mm + deviation_mm)? - fitted(wavelength_mm)?;
        Ok(solution.less_certain(shift.norm()))
    }

    /// The median distance between neighbouring positions.
    #[doc(hidden)]
    pub fn step_mm(&self) -> f64 {
        wavelength::median_gap(&wavelength::merge(&self.points, 0.0))
    }

    /// What the samples are.
    #[doc(hidden)]
    pub fn signal(&self) -> Signal {
        self.signal
    }

    /// The samples, in ascending order of position.
    #[doc(hidden)]
    pub fn points(&self) -> &[(f64, Complex64)] {
        &self.points
    }

    fn check(&self, method: Method) -> Result<()> {
        match (self.signal, method) {
            (Signal::Power, Method::Phase | Method::Average) => Err(Error::new(format!(
                "method {method} needs I and Q, and this sweep has only their size; use fit or \
                 amplitude"
            ))),
            (Signal::Product, _) => Topology::SlidePair.check(method),
            _ => Topology::Slide.check(method),
        }
    }

    /// φ = −π + 2β·(l_min − l_min of the short).
    fn referred(
        &self,
        method: Method,
        wavelength_mm: f64,
        short: Option<&Self>,
    ) -> Result<Solution> {
        let mut solution = self.solve(method, wavelength_mm)?;
        let Some(short) = short else {
            return Ok(solution);
        };
        let reference = short.solve(Method::Fit, wavelength_mm);
        let reference = reference.map_err(|cause| Error::new(format!("the short: {cause}")))?;
        let (rho, angle) = reference.estimate.gamma.to_polar();
        if rho < LEAST_SHORT {
            return Err(Error::new(format!(
                "the reference sweep reads |Γ| = {rho:.2}, so it is not a short"
            )));
        }
        solution.estimate.gamma *= -Complex64::cis(-angle);
        Ok(solution
            .less_certain(solution.estimate.gamma.norm() * short.angle_doubt(&reference.fit)))
    }

    fn solve(&self, method: Method, wavelength_mm: f64) -> Result<Solution> {
        let fit = Fit::new(self.signal, &self.points, wavelength_mm);
        let estimate = self.estimate(method, &fit)?;
        let conditioning = check_condition(fit.normal.condition_number())?;
        let is_regular = method == Method::Fit && self.signal != Signal::Power;
        let flags = conditioning
            | Flags::SELF_CHECK.when(self.departs_from(&fit))
            | Flags::SINGULAR.when(!is_regular && fit.may_reflect_fully(self.noise(&fit)));
        let solution = Solution::new(fit, estimate.flagged(flags), self.energy());
        // The fit is efficient, so another method's departure from it is independent of its error.
        let departure = (estimate.gamma - fit.estimate().gamma).norm();
        Ok(solution.less_certain(fit.uncertainty(self.noise(&fit)).hypot(departure)))
    }

    fn estimate(&self, method: Method, fit: &Fit) -> Result<Estimate> {
        let folded = |f: &dyn Fn(&Point) -> Complex64| {
            let points: Vec<_> = self
                .points
                .iter()
                .map(|point| (point.0, f(point)))
                .collect();
            fold(&points, fit.wavelength_mm)
        };
        let by_power = |f: fn(&Point) -> Complex64| -> Result<Estimate> {
            let powers: Vec<_> = folded(&f)?.iter().map(|u| u.re).collect();
            Ok(extremes::probe_amplitude(&powers))
        };
        let fitted = fit.estimate();
        let singular = Flags::SINGULAR.when(fitted.gamma.norm() >= solve::NEAR_SINGULAR);
        // Amplitudes read a |Γ| above 1 as its reciprocal.
        let full = Flags::SINGULAR.when(fitted.gamma.norm() >= solve::DEPTH_SINGULAR);
        Ok(match (method, self.signal) {
            (Method::Amplitude, Signal::Power) => by_power(|p| p.1)?.flagged(full),
            (Method::Amplitude, Signal::Wave) => by_power(|p| p.1.norm_sqr().into())?.flagged(full),
            (Method::Amplitude, Signal::Product) => {
                extremes::pair_amplitude(&folded(&|p| p.1)?).flagged(full)
            }
            (Method::Phase, Signal::Product) => {
                extremes::pair_phase(&folded(&|p| p.1)?, fitted.incident).flagged(singular)
            }
            (Method::Phase, _) => {
                let envelope = folded(&|p| p.1 * phasor(p.0, fit.wavelength_mm).conj())?;
                extremes::probe_phase(&envelope, fitted.incident).flagged(singular)
            }
            (Method::Average, _) => solve::average(
                self.estimate(Method::Amplitude, fit)?,
                self.estimate(Method::Phase, fit)?,
            ),
            _ => fitted,
        })
    }

    fn energy(&self) -> f64 {
        self.points.iter().map(|p| p.1.norm_sqr()).sum()
    }

    fn noise(&self, fit: &Fit) -> f64 {
        (fit.misfit / self.signal.degrees_of_freedom(self.points.len())).sqrt()
    }

    /// The standard uncertainty of a short's angle: its noise against its whole signal.
    fn angle_doubt(&self, fit: &Fit) -> f64 {
        2.0 * self.noise(fit) / self.energy().sqrt()
    }

    /// Whether the samples leave the fit by more than noise can, as they do at a wrong wavelength.
    /// Noise does not carry over from one sample to the next, and a misfit does.
    fn departs_from(&self, fit: &Fit) -> bool {
        let residuals: Vec<_> = self
            .points
            .iter()
            .map(|p| p.1 - fit.value_at(p.0))
            .collect();
        let carried: f64 = residuals.windows(2).map(|r| (r[0] * r[1].conj()).re).sum();
        let by_chance = 4.0 * (fit.misfit - carried) / (residuals.len() as f64).sqrt();
        let limit = RESIDUAL_LIMIT.0 + RESIDUAL_LIMIT.1 * fit.estimate().gamma.norm().min(1.0);
        carried > limit * limit * self.energy() + by_chance
    }
}

impl Solution {
    /// `energy` is the sum of the samples' squares.
    pub(crate) fn new(fit: Fit, estimate: Estimate, energy: f64) -> Self {
        Self {
            estimate,
            wavelength_mm: fit.wavelength_mm,
            uncertainty: 0.0,
            residual: (fit.misfit / energy.max(f64::MIN_POSITIVE)).sqrt().min(1.0),
            reversed: fit.signal == Signal::Wave && fit.estimate().gamma.norm() > solve::REVERSED,
            fit,
        }
    }

    /// Adds an independent error.
    pub(crate) fn less_certain(mut self, error: f64) -> Self {
        self.uncertainty = self.uncertainty.hypot(error).min(1.0);
        self.estimate.flags |= Flags::WEAK_SIGNAL.when(self.uncertainty > WEAK_UNCERTAINTY);
        self
    }

    /// The sample that the least-squares standing wave gives at a position.
    #[doc(hidden)]
    pub fn fitted(&self, position_mm: f64) -> Complex64 {
        self.fit.value_at(position_mm)
    }

    /// The angle of a sample from the one that a matched load would give there.
    #[doc(hidden)]
    pub fn phase_deviation(&self, position_mm: f64, sample: Complex64) -> f64 {
        if self.fit.signal != Signal::Wave {
            return sample.arg();
        }
        let [re, im, ..] = self.fit.unknowns;
        let incident = Complex64::new(re, im) * phasor(position_mm, self.wavelength_mm);
        (sample * incident.conj()).arg()
    }
}
