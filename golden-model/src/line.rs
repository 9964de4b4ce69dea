//! The wavelength in a transmission line, at any frequency.

use crate::error::{Error, Result, positive};

const LIGHT_MM_PER_S: f64 = 299_792_458e3;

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
}

impl Default for Line {
    fn default() -> Self {
        Self::AIR
    }
}
