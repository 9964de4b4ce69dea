//! What an instrument reports: a reading, and the state of its interlock.

use num_complex::Complex64;
use quadprobe_golden::{Estimate, Flags};
use quadprobe_registers::{Field, interlock};

/// One measurement of the load.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reading {
    pub(crate) gamma: Complex64,
    /// `None` where there is no signal at all, or no full scale to compare it with.
    pub(crate) incident_dbfs: Option<f64>,
    pub(crate) flags: Flags,
}

impl Reading {
    /// Γ, unless it means nothing yet: with no signal it reads 0, which looks like a perfect match.
    pub(crate) fn usable_gamma(&self) -> Option<Complex64> {
        let void = [Flags::WEAK_SIGNAL, Flags::SETTLING]
            .iter()
            .any(|&flag| self.flags.contains(flag));
        (!void).then_some(self.gamma)
    }

    /// Minus infinity for a perfect match.
    pub(crate) fn reflected_dbfs(&self) -> Option<f64> {
        Some(self.incident_dbfs? + 20.0 * self.usable_gamma()?.norm().log10())
    }

    /// For the figures that follow from Γ alone.
    pub(crate) fn estimate(&self) -> Estimate {
        Estimate::new(self.gamma, 0.0, self.flags)
    }
}

/// The answer to `INTerlock:STATe?`, which is the core's `INTERLOCK` register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interlock(u32);

impl Interlock {
    const CAUSES: [(Field, &str); 4] = [
        (interlock::VSWR, "vswr"),
        (interlock::REFLECTED, "reflected"),
        (interlock::CLIPPED, "clipped"),
        (interlock::STALLED, "stalled"),
    ];

    pub(crate) fn new(state: u8) -> Self {
        Self(state.into())
    }

    pub(crate) fn permit(self) -> bool {
        interlock::PERMIT.is_set(self.0)
    }

    pub(crate) fn armed(self) -> bool {
        interlock::ARMED.is_set(self.0)
    }

    pub(crate) fn tripped(self) -> bool {
        Self::CAUSES.iter().any(|(field, _)| field.is_set(self.0))
    }

    /// The names of the latched fault's causes.
    pub(crate) fn causes(self) -> Vec<&'static str> {
        let set = Self::CAUSES
            .iter()
            .filter(|(field, _)| field.is_set(self.0));
        set.map(|&(_, name)| name).collect()
    }

    /// The state in a word. `waiting` is armed, with no frame yet within the limits.
    pub(crate) fn state(self) -> &'static str {
        match (self.tripped(), self.armed(), self.permit()) {
            (true, _, _) => "tripped",
            (_, false, _) => "disarmed",
            (_, _, true) => "permit",
            _ => "waiting",
        }
    }
}
