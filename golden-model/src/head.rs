//! A measuring head: everything that an engine needs to turn frames into Γ.

use std::array::from_fn;

use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::flags::Flags;
use crate::geometry::{Geometry, check_condition};
use crate::method::Method;
use crate::resonator::Resonator;
use crate::response::Response;
use crate::topology::{Sensor, Topology};

/// A sensor that the core can measure: four fixed probes at one frequency, or two arms.
#[derive(Clone, Debug, PartialEq)]
pub struct Head {
    topology: Topology,
    geometry: Geometry,
    response: Response,
    pseudo_inverse: [[Complex64; 4]; 2],
    flags: Flags,
    calibrated: bool,
    has_dark: bool,
    quality: [f64; 2],
}

impl Head {
    /// The resonators' default Q at harmonics 1 and 4. Equal bandwidths make the two settle
    /// together, so that their ratio ignores a change of power.
    pub const DEFAULT_QUALITY: [f64; 2] = [30.0, 120.0];

    /// An uncalibrated head of four probes. Refuses a geometry that none of the topology's methods
    /// can use.
    pub fn new(topology: Topology, geometry: Geometry) -> Result<Self> {
        if !matches!(topology.spec().sensor, Sensor::Probes | Sensor::ProbePairs) {
            return Err(Error::new(format!(
                "topology {topology} has no head of four I/Q probes; only switched and dual do"
            )));
        }
        geometry.check(topology.default_method())?;
        Self::ideal(topology, geometry, Response::ideal(&geometry))
    }

    /// An uncalibrated head with two outputs at one plane, such as a directional coupler.
    pub fn of_arms(topology: Topology) -> Result<Self> {
        let Sensor::Arms {
            incident,
            reflected,
        } = topology.spec().sensor
        else {
            return Err(Error::new(format!(
                "topology {topology} has probes, not two arms"
            )));
        };
        let frame = |[first, second]: [f64; 2]| [first, second, 0.0, 0.0].map(Complex64::from);
        let response = Response::new(frame(incident), frame(reflected));
        Self::ideal(topology, Geometry::eighth_wave(0.0, 1.0)?, response)
    }

    fn ideal(topology: Topology, geometry: Geometry, response: Response) -> Result<Self> {
        Ok(Self {
            topology,
            geometry,
            response,
            pseudo_inverse: response.pseudo_inverse(),
            flags: check_condition(response.condition_number())?,
            calibrated: false,
            has_dark: false,
            quality: Self::DEFAULT_QUALITY,
        })
    }

    /// This head with the weights and offsets of a measured response. The methods that are
    /// [linear](Method::is_linear) use them, and `dual` uses the offsets alone.
    pub fn calibrated(self, response: Response) -> Result<Self> {
        Ok(Self {
            response,
            pseudo_inverse: response.pseudo_inverse(),
            flags: check_condition(response.condition_number())?,
            calibrated: true,
            ..self
        })
    }

    /// This head with the frame that it gives with the source off taken out, and nothing else.
    pub fn with_dark(mut self, dark: [Complex64; 4]) -> Self {
        (self.response.dark, self.has_dark) = (dark, true);
        self
    }

    /// This head with other Q for the resonators at harmonics 1 and 4.
    pub fn with_quality(self, quality: [f64; 2]) -> Result<Self> {
        Resonator::pair(quality)?;
        Ok(Self { quality, ..self })
    }

    /// The kind of hardware.
    pub fn topology(&self) -> Topology {
        self.topology
    }

    /// The probes' stated positions, if the head has probes.
    pub fn probes(&self) -> Option<&Geometry> {
        (!self.topology.spec().has_arms()).then_some(&self.geometry)
    }

    /// The probes' stated positions. A head of two arms gives nominal ones, from the load plane.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// The response that the weights invert.
    pub fn response(&self) -> &Response {
        &self.response
    }

    /// Samples in a frame: 4 probes, or 2 detectors or arms.
    pub fn frame_len(&self) -> usize {
        self.topology.spec().frame_len
    }

    /// The real matrix from (I0, Q0 … I3, Q3) to (Re a, Im a, Re b, Im b).
    pub fn weights(&self) -> [[f64; 8]; 4] {
        self.real_map(self.pseudo_inverse).0
    }

    /// What is added to each row after the matrix, in counts, to remove the DC offset. `dual` has
    /// no matrix, and adds them to I1, Q1, I2 and Q2.
    pub fn offsets(&self) -> [f64; 4] {
        if self.topology.spec().is_linear() {
            return self.real_map(self.pseudo_inverse).1;
        }
        let [first, second, ..] = self.response.dark;
        [first.re, first.im, second.re, second.im].map(|dark| 0.0 - dark)
    }

    /// Weights and offsets that give, from a frame, the four real values r that no standing wave
    /// explains. Σr²/(|a|² + |b|²) is the square of the residual: exactly so for probes λ/8 apart,
    /// and roughly for others. Only a linear head of four samples has any left over.
    pub fn residual_map(&self) -> Option<([[f64; 8]; 4], [f64; 4])> {
        let has_spare = self.topology.spec().is_linear() && self.frame_len() == 4;
        has_spare.then(|| self.real_map(self.response.residual_rows()))
    }

    /// The waves a and b of one raw frame of a linear head.
    pub fn frame_waves(&self, frame: &[Complex64]) -> [Complex64; 2] {
        let frame = from_fn(|n| frame.get(n).copied().unwrap_or_default());
        self.waves(self.response.correct(frame))
    }

    /// Two complex rows over a corrected frame, as weights and offsets over a raw one.
    fn real_map(&self, rows: [[Complex64; 4]; 2]) -> ([[f64; 8]; 4], [f64; 4]) {
        let weights = rows.map(|row| self.response.real_rows(row));
        let [first, second] = rows.map(|row| dot(row, self.response.correct([Complex64::ZERO; 4])));
        let offsets = [first.re, first.im, second.re, second.im];
        (from_fn(|row| weights[row / 2][row % 2]), offsets)
    }

    /// e^{j2βl₀}, which every method but the linear ones applies last.
    pub fn rot(&self) -> Complex64 {
        self.geometry.rot()
    }

    /// The resonators' Q at harmonics 1 and 4.
    pub fn quality(&self) -> [f64; 2] {
        self.quality
    }

    /// The flags that every reading of this head carries: [`Flags::ILL_CONDITIONED`] or none.
    pub fn flags(&self) -> Flags {
        self.flags
    }

    /// Refuses a method that this head cannot use, and gives a warning for one that it uses badly.
    pub fn check(&self, method: Method) -> Result<Option<String>> {
        self.topology.check(method)?;
        self.geometry.check(method)
    }

    /// Whether the weights come from a measured response.
    pub fn is_calibrated(&self) -> bool {
        self.calibrated
    }

    /// Frames after which under 0.1 % of either resonator's start-up transient is left.
    pub fn settling_frames(&self) -> u32 {
        let resonators = Resonator::pair(self.quality).into_iter().flatten();
        resonators.map(|r| r.settling_frames()).fold(0, u32::max)
    }

    /// Whether the offsets were measured, with or without the weights.
    pub(crate) fn has_dark(&self) -> bool {
        self.has_dark || self.calibrated
    }

    /// What no standing wave explains of a corrected frame.
    pub(crate) fn left_over(&self, frame: [Complex64; 4]) -> [Complex64; 4] {
        let fitted = self.response.frame(self.waves(frame));
        from_fn(|n| frame[n] - fitted[n])
    }

    /// How many frames `samples` holds, which must be whole.
    pub(crate) fn whole_frames(&self, samples: &[Complex64]) -> u64 {
        let frames = samples.len() / self.frame_len();
        assert_eq!(frames * self.frame_len(), samples.len(), "a partial frame");
        frames as u64
    }

    /// The rows that give a and b from a corrected frame.
    pub(crate) fn pseudo_inverse(&self) -> [[Complex64; 4]; 2] {
        self.pseudo_inverse
    }

    /// The least-squares a and b of a corrected frame.
    pub(crate) fn waves(&self, frame: [Complex64; 4]) -> [Complex64; 2] {
        self.pseudo_inverse.map(|row| dot(row, frame))
    }

    /// The row that gives b − Γ·a, whose noise over |a| is the noise in Γ.
    pub(crate) fn error_row(&self, gamma: Complex64) -> [Complex64; 4] {
        let [a, b] = self.pseudo_inverse;
        from_fn(|n| b[n] - gamma * a[n])
    }
}

fn dot(row: [Complex64; 4], frame: [Complex64; 4]) -> Complex64 {
    row.iter().zip(frame).map(|(w, y)| w * y).sum()
}
