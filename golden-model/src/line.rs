//! The wavelength in a transmission line, at any frequency.

use crate::error::{Error, Result, positive};

pub(crate) const LIGHT_M_PER_S: f64 = 299_792_458.0;
const LIGHT_MM_PER_S: f64 = 1e3 * LIGHT_M_PER_S;

/// A lossless line: λ = v·c/√(f² − f_c²), with velocity factor v and cut-off f_c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    velocity_factor: f64,
    cutoff_hz: f64,
}

impl Line {
    /// An air-filled coaxial line.
    pub const AIR: Self = Self {
        velocity_factor: 1.0,
        cutoff_hz: 0.0,
    };

    /// A line with a dielectric, a waveguide, or both. A TEM line has a cut-off of 0.
    pub fn new(velocity_factor: f64, cutoff_hz: f64) -> Result<Self> {
        if !(velocity_factor > 0.0 && velocity_factor <= 1.0) {
            return Err(Error::new(format!(
                "velocity_factor must be above 0 and at most 1, not {velocity_factor}"
            )));
        }
        if cutoff_hz != 0.0 {
            positive("cutoff_hz", cutoff_hz)?;
        }
        Ok(Self {
            velocity_factor,
            cutoff_hz,
        })
    }

    /// The line with this cut-off whose wavelength at `frequency_hz` is `wavelength_mm`.
    pub fn with_wavelength(self, wavelength_mm: f64, frequency_hz: f64) -> Result<Self> {
        let scale = positive("wavelength_mm", wavelength_mm)? / self.wavelength_mm(frequency_hz)?;
        Ok(Self {
            velocity_factor: self.velocity_factor * scale,
            ..self
        })
    }

    /// The wavelength in the line. Refuses a frequency at or below the cut-off.
    pub fn wavelength_mm(&self, frequency_hz: f64) -> Result<f64> {
        if positive("frequency_hz", frequency_hz)? <= self.cutoff_hz {
            return Err(Error::new(format!(
                "{frequency_hz} Hz does not propagate: the waveguide's cut-off is {} Hz",
                self.cutoff_hz
            )));
        }
        let dispersion = (1.0 - (self.cutoff_hz / frequency_hz).powi(2)).sqrt();
        Ok(self.velocity_factor * LIGHT_MM_PER_S / (frequency_hz * dispersion))
    }

    /// The speed of a signal, over that of light. Only in a waveguide does it need the frequency.
    #[doc(hidden)]
    pub fn group_velocity_factor(&self, frequency_hz: Option<f64>) -> Result<f64> {
        if self.cutoff_hz == 0.0 {
            return Ok(self.velocity_factor);
        }
        let hz = frequency_hz.ok_or_else(|| Error::new("cutoff_hz needs frequency_hz"))?;
        let of_phase = self.wavelength_mm(hz)? * hz / LIGHT_MM_PER_S;
        Ok(self.velocity_factor.powi(2) / of_phase)
    }
}

impl Default for Line {
    fn default() -> Self {
        Self::AIR
    }
}
