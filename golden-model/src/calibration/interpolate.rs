//! Calibration terms between the frequencies at which they were found.

use std::array::from_fn;

use num_complex::Complex64;

use super::error::CalibrationError;
use super::three_term::ThreeTerm;
use crate::geometry::Geometry;
use crate::response::Response;

/// An element of `u` or `v` under this size, against a typical 1, has no meaningful angle.
const DEAD_PROBE: f64 = 0.1;

impl Response {
    /// This response without the phases of an ideal line. What is left are the head's flaws, which
    /// change slowly with frequency.
    pub fn without_line(&self, geometry: &Geometry) -> Self {
        self.turned(geometry.phasors().map(|phasor| phasor.conj()))
    }

    /// The inverse of [`Self::without_line`].
    pub fn with_line(&self, geometry: &Geometry) -> Self {
        self.turned(geometry.phasors())
    }

    fn turned(&self, phasors: [Complex64; 4]) -> Self {
        Self {
            incident: from_fn(|n| self.incident[n] * phasors[n]),
            reflected: from_fn(|n| self.reflected[n] * phasors[n].conj()),
            ..*self
        }
    }

    /// The response `fraction` of the way to `other`: `u` and `v` in magnitude and angle, the rest
    /// linearly. Take the line out of both first.
    pub fn towards(&self, other: &Self, fraction: f64) -> Result<Self, CalibrationError> {
        // A phase common to u and v belongs to the source, so each calibration chose its own.
        let overlap: Complex64 = (0..4)
            .map(|n| self.incident[n] * other.incident[n].conj())
            .sum();
        let align = Complex64::cis(overlap.arg());
        let element = |from: Complex64, to: Complex64| {
            if from.norm().min(to.norm()) < DEAD_PROBE {
                Ok(linear(from, to * align, fraction))
            } else {
                polar(from, to * align, fraction)
            }
        };
        let mut response = Self {
            image: linear(self.image, other.image, fraction),
            dark: from_fn(|n| linear(self.dark[n], other.dark[n], fraction)),
            ..*self
        };
        for n in 0..4 {
            response.incident[n] = element(self.incident[n], other.incident[n])?;
            response.reflected[n] = element(self.reflected[n], other.reflected[n])?;
        }
        Ok(response)
    }
}

impl ThreeTerm {
    /// The terms `fraction` of the way to `other`: the tracking, which holds the cables' delay, in
    /// magnitude and angle, and the other two linearly.
    pub fn towards(&self, other: &Self, fraction: f64) -> Result<Self, CalibrationError> {
        Ok(Self {
            directivity: linear(self.directivity, other.directivity, fraction),
            source_match: linear(self.source_match, other.source_match, fraction),
            tracking: polar(self.tracking, other.tracking, fraction)?,
        })
    }
}

fn linear(from: Complex64, to: Complex64, fraction: f64) -> Complex64 {
    from + (to - from) * fraction
}

/// Interpolates magnitude and angle, which is exact for a delay.
fn polar(from: Complex64, to: Complex64, fraction: f64) -> Result<Complex64, CalibrationError> {
    let turn = (to * from.conj()).arg();
    if turn.abs() > std::f64::consts::FRAC_PI_2 {
        return Err(CalibrationError::TooCoarse(turn.abs().to_degrees()));
    }
    let magnitude = from.norm() + (to.norm() - from.norm()) * fraction;
    Ok(Complex64::from_polar(
        magnitude,
        from.arg() + turn * fraction,
    ))
}
