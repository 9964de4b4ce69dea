//! The streaming meter of a line of fixed scalar detectors.

use super::fit::{Fit, Point, Signal};
use super::least_squares::{Normal, Row, dot, project};
use super::sweep::{Solution, Sweep};
use crate::diagnostics::verdict::{NOISE_MARGIN, RAW_RESIDUAL_LIMIT};
use crate::error::{Error, Result, positive};
use crate::flags::Flags;
use crate::geometry::{check_condition, phasor};
use crate::method::Detector;

const LEAST_PROBES: usize = 4;

/// Fits a standing wave to the mean power at each of four or more probes, in constant memory.
#[derive(Clone, Debug)]
pub struct Diodes {
    positions_mm: Vec<f64>,
    wavelength_mm: f64,
    detector: Detector,
    flags: Flags,
    /// For each probe, its equation and its column of the pseudo-inverse.
    rows: Vec<(Row, Row)>,
    frames: u64,
    powers: Vec<f64>,
    /// The sum of each frame's own squared residuals.
    misfit: f64,
}

impl Diodes {
    /// Refuses positions that cannot tell the standing wave's terms apart, such as λ/4 steps.
    pub fn new(positions_mm: &[f64], wavelength_mm: f64, detector: Detector) -> Result<Self> {
        positive("wavelength_mm", wavelength_mm)?;
        let finite = positions_mm.iter().all(|l| (l / wavelength_mm).is_finite());
        if positions_mm.len() < LEAST_PROBES || !finite {
            return Err(Error::new(format!(
                "topology diodes needs {LEAST_PROBES} or more finite probe_positions_mm, not \
                 {positions_mm:?}"
            )));
        }
        let row = |&l: &f64| Signal::Power.rows(phasor(l, wavelength_mm))[0];
        let normal = Normal::of(positions_mm.iter().map(row));
        let with_inverse = |row| (row, normal.solve(row).unwrap_or_default());
        Ok(Self {
            positions_mm: positions_mm.to_vec(),
            wavelength_mm,
            detector,
            flags: check_condition(normal.condition_number())?,
            rows: positions_mm.iter().map(row).map(with_inverse).collect(),
            frames: 0,
            powers: vec![0.0; positions_mm.len()],
            misfit: 0.0,
        })
    }

    /// Takes frames of one detector output a probe.
    ///
    /// # Panics
    ///
    /// If the last frame is not whole.
    pub fn push(&mut self, outputs: &[f64]) {
        assert_eq!(outputs.len() % self.rows.len(), 0, "a partial frame");
        for frame in outputs.chunks_exact(self.rows.len()) {
            let powers = || frame.iter().map(|&u| self.detector.power(u));
            let unknowns = project(self.rows.iter().map(|row| row.1).zip(powers()));
            for ((power, sum), (row, _)) in powers().zip(&mut self.powers).zip(&self.rows) {
                *sum += power;
                self.misfit += (power - dot(row, &unknowns)).powi(2);
            }
            self.frames += 1;
        }
    }

    /// The mean powers since the last reading, if there have been frames.
    pub fn sweep(&self) -> Option<Sweep> {
        (self.frames > 0).then(|| Sweep::of_powers(self.means()))
    }

    /// The reading over the frames since the last one, if there are any.
    pub fn read(&mut self) -> Option<Solution> {
        let solution = (self.frames > 0).then(|| self.solve());
        (self.frames, self.misfit) = (0, 0.0);
        self.powers.fill(0.0);
        solution
    }

    fn means(&self) -> Vec<Point> {
        let means = self
            .powers
            .iter()
            .map(|sum| (sum / self.frames as f64).into());
        let mut points: Vec<Point> = self.positions_mm.iter().copied().zip(means).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    }

    fn solve(&self) -> Solution {
        let (points, frames) = (self.means(), self.frames as f64);
        let fit = Fit::new(Signal::Power, &points, self.wavelength_mm);
        let freedom = Signal::Power.degrees_of_freedom(points.len());
        // What the frames miss the line by, beyond what their mean does, is noise.
        let scatter = (self.misfit / frames - fit.misfit).max(0.0) / (frames - 1.0).max(1.0);
        let energy: f64 = points.iter().map(|p| p.1.norm_sqr()).sum();
        let allowed = RAW_RESIDUAL_LIMIT * energy.sqrt() + NOISE_MARGIN * scatter.sqrt();
        // Rounding and unequal detectors fill a null as noise does, but only the misfit shows them.
        let doubt = (scatter.max(fit.misfit) / freedom).sqrt();
        let flags = self.flags
            | Flags::SELF_CHECK.when(fit.misfit.sqrt() > allowed)
            | Flags::SINGULAR.when(fit.may_reflect_fully(doubt));
        // One frame has no scatter, so its residuals stand in for the noise.
        let noise = (if frames > 1.0 { scatter } else { fit.misfit } / freedom).sqrt();
        Solution::new(fit, fit.estimate().flagged(flags), energy)
            .less_certain(fit.uncertainty(noise))
    }
}
