//! The least-squares standing wave through samples along the line, at a known wavelength.

use std::f64::consts::SQRT_2;

use num_complex::Complex64;

use super::least_squares::{Normal, Row, add_scaled, dot, project};
use crate::diagnostics::verdict::SINGULAR_MARGIN;
use crate::estimate::Estimate;
use crate::geometry::phasor;
use crate::solve;

/// A position in mm and the sample taken there.
pub(crate) type Point = (f64, Complex64);

/// What a sample is. With x = 2βl − φ:
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    /// One probe's I + jQ: a·e^{jβl} + b·e^{−jβl}.
    Wave,
    /// The product of two probes λ/4 apart: P·(1 − ρ² + j·2ρ·sin x).
    Product,
    /// One probe's power, as a real number: P·(1 + ρ² + 2ρ·cos x).
    Power,
}

impl Signal {
    /// The equations for a sample's real and imaginary parts, from e^{jβl}. The factors √2 make the
    /// condition number 1 for evenly spread positions.
    #[inline]
    pub(crate) fn rows(self, turn: Complex64) -> [Row; 2] {
        let (cos, sin, twice) = (turn.re, turn.im, SQRT_2 * turn * turn);
        match self {
            Self::Wave => [[cos, -sin, cos, sin], [sin, cos, -sin, cos]],
            Self::Product => [[1.0, 0.0, 0.0, 0.0], [0.0, twice.re, twice.im, 0.0]],
            Self::Power => [[1.0, twice.re, twice.im, 0.0], [0.0; 4]],
        }
    }

    pub(crate) fn estimate(self, [c0, c1, c2, c3]: Row) -> Estimate {
        match self {
            Self::Wave => solve::waves([Complex64::new(c0, c1), Complex64::new(c2, c3)]),
            Self::Product => solve::pair_fit(c0, SQRT_2 * Complex64::new(c2, -c1)),
            Self::Power => {
                solve::standing_wave(c0, SQRT_2 * Complex64::new(c1, c2), solve::DEPTH_SINGULAR)
            }
        }
    }

    /// A measure of 1 − ρ that, unlike ρ itself, is smooth through a full reflection.
    fn shortfall(self, [c0, c1, c2, c3]: Row) -> f64 {
        match self {
            Self::Wave => c0.hypot(c1) - c2.hypot(c3),
            Self::Product => c0,
            Self::Power => c0 - SQRT_2 * c1.hypot(c2),
        }
    }

    /// Real numbers in `points` samples, less the unknowns.
    pub(crate) fn degrees_of_freedom(self, points: usize) -> f64 {
        let points = points as f64;
        match self {
            Self::Wave => 2.0 * points - 4.0,
            Self::Product => 2.0 * points - 3.0,
            Self::Power => points - 3.0,
        }
    }
}

/// A fitted standing wave.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    pub(crate) signal: Signal,
    pub(crate) wavelength_mm: f64,
    pub(crate) normal: Normal,
    pub(crate) unknowns: Row,
    /// The sum of the squared residuals.
    pub(crate) misfit: f64,
}

impl Fit {
    /// Positions that do not determine the wave give a wave of 0, and an infinite condition number.
    pub(crate) fn new(signal: Signal, points: &[Point], wavelength_mm: f64) -> Self {
        let turns: Vec<_> = points.iter().map(|p| phasor(p.0, wavelength_mm)).collect();
        let rows = || turns.iter().flat_map(|&turn| signal.rows(turn));
        let equations = || rows().zip(points.iter().flat_map(|(_, z)| [z.re, z.im]));
        let normal = Normal::of(rows());
        let unknowns = normal.solve(project(equations())).unwrap_or_default();
        let residuals = equations().map(|(row, value)| value - dot(&row, &unknowns));
        Self {
            signal,
            wavelength_mm,
            normal,
            unknowns,
            misfit: residuals.map(|r| r * r).sum(),
        }
    }

    pub(crate) fn estimate(&self) -> Estimate {
        self.signal.estimate(self.unknowns)
    }

    pub(crate) fn value_at(&self, position_mm: f64) -> Complex64 {
        let [re, im] = self.signal.rows(phasor(position_mm, self.wavelength_mm));
        Complex64::new(dot(&re, &self.unknowns), dot(&im, &self.unknowns))
    }

    /// The RMS error in Γ that this much noise on each real value gives.
    pub(crate) fn uncertainty(&self, noise: f64) -> f64 {
        let deviations = self.normal.deviations();
        let Some(deviations) = deviations.filter(|_| self.estimate().incident > 0.0) else {
            return f64::INFINITY;
        };
        let moved = |deviation: &Row, step: f64| {
            self.signal.estimate(self.moved(deviation, step)).gamma - self.estimate().gamma
        };
        let variance = |d| (moved(d, noise).norm_sqr() + moved(d, -noise).norm_sqr()) / 2.0;
        deviations.iter().map(variance).sum::<f64>().sqrt()
    }

    /// Whether this much noise on each real value could make a full reflection give this fit.
    pub(crate) fn may_reflect_fully(&self, noise: f64) -> bool {
        let shortfall = self.signal.shortfall(self.unknowns);
        let variance = |d: &Row| (self.signal.shortfall(self.moved(d, noise)) - shortfall).powi(2);
        self.normal.deviations().is_some_and(|deviations| {
            shortfall < SINGULAR_MARGIN * deviations.iter().map(variance).sum::<f64>().sqrt()
        })
    }

    fn moved(&self, deviation: &Row, step: f64) -> Row {
        let mut unknowns = self.unknowns;
        add_scaled(&mut unknowns, deviation, step);
        unknowns
    }
}
