//! The interlock: from each frame's waves to a permit pin for its channel, with no firmware.
//!
//! Latency from the waves to the pin: 6 clocks, or 9 with the full judge. One frame every 2 clocks.

use super::basic::{self, BasicJudge};
use super::first_fault::FirstFault;
use super::full::{self, FullJudge};
use super::latch::Latch;
use super::outside::Outside;
use super::timer::Timer;
use crate::formats::{FAULT_BITS, WAVE_BITS};
use crate::parameters::{CoreParameters, Feature};
use crate::primitives::*;
use crate::signals::*;
use crate::squarer::{SQUARE_BITS, Squarer};

/// Clocks from the waves to the pin: a judge and the latch.
pub const fn latency(full: bool) -> usize {
    1 + if full { full::LATENCY } else { basic::LATENCY }
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Interlock {
    /// The channel that `commands` and `status` are for.
    pub selected: Signal<In, Channel>,
    /// Strobes from `COMMAND`.
    pub commands: Signal<In, Commands>,
    /// The `LIMIT` registers of every interlock.
    pub staged: Signal<In, Limits>,
    /// The other `LIMIT` registers.
    pub staged_extra: Signal<In, ExtraLimits>,
    /// The `TIMEOUT` register.
    pub timeout: Signal<In, Bits<32>>,
    /// The mask of `fault`, and the host's watchdog.
    pub supervision: Signal<In, Supervision>,
    /// The fault inputs, which may be asynchronous.
    pub fault: Signal<In, Bits<FAULT_BITS>>,
    /// `frame` and `waves` are those of a good frame.
    pub done: Signal<In, Bit>,
    /// What is known of the frame.
    pub frame: Signal<In, Frame>,
    /// Re a, Im a, Re b, Im b.
    pub waves: [Signal<In, Signed<WAVE_BITS>>; 4],
    /// The frame's residual power, 5 clocks after `done`.
    pub residual: Signal<In, Bits<SQUARE_BITS>>,
    /// The permit pins.
    pub permit: Signal<Out, Channels>,
    /// The channels with a latched fault.
    pub tripped: Signal<Out, Channels>,
    /// A clock after a permit fell.
    pub trip: Signal<Out, Bit>,
    /// Of the selected channel.
    pub status: Signal<Out, InterlockStatus>,
    /// The time and the fault inputs.
    pub surroundings: Signal<Out, Surroundings>,
    /// The first fault across the channels.
    pub first: Signal<Out, FaultRecord>,
    no_alarms: Parameter<Alarms>,
    no_surroundings: Parameter<Surroundings>,
    no_record: Parameter<FaultRecord>,
    squarer: Squarer,
    basic: Vec<BasicJudge>,
    full: Vec<FullJudge>,
    outside: Vec<Outside>,
    recorder: Vec<FirstFault>,
    watchdog: Timer,
    none: Parameter<Channels>,
    judging: Strobe<1>,
    judged_channel: Reg<Channel>,
    latch: Latch,
}

impl Interlock {
    pub fn new(parameters: CoreParameters) -> Self {
        let channels = parameters.channels();
        let full = parameters.offers(Feature::FullInterlock);
        Self {
            squarer: Squarer::new(),
            basic: optional(!full, || BasicJudge::new(channels)),
            full: optional(full, || FullJudge::new(channels, parameters.self_check())),
            outside: optional(full, Outside::default),
            recorder: optional(full, || FirstFault::new(channels)),
            latch: Latch::new(parameters.causes()),
            ..Self::default()
        }
    }
}

impl Logic for Interlock {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("interlock: lowers the permit of a channel whose load goes out of limits.");
        self.squarer.done.next = self.done.val();
        for n in 0..4 {
            self.squarer.waves[n].next = self.waves[n].val();
        }
        for n in 0..self.basic.len() {
            self.basic[n].watched.next = self.latch.watched.val();
            self.basic[n].commit.next = self.commands.val().commit_limits;
            self.basic[n].selected.next = self.selected.val();
            self.basic[n].staged.next = self.staged.val();
            self.basic[n].done.next = self.done.val();
            self.basic[n].frame.next = self.frame.val();
            self.basic[n].power.next = self.squarer.power.val();
            self.judging.d.next = self.basic[n].coming.val();
            self.judged_channel.d.next = self.basic[n].channel.val();
            self.latch.verdict.next = self.basic[n].verdict.val();
        }

        self.latch.alarms.next = self.no_alarms.val();
        self.surroundings.next = self.no_surroundings.val();
        self.first.next = self.no_record.val();
        for n in 0..self.full.len() {
            self.full[n].watched.next = self.latch.watched.val();
            self.full[n].commit.next = self.commands.val().commit_limits;
            self.full[n].selected.next = self.selected.val();
            self.full[n].staged.next = self.staged.val();
            self.full[n].staged_extra.next = self.staged_extra.val();
            self.full[n].done.next = self.done.val();
            self.full[n].frame.next = self.frame.val();
            self.full[n].power.next = self.squarer.power.val();
            self.full[n].total.next = self.squarer.total.val();
            self.full[n].residual.next = self.residual.val();
            self.judging.d.next = self.full[n].coming.val();
            self.judged_channel.d.next = self.full[n].channel.val();
            self.latch.verdict.next = self.full[n].verdict.val();

            self.outside[n].fault.next = self.fault.val();
            self.outside[n].supervision.next = self.supervision.val();
            self.outside[n].watched.next = self.latch.watched.val();
            self.latch.alarms.next = self.outside[n].alarms.val();
            self.recorder[n].tripped.next = self.latch.tripped.val();
            for cause in 0..9 {
                self.recorder[n].causes[cause].next = self.latch.causes[cause].val();
            }
            self.recorder[n].inputs.next = self.outside[n].obeyed.val();
            self.surroundings.next.now = self.recorder[n].now.val();
            self.surroundings.next.inputs = self.outside[n].inputs.val();
            self.first.next = self.recorder[n].record.val();
        }

        self.watchdog.limit.next = self.timeout.val();
        self.watchdog.restart.next = false;
        self.latch.tick.next = self.watchdog.tick.val();
        self.latch.judged.next = (self.none.val())
            .replace_bit(self.judged_channel.q.val().index(), self.judging.q.val());
        self.latch.selected.next = self.selected.val();
        self.latch.commands.next = self.commands.val();
        self.permit.next = self.latch.permit.val();
        self.tripped.next = self.latch.tripped.val();
        self.trip.next = self.latch.trip.val();
        self.status.next = self.latch.status.val();
    }
}
