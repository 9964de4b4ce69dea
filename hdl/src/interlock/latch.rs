//! Latch: each channel's armed state, first fault and permit pin.
//!
//! It fails safe. The permit rises only on a frame within the limits while the channel is armed and
//! has no fault, and falls in the clock after a fault, a disarm or a reset. A fault stays until it
//! is cleared, and wins over a clear in the same clock. A watched channel stalls when a whole period
//! of the watchdog passes without a frame. Latency 1 clock.

use quadprobe_registers::{command, first_fault, interlock};

use super::causes::CausesOf;
use crate::formats::CAUSES;
use crate::primitives::*;
pub use crate::signals::Verdict;
use crate::signals::{Alarms, Commands, InterlockStatus};

/// The model, for one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct LatchModel {
    limited: bool,
    armed: bool,
    permit: bool,
    /// The cause bits of the `INTERLOCK` register.
    causes: u32,
}

impl LatchModel {
    /// Obeys a write of `word` to `COMMAND`.
    #[inline]
    pub fn command(&mut self, word: u32) {
        self.limited |= command::COMMIT_LIMITS.is_set(word);
        self.armed |= command::ARM.is_set(word) && self.limited;
        self.armed &= !command::DISARM.is_set(word);
        self.permit &= self.armed;
        if command::CLEAR.is_set(word) {
            self.causes = 0;
        }
    }

    /// Takes the verdict on a frame, and says whether it trips the channel.
    #[inline]
    pub fn judge(&mut self, causes: u32, within: bool) -> bool {
        if !self.watched() {
            return false;
        }
        self.causes = causes;
        self.permit = causes == 0 && (self.permit || within);
        causes != 0
    }

    /// The cause bits of the `INTERLOCK` register.
    #[inline]
    pub fn causes(&self) -> u32 {
        self.causes
    }

    #[inline]
    pub fn watched(&self) -> bool {
        self.armed && !self.tripped()
    }

    #[inline]
    pub fn tripped(&self) -> bool {
        self.causes != 0
    }

    #[inline]
    pub fn permit(&self) -> bool {
        self.permit
    }

    /// The `INTERLOCK` register.
    #[inline]
    pub fn status(&self) -> u32 {
        self.causes
            | interlock::PERMIT.put(self.permit.into())
            | interlock::ARMED.put(self.armed.into())
    }
}

/// The circuit. Arrays of causes are in the order of `INTERLOCK`.
#[derive(LogicBlock, Default)]
pub struct Latch {
    /// The channel that `commands` are for; steady from a clock before any.
    pub selected: Signal<In, Channel>,
    /// Strobes from `COMMAND`.
    pub commands: Signal<In, Commands>,
    /// The channel that `verdict` is for; empty between frames.
    pub judged: Signal<In, Channels>,
    /// The verdict on a frame.
    pub verdict: Signal<In, Verdict>,
    /// What trips every armed channel.
    pub alarms: Signal<In, Alarms>,
    /// A period of the watchdog ends.
    pub tick: Signal<In, Bit>,
    /// The permit pins.
    pub permit: Signal<Out, Channels>,
    /// The channels with a latched fault.
    pub tripped: Signal<Out, Channels>,
    /// The channels that are armed and have not tripped.
    pub watched: Signal<Out, Channels>,
    /// For each cause, the channels whose first fault had it.
    pub causes: [Signal<Out, Channels>; CAUSES],
    /// A channel tripped; a clock after its permit fell.
    pub trip: Signal<Out, Bit>,
    /// Of the selected channel, a clock late.
    pub status: Signal<Out, InterlockStatus>,
    none: Parameter<Channels>,
    possible: Parameter<Bits<CAUSES>>,
    chosen: Reg<Channels>,
    limited: ResetReg<Channels>,
    armed: ResetReg<Channels>,
    permitted: ResetReg<Channels>,
    faulted: ResetReg<Channels>,
    latched: [ResetReg<Channels>; CAUSES],
    /// The channels that were watched, and had no frame, all through this period of the watchdog.
    silent: ResetReg<Channels>,
    limits_given: Signal<Local, Channels>,
    stays_armed: Signal<Local, Channels>,
    guarded: Signal<Local, Channels>,
    kept: Signal<Local, Channels>,
    cleared: Signal<Local, Channels>,
    proven: Signal<Local, Channels>,
    found: [Signal<Local, Channels>; CAUSES],
    first_fault: Signal<Local, Channels>,
    just_tripped: ResetReg<Channels>,
    any_tripped: ResetReg<Bit>,
    picked: CausesOf,
    shown: Reg<InterlockStatus>,
}

impl Latch {
    /// A latch that remembers the `possible` causes, given as bits of `INTERLOCK`.
    pub fn new(possible: u32) -> Self {
        Self {
            possible: Parameter::new(first_fault::CAUSES.get(possible).to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Latch {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("latch: the armed state, the first fault and the permit of each channel.");
        self.chosen.d.next = (self.none.val()).replace_bit(self.selected.val().index(), true);
        self.limits_given.next = self.limited.q.val();
        if self.commands.val().commit_limits {
            self.limits_given.next = self.limited.q.val() | self.chosen.q.val();
        }
        self.limited.d.next = self.limits_given.val();
        self.stays_armed.next = self.armed.q.val();
        if self.commands.val().disarm {
            self.stays_armed.next = self.armed.q.val() & !self.chosen.q.val();
        }
        self.armed.d.next = self.stays_armed.val();
        if self.commands.val().arm && !self.commands.val().disarm {
            self.armed.d.next = self.armed.q.val() | self.chosen.q.val() & self.limits_given.val();
        }
        self.cleared.next = self.none.val();
        if self.commands.val().clear {
            self.cleared.next = self.chosen.q.val();
        }
        self.guarded.next = self.armed.q.val() & !self.faulted.q.val();

        self.proven.next = self.none.val();
        for cause in 0..9 {
            self.found[cause].next = self.none.val();
        }
        if self.verdict.val().harmless {
            self.proven.next = self.judged.val();
        }
        if self.verdict.val().vswr {
            self.found[0].next = self.judged.val();
        }
        if self.verdict.val().reflected {
            self.found[1].next = self.judged.val();
        }
        if self.verdict.val().clipped {
            self.found[2].next = self.judged.val();
        }
        if self.tick.val() {
            self.found[3].next = self.silent.q.val() & !self.judged.val();
            self.silent.d.next = self.guarded.val() & !self.judged.val();
        } else {
            self.silent.d.next = self.silent.q.val() & self.guarded.val() & !self.judged.val();
        }
        if self.verdict.val().stuck {
            self.found[4].next = self.judged.val();
        }
        if self.verdict.val().self_check {
            self.found[5].next = self.judged.val();
        }
        if self.verdict.val().no_weights {
            self.found[6].next = self.judged.val();
        }
        if self.alarms.val().external {
            self.found[7].next = !self.none.val();
        }
        if self.alarms.val().host {
            self.found[8].next = !self.none.val();
        }

        self.kept.next = self.faulted.q.val() & !self.cleared.val();
        self.first_fault.next = self.armed.q.val()
            & !self.kept.val()
            & (self.found[0].val()
                | self.found[1].val()
                | self.found[2].val()
                | self.found[3].val()
                | self.found[4].val()
                | self.found[5].val()
                | self.found[6].val()
                | self.found[7].val()
                | self.found[8].val());
        self.faulted.d.next = self.kept.val() | self.first_fault.val();
        for cause in 0..9 {
            self.latched[cause].d.next = self.none.val();
            if self.possible.val().get_bit(cause) {
                self.latched[cause].d.next = self.latched[cause].q.val() & !self.cleared.val()
                    | self.first_fault.val() & self.found[cause].val();
            }
            self.causes[cause].next = self.latched[cause].q.val();
            self.picked.causes[cause].next = self.latched[cause].q.val();
        }
        self.permitted.d.next = self.stays_armed.val()
            & !self.faulted.q.val()
            & !self.first_fault.val()
            & (self.permitted.q.val() | self.proven.val());
        self.just_tripped.d.next = self.first_fault.val();
        self.any_tripped.d.next = self.just_tripped.q.val().any();

        self.picked.channel.next = self.selected.val();
        self.shown.d.next.permit = self.permitted.q.val().get_bit(self.selected.val().index());
        self.shown.d.next.armed = self.armed.q.val().get_bit(self.selected.val().index());
        self.shown.d.next.limited = self.limited.q.val().get_bit(self.selected.val().index());
        self.shown.d.next.causes = self.picked.word.val();

        self.permit.next = self.permitted.q.val();
        self.tripped.next = self.faulted.q.val();
        self.watched.next = self.guarded.val();
        self.trip.next = self.any_tripped.q.val();
        self.status.next = self.shown.q.val();
    }
}
