//! The state of an instrument's interlock.

use quadprobe_registers::interlock;

/// Every bit from here up is a cause, even one that only a later firmware has.
const FIRST_CAUSE: usize = interlock::VSWR.shift;

/// The answer to `INTerlock:STATe?`, which is the core's `INTERLOCK` register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interlock(u32);

impl Interlock {
    pub(crate) fn new(state: u16) -> Self {
        Self(state.into())
    }

    pub(crate) fn permit(self) -> bool {
        interlock::PERMIT.is_set(self.0)
    }

    pub(crate) fn armed(self) -> bool {
        interlock::ARMED.is_set(self.0)
    }

    pub(crate) fn tripped(self) -> bool {
        self.0 >> FIRST_CAUSE != 0
    }

    /// The names of the latched fault's causes.
    pub(crate) fn causes(self) -> Vec<String> {
        let fields = interlock::REGISTER.fields.iter();
        let set = fields.filter(|field| field.shift >= FIRST_CAUSE && field.is_set(self.0));
        set.map(|field| field.name.to_lowercase()).collect()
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
