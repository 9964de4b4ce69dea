//! What the two waves of a linear head did over a window, and how much of that was noise.

use num_complex::Complex64;

use super::verdict::ROUNDING_COUNTS;
use super::window::Window;
use crate::noise::energy;

/// A signal is modulated where its mean holds under 0.9 of its power, so that the rest is over a
/// ninth of the mean's. A step of 6 dB halfway is exactly there, and the extra 1 % lets it pass.
const MODULATION_LIMIT: f64 = 1.01 / 9.0;
const LEAST_COHERENCE: f64 = 0.9;
/// An incoherent reflection under this |Γ| is not worth a flag.
const LEAST_INCOHERENT: f64 = 0.02;
/// Noise gives a mean this many times the power that is expected of it once in 160,000 windows.
const CARRIER_MARGIN: f64 = 12.0;
/// Two arms cannot tell noise from a noise-like source, so they go by its power in counts². This is
/// 66 dB below full scale, and 8 dB above the rounding of a 12-bit ADC.
const NOISE_FLOOR: f64 = 256.0;

/// Powers are means over the frames, in counts².
#[derive(Clone, Copy)]
pub(super) struct Signal {
    /// The means of a and b.
    pub(super) means: [Complex64; 2],
    /// Their powers about those means.
    pub(super) variances: [f64; 2],
    /// The mean of b·conj(a) about those means.
    covariance: Complex64,
    /// The noise on each of I and Q, where four probes tell it.
    pub(super) noise: Option<f64>,
}

impl Signal {
    pub(super) fn of(window: &Window) -> Self {
        let head = window.head;
        let means = head.waves(window.mean());
        if window.frames() == 1.0 {
            let noise = head.probes().map(|_| 0.0);
            return Self {
                means,
                variances: [0.0; 2],
                covariance: Complex64::ZERO,
                noise,
            };
        }
        let (rows, biased) = (head.pseudo_inverse(), 1.0 - 1.0 / window.frames());
        Self {
            means,
            variances: rows.map(|row| biased * window.spread(row)),
            covariance: biased * window.covariance(rows[1], rows[0]),
            noise: window.noise_outside_the_fit(),
        }
    }

    /// The means of |a|² and |b|².
    pub(super) fn powers(&self) -> [f64; 2] {
        [0, 1].map(|wave| self.means[wave].norm_sqr() + self.variances[wave])
    }

    /// Γ by correlation.
    pub(super) fn gamma(&self) -> Complex64 {
        (self.means[1] * self.means[0].conj() + self.covariance) / self.powers()[0]
    }

    /// |Γ| by power.
    pub(super) fn magnitude(&self) -> f64 {
        let [incident, reflected] = self.powers();
        (reflected / incident).sqrt()
    }

    /// The power of b − Γ·a: noise, a late reflection, another source, or a load that moved.
    pub(super) fn unexplained(&self) -> f64 {
        let ([a, b], gamma) = (self.means, self.gamma());
        let about_means = self.variances[1] - 2.0 * (gamma.conj() * self.covariance).re
            + gamma.norm_sqr() * self.variances[0];
        ((b - gamma * a).norm_sqr() + about_means).max(0.0)
    }

    /// Whether the means of a and b miss much of the signal, and not for noise.
    pub(super) fn is_modulated(&self, window: &Window) -> bool {
        let noise = window.margin() * self.incident_noise(window).unwrap_or(0.0);
        self.variances[0] > MODULATION_LIMIT * self.means[0].norm_sqr() + noise + ROUNDING_COUNTS
    }

    /// Whether much of b does not follow a, and not for noise.
    pub(super) fn is_incoherent(&self, window: &Window) -> bool {
        let ([incident, reflected], unexplained) = (self.powers(), self.unexplained());
        let noise = match self.incident_noise(window) {
            Some(noise) => window.margin() * self.noise_gain(window) * noise + ROUNDING_COUNTS,
            None => NOISE_FLOOR.max(2.0 * self.reflected_noise(window)),
        };
        unexplained > (1.0 - LEAST_COHERENCE) * reflected
            && unexplained > noise.max(LEAST_INCOHERENT.powi(2) * incident)
    }

    /// The noise's power in b − Γ·a, over that in a.
    pub(super) fn noise_gain(&self, window: &Window) -> f64 {
        energy(&window.head.error_row(self.gamma())) / energy(&window.head.pseudo_inverse()[0])
    }

    /// The noise's power in a, if it can be told from the signal. With two arms it can when both
    /// scatter alike, apart and as white noise does, about a carrier or at the noise floor.
    pub(super) fn incident_noise(&self, window: &Window) -> Option<f64> {
        let [a_gain, b_gain] = window.head.pseudo_inverse().map(|row| energy(&row));
        if let Some(noise) = self.noise {
            return Some(2.0 * noise * noise * a_gain);
        }
        let [a, b] = self.variances;
        let apart = (b - self.covariance.norm_sqr() / a).max(0.0) * a_gain / b_gain;
        let has_carrier = window.frames() * self.means[0].norm_sqr() > CARRIER_MARGIN * a;
        let smoothness = 1.0 - window.roughness.powers(window.frames())[0] / a;
        let is_white = smoothness.abs() < 0.1 + 3.0 / window.frames().sqrt();
        (is_white && a <= window.margin() * apart && (has_carrier || a <= NOISE_FLOOR)).then_some(a)
    }

    /// The least noise that two arms have in b. However late, a reflection is as smooth as a is, so
    /// what is rougher in b is noise.
    fn reflected_noise(&self, window: &Window) -> f64 {
        let ([rough_a, rough_b], [a, b]) =
            (window.roughness.powers(window.frames()), self.variances);
        let (roughness, chance) = (rough_a / a, 3.0 / window.frames().sqrt());
        if roughness < 1.0 - chance {
            (rough_b - (roughness + chance) * b) / (1.0 - roughness)
        } else {
            0.0
        }
    }
}
