//! What a method gives: Γ, the incident level and the reasons to doubt them.

use std::fmt;
use std::ops::{BitOr, BitOrAssign};

use num_complex::Complex64;

/// A set of reasons to doubt a reading.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags(u32);

impl Flags {
    /// No doubt.
    pub const NONE: Self = Self(0);
    /// The resonators have not settled since they started, or since the load changed.
    pub const SETTLING: Self = Self(1);
    /// A sample reached the ADC's full scale.
    pub const CLIPPED: Self = Self(1 << 1);
    /// The incident wave is under 2 counts, or the standard uncertainty of Γ is over 0.05.
    pub const WEAK_SIGNAL: Self = Self(1 << 2);
    /// The samples do not fit a standing wave, or not one that the method can read.
    pub const SELF_CHECK: Self = Self(1 << 3);
    /// |Γ| is 1 or more.
    pub const FULL_REFLECTION: Self = Self(1 << 4);
    /// The method is near its singular point at |Γ| = 1.
    pub const SINGULAR: Self = Self(1 << 5);
    /// A fixed-point word saturated.
    pub const SATURATED: Self = Self(1 << 6);
    /// The probes' positions magnify errors more than tenfold.
    pub const ILL_CONDITIONED: Self = Self(1 << 7);
    /// Frames came too fast, and some were skipped.
    pub const OVERRUN: Self = Self(1 << 8);
    /// A frame of the wrong length was discarded.
    pub const BAD_FRAME: Self = Self(1 << 9);

    const NAMES: [(Self, &'static str); 10] = [
        (Self::SETTLING, "settling"),
        (Self::CLIPPED, "clipped"),
        (Self::WEAK_SIGNAL, "weak_signal"),
        (Self::SELF_CHECK, "self_check"),
        (Self::FULL_REFLECTION, "full_reflection"),
        (Self::SINGULAR, "singular"),
        (Self::SATURATED, "saturated"),
        (Self::ILL_CONDITIONED, "ill_conditioned"),
        (Self::OVERRUN, "overrun"),
        (Self::BAD_FRAME, "bad_frame"),
    ];

    /// The flag that has this name in JSON.
    pub fn from_name(name: &str) -> Option<Self> {
        let entry = Self::NAMES.iter().find(|entry| entry.1 == name);
        entry.map(|entry| entry.0)
    }

    /// The flags of a status word as the firmware sends it. Unknown bits are dropped.
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits & ((1 << Self::NAMES.len()) - 1))
    }

    /// The names of the flags that are set.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let entries = Self::NAMES.into_iter();
        entries.filter_map(move |(flag, name)| self.contains(flag).then_some(name))
    }

    /// Whether every flag of `other` is set.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Whether no flag is set.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// These flags if `condition` holds, and otherwise none.
    pub const fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    /// These flags, less those of `other`.
    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl fmt::Debug for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.names()).finish()
    }
}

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
        }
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
