//! How a linear head answers the two waves.

use std::array::from_fn;

use nalgebra::{Matrix4, Vector4};
use num_complex::Complex64;

use crate::geometry::{Geometry, Gram};

/// How a linear head answers the two waves. Calibration finds it; geometry gives the ideal one.
///
/// A raw sample z is corrected to y = x + `image`·conj(x), with x = z − `dark`. A corrected frame
/// is y = a·`incident` + b·`reflected`. A head with two samples a frame leaves the last two
/// entries at 0.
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

    /// Two rows that give 0 for any standing wave, and between them all that is left of any other
    /// frame. They are scaled by the size of a unit wave's frame, so that they compare with a and b.
    pub(crate) fn residual_rows(&self) -> [[Complex64; 4]; 2] {
        let [u, v] = [self.incident, self.reflected].map(Vector4::from);
        // The factors' first two columns span u and v, whatever the other two were.
        let basis = Matrix4::from_columns(&[u, v, u, v]).qr().q();
        let scale = ((u.norm_squared() + v.norm_squared()) / 2.0).sqrt();
        from_fn(|row| from_fn(|n| basis[(n, 2 + row)].conj() / scale))
    }

    fn gram(&self) -> Gram {
        Gram::of(self.incident.into_iter().zip(self.reflected))
    }

    pub(crate) fn pseudo_inverse(&self) -> [[Complex64; 4]; 2] {
        let gram = self.gram();
        from_fn(|wave| from_fn(|n| gram.weights(self.incident[n], self.reflected[n])[wave]))
    }
}
