//! A measuring head: everything that an engine needs to turn frames into Γ.

use std::array::from_fn;

use num_complex::Complex64;

use crate::geometry::{Gram, check_condition};
use crate::{Error, Flags, Geometry, Method, Resonator, Result, Topology};

/// How a linear head answers the two waves. Calibration finds it; geometry gives the ideal one.
///
/// A raw sample z is corrected to y = x + `image`·conj(x), with x = z − `dark`. A corrected frame
/// is y = a·`incident` + b·`reflected`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Response {
    /// The frame that a unit incident wave gives.
    pub incident: [Complex64; 4],
    /// The frame that a unit reflected wave gives.
    pub reflected: [Complex64; 4],
    /// Undoes the demodulator's imbalance.
    pub image: Complex64,
    /// The frame with the source off.
    pub dark: [Complex64; 4],
}

impl Response {
    /// A response with a perfect demodulator: no image and no DC offset.
    pub fn new(incident: [Complex64; 4], reflected: [Complex64; 4]) -> Self {
        Self {
            incident,
            reflected,
            image: Complex64::ZERO,
            dark: [Complex64::ZERO; 4],
        }
    }

    /// The response of perfect probes at their stated positions.
    pub fn ideal(geometry: &Geometry) -> Self {
        let phasors = geometry.phasors();
        Self::new(phasors, phasors.map(|p| p.conj()))
    }

    /// How much the fit for the two waves can magnify an error in the samples.
    pub fn condition_number(&self) -> f64 {
        self.gram().condition_number()
    }

    /// A raw frame without its DC offset and image.
    pub fn correct(&self, frame: [Complex64; 4]) -> [Complex64; 4] {
        from_fn(|n| {
            let x = frame[n] - self.dark[n];
            x + self.image * x.conj()
        })
    }

    /// The corrected frame of the waves a and b.
    pub(crate) fn frame(&self, [a, b]: [Complex64; 2]) -> [Complex64; 4] {
        from_fn(|n| a * self.incident[n] + b * self.reflected[n])
    }

    /// Re and Im of Σ wₙ·yₙ as two real rows over the raw (I0, Q0 … I3, Q3), leaving out `dark`.
    pub(crate) fn real_rows(&self, weights: [Complex64; 4]) -> [[f64; 8]; 2] {
        let per_axis = [1.0 + self.image, Complex64::I * (1.0 - self.image)];
        let row: [Complex64; 8] = from_fn(|k| weights[k / 2] * per_axis[k % 2]);
        [row.map(|w| w.re), row.map(|w| w.im)]
    }

    fn gram(&self) -> Gram {
        Gram::of(self.incident.into_iter().zip(self.reflected))
    }

    fn pseudo_inverse(&self) -> [[Complex64; 4]; 2] {
        let gram = self.gram();
        from_fn(|wave| from_fn(|n| gram.weights(self.incident[n], self.reflected[n])[wave]))
    }
}

/// Four fixed probes, `switched` or `dual`, at one frequency.
#[derive(Clone, Debug, PartialEq)]
pub struct Head {
    topology: Topology,
    geometry: Geometry,
    response: Response,
    pseudo_inverse: [[Complex64; 4]; 2],
    flags: Flags,
    calibrated: bool,
    quality: [f64; 2],
}

impl Head {
    /// The resonators' default Q at harmonics 1 and 4. Equal bandwidths make the two settle
    /// together, so that their ratio ignores a change of power.
    pub const DEFAULT_QUALITY: [f64; 2] = [30.0, 120.0];

    /// An uncalibrated head. Refuses a geometry that none of the topology's methods can use.
    pub fn new(topology: Topology, geometry: Geometry) -> Result<Self> {
        if !matches!(topology, Topology::Switched | Topology::Dual) {
            return Err(Error::new(format!(
                "topology {topology} has no head of four I/Q probes; only switched and dual do"
            )));
        }
        geometry.check(topology.default_method())?;
        let response = Response::ideal(&geometry);
        Ok(Self {
            topology,
            geometry,
            response,
            pseudo_inverse: response.pseudo_inverse(),
            flags: check_condition(response.condition_number())?,
            calibrated: false,
            quality: Self::DEFAULT_QUALITY,
        })
    }

    /// This head with the weights and offsets of a measured response. Only the coherent method
    /// uses them.
    pub fn calibrated(self, response: Response) -> Result<Self> {
        Ok(Self {
            response,
            pseudo_inverse: response.pseudo_inverse(),
            flags: check_condition(response.condition_number())?,
            calibrated: true,
            ..self
        })
    }

    /// This head with other Q for the resonators at harmonics 1 and 4.
    pub fn with_quality(self, quality: [f64; 2]) -> Result<Self> {
        Resonator::pair(quality)?;
        Ok(Self { quality, ..self })
    }

    /// `Switched` or `Dual`.
    pub fn topology(&self) -> Topology {
        self.topology
    }

    /// The probes' stated positions.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// The response that the weights invert.
    pub fn response(&self) -> &Response {
        &self.response
    }

    /// Samples in a frame: 4 probes, or 2 detectors for `dual`.
    pub fn frame_len(&self) -> usize {
        if self.topology == Topology::Dual {
            2
        } else {
            4
        }
    }

    /// The real matrix from (I0, Q0 … I3, Q3) to (Re a, Im a, Re b, Im b).
    pub fn weights(&self) -> [[f64; 8]; 4] {
        let rows = self.pseudo_inverse.map(|row| self.response.real_rows(row));
        from_fn(|row| rows[row / 2][row % 2])
    }

    /// What is added to each row after the matrix, in counts, to remove the DC offset.
    pub fn offsets(&self) -> [f64; 4] {
        let [a, b] = self.waves(self.response.correct([Complex64::ZERO; 4]));
        [a.re, a.im, b.re, b.im]
    }

    /// e^{j2βl₀}, which every method but the coherent one applies last.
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

    /// The rows that give a and b from a corrected frame.
    pub(crate) fn pseudo_inverse(&self) -> [[Complex64; 4]; 2] {
        self.pseudo_inverse
    }

    /// The least-squares a and b of a corrected frame.
    pub(crate) fn waves(&self, frame: [Complex64; 4]) -> [Complex64; 2] {
        let dot = |row: [Complex64; 4]| row.iter().zip(frame).map(|(w, y)| w * y).sum();
        self.pseudo_inverse.map(dot)
    }

    /// The row that gives b − Γ·a, whose noise over |a| is the noise in Γ.
    pub(crate) fn error_row(&self, gamma: Complex64) -> [Complex64; 4] {
        let [a, b] = self.pseudo_inverse;
        from_fn(|n| b[n] - gamma * a[n])
    }
}
