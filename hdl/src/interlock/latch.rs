//! Latch: each channel's armed state, first fault and permit pin.
//!
//! It fails safe. The permit rises only on a frame within the limits while the channel is armed and
//! has no fault, and falls in the clock after a fault, a disarm or a reset. A fault stays until it
//! is cleared, and wins over a clear in the same clock. Latency 1 clock.

use quadprobe_registers::{command, interlock};

use crate::primitives::*;
use crate::signals::{Commands, InterlockStatus};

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

    /// Lets the watchdog run out, and says whether that trips the channel.
    pub fn time_out(&mut self) -> bool {
        self.permit && self.judge(interlock::STALLED.mask(), false)
    }

    #[inline]
    pub fn watched(&self) -> bool {
        self.armed && !self.tripped()
    }

    pub fn tripped(&self) -> bool {
        self.causes != 0
    }

    pub fn permit(&self) -> bool {
        self.permit
    }

    /// The `INTERLOCK` register.
    pub fn status(&self) -> u32 {
        self.causes
            | interlock::PERMIT.put(self.permit.into())
            | interlock::ARMED.put(self.armed.into())
    }
}

/// What was found in one frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Verdict {
    /// No limit was exceeded, even once.
    pub harmless: Bit,
    pub vswr: Bit,
    pub reflected: Bit,
    pub clipped: Bit,
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Latch {
    /// Steady from a clock before any command.
    pub selected: Signal<In, Channel>,
    pub commands: Signal<In, Commands>,
    /// The channel that `verdict` is for; empty between frames.
    pub judged: Signal<In, Channels>,
    pub verdict: Signal<In, Verdict>,
    /// A period of the watchdog ends.
    pub tick: Signal<In, Bit>,
    pub permit: Signal<Out, Channels>,
    pub tripped: Signal<Out, Channels>,
    pub watched: Signal<Out, Channels>,
    /// A channel tripped; a clock after its permit fell.
    pub trip: Signal<Out, Bit>,
    /// Of the selected channel, a clock late.
    pub status: Signal<Out, InterlockStatus>,
    none: Parameter<Channels>,
    chosen: Reg<Channels>,
    limited: ResetReg<Channels>,
    armed: ResetReg<Channels>,
    permitted: ResetReg<Channels>,
    faulted: ResetReg<Channels>,
    /// For each cause in the order of `InterlockStatus`, the channels whose first fault had it.
    causes: [ResetReg<Channels>; 4],
    /// The channels with a frame in this period of the watchdog.
    seen: ResetReg<Channels>,
    limits_given: Signal<Local, Channels>,
    stays_armed: Signal<Local, Channels>,
    kept: Signal<Local, Channels>,
    cleared: Signal<Local, Channels>,
    proven: Signal<Local, Channels>,
    found: [Signal<Local, Channels>; 4],
    first_fault: Signal<Local, Channels>,
    just_tripped: ResetReg<Channels>,
    any_tripped: ResetReg<Bit>,
    shown: Reg<InterlockStatus>,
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

        self.proven.next = self.none.val();
        for cause in 0..4 {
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
            self.found[3].next = self.permitted.q.val() & !self.seen.q.val() & !self.judged.val();
            self.seen.d.next = self.judged.val();
        } else {
            self.seen.d.next = self.seen.q.val() | self.judged.val();
        }

        self.kept.next = self.faulted.q.val() & !self.cleared.val();
        self.first_fault.next = self.armed.q.val()
            & !self.kept.val()
            & (self.found[0].val()
                | self.found[1].val()
                | self.found[2].val()
                | self.found[3].val());
        self.faulted.d.next = self.kept.val() | self.first_fault.val();
        for cause in 0..4 {
            self.causes[cause].d.next = self.causes[cause].q.val() & !self.cleared.val()
                | self.first_fault.val() & self.found[cause].val();
        }
        self.permitted.d.next = self.stays_armed.val()
            & !self.faulted.q.val()
            & !self.first_fault.val()
            & (self.permitted.q.val() | self.proven.val());
        self.just_tripped.d.next = self.first_fault.val();
        self.any_tripped.d.next = self.just_tripped.q.val().any();

        self.shown.d.next.permit = self.permitted.q.val().get_bit(self.selected.val().index());
        self.shown.d.next.armed = self.armed.q.val().get_bit(self.selected.val().index());
        self.shown.d.next.vswr = self.causes[0].q.val().get_bit(self.selected.val().index());
        self.shown.d.next.reflected = self.causes[1].q.val().get_bit(self.selected.val().index());
        self.shown.d.next.clipped = self.causes[2].q.val().get_bit(self.selected.val().index());
        self.shown.d.next.stalled = self.causes[3].q.val().get_bit(self.selected.val().index());

        self.permit.next = self.permitted.q.val();
        self.tripped.next = self.faulted.q.val();
        self.watched.next = self.armed.q.val() & !self.faulted.q.val();
        self.trip.next = self.any_tripped.q.val();
        self.status.next = self.shown.q.val();
    }
}
