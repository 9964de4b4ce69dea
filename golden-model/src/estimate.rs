//! What a method gives: Γ, the incident level and the reasons to doubt them.

use num_complex::Complex64;

use crate::flags::Flags;

/// One measurement of a load.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The reflection coefficient at the load plane. Always finite.
    pub gamma: Complex64,
    /// The incident amplitude |a|, in the samples' unit. Where the detector multiplies two probes
    /// or squares one, it is the square root of the incident power in that unit.
    pub incident: f64,
    /// Reasons to doubt the reading.
    pub flags: Flags,
    /// What the `power` and `correlation` methods know besides.
    pub powers: Option<Powers>,
}

/// More about a window's two waves. Amplitudes are in the unit of [`Estimate::incident`], which is
/// then the RMS of |a|.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Powers {
    /// The RMS of |b|.
    pub reflected: f64,
    /// The largest |a| of any frame.
    pub peak: f64,
    /// The largest |b| of any frame.
    pub peak_reflected: f64,
    /// The share of the reflected power that follows the incident wave, from 0 to 1.
    pub coherence: f64,
}

impl Estimate {
    /// Adds [`Flags::FULL_REFLECTION`] where it is due. A `gamma` that is not finite comes from a
    /// division by no signal, and reads 0 with [`Flags::WEAK_SIGNAL`].
    pub fn new(gamma: Complex64, incident: f64, flags: Flags) -> Self {
        let known = gamma.is_finite() && incident.is_finite();
        let (gamma, incident) = if known {
            (gamma, incident)
        } else {
            (Complex64::ZERO, 0.0)
        };
        let flags = flags
            | Flags::WEAK_SIGNAL.when(!known)
            | Flags::FULL_REFLECTION.when(gamma.norm() >= 1.0);
        Self {
            gamma,
            incident,
            flags,
            powers: None,
        }
    }

    /// This estimate with what the moments tell.
    pub fn with_powers(mut self, powers: Powers) -> Self {
        self.powers = Some(powers);
        self
    }

    /// The voltage standing-wave ratio, which a full reflection does not have.
    pub fn vswr(&self) -> Option<f64> {
        let rho = self.gamma.norm();
        let partial = rho < 1.0 && !self.flags.contains(Flags::FULL_REFLECTION);
        partial.then(|| (1.0 + rho) / (1.0 - rho))
    }

    /// −20·log₁₀|Γ|, which a perfect match does not have.
    pub fn return_loss_db(&self) -> Option<f64> {
        let loss_db = 0.0 - 20.0 * self.gamma.norm().log10();
        loss_db.is_finite().then_some(loss_db)
    }

    /// The load's impedance on a line of `reference_ohms`, which a perfect open does not have.
    pub fn impedance_ohms(&self, reference_ohms: f64) -> Option<Complex64> {
        let impedance = reference_ohms * (1.0 + self.gamma) / (1.0 - self.gamma);
        impedance.is_finite().then_some(impedance)
    }

    pub(crate) fn flagged(mut self, flags: Flags) -> Self {
        self.flags |= flags;
        self
    }
}
