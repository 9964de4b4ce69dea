//! The interlock: from each frame's waves to a permit pin for its channel, with no firmware.
//!
//! Latency 6 clocks from the waves to the pin; one frame every 2 clocks.

pub mod comparator;
pub mod latch;
pub mod persistence;

use quadprobe_registers::interlock;

use crate::formats::{WAVE_BITS, Wave};
use crate::primitives::*;
use crate::signals::{Commands, InterlockStatus, Limits};
use comparator::{Comparator, LimitsModel};
use latch::{Latch, LatchModel};
use persistence::Persistence;

/// Clocks from the waves to the pin: the comparator and the latch.
pub const LATENCY: usize = comparator::LATENCY + 1;

/// The model, for one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct InterlockModel {
    pub limits: LimitsModel,
    pub latch: LatchModel,
    run: u32,
}

impl InterlockModel {
    /// Obeys a write of `word` to `COMMAND`, but for the limits themselves.
    pub fn command(&mut self, word: u32) {
        if !self.latch.watched() {
            self.run = 0;
        }
        self.latch.command(word);
    }

    /// Judges a frame of a watched channel, and says whether it trips.
    #[inline]
    pub fn judge(&mut self, waves: [Wave; 4], clipped: bool) -> bool {
        let (vswr, reflected) = self.limits.exceeded(waves);
        self.run = if vswr || reflected { self.run + 1 } else { 0 };
        let ripe = self.run >= self.limits.frames;
        let causes = interlock::VSWR.put((vswr && ripe).into())
            | interlock::REFLECTED.put((reflected && ripe).into())
            | interlock::CLIPPED.put(clipped.into());
        self.latch.judge(causes, self.run == 0)
    }
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Interlock {
    pub selected: Signal<In, Channel>,
    pub commands: Signal<In, Commands>,
    pub staged: Signal<In, Limits>,
    pub timeout: Signal<In, Bits<32>>,
    pub done: Signal<In, Bit>,
    pub channel: Signal<In, Channel>,
    pub waves: [Signal<In, Signed<WAVE_BITS>>; 4],
    pub clipped: Signal<In, Bit>,
    pub permit: Signal<Out, Channels>,
    pub tripped: Signal<Out, Channels>,
    /// A clock after a permit fell.
    pub trip: Signal<Out, Bit>,
    pub status: Signal<Out, InterlockStatus>,
    limits: Ram<Limits, 6>,
    limited_channel: Delay<Channel, { comparator::LIMITS - 1 }>,
    comparator: Comparator,
    persistence: Persistence,
    latch: Latch,
    counted: Strobe<{ comparator::LATENCY - 1 }>,
    counted_channel: Delay<Channel, { comparator::LATENCY - 1 }>,
    frames: Delay<Bits<16>, { comparator::LATENCY - comparator::LIMITS }>,
    was_clipped: Delay<Bit, { comparator::LATENCY }>,
    over: Signal<Local, Bit>,
    elapsed: ResetReg<Bits<32>>,
    in_period: Below<32>,
    tick: ResetReg<Bit>,
}

impl Interlock {
    pub fn new(channels: usize) -> Self {
        Self {
            limits: Ram::distributed(channels),
            comparator: Comparator::new(),
            persistence: Persistence::new(channels),
            ..Self::default()
        }
    }
}

impl Logic for Interlock {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("interlock: lowers the permit of a channel whose load goes out of limits.");
        self.limits.write.next = self.commands.val().commit_limits;
        self.limits.write_address.next = self.selected.val();
        self.limits.write_data.next = self.staged.val();
        self.limited_channel.d.next = self.channel.val();
        self.limits.read_address.next = self.limited_channel.q.val();
        self.comparator.done.next = self.done.val();
        self.comparator.limits.next = self.limits.read_data.val();
        for n in 0..4 {
            self.comparator.waves[n].next = self.waves[n].val();
        }

        self.counted.d.next = self.done.val();
        self.counted_channel.d.next = self.channel.val();
        self.frames.d.next = self.limits.read_data.val().frames;
        self.was_clipped.d.next = self.clipped.val();
        self.over.next = self.comparator.over_vswr.val() || self.comparator.over_reflected.val();
        self.persistence.watched.next = self.latch.watched.val();
        self.persistence.done.next = self.counted.q.val();
        self.persistence.channel.next = self.counted_channel.q.val();
        self.persistence.over.next = self.over.val();
        self.persistence.frames.next = self.frames.q.val();

        self.latch.judged.next = self.persistence.judged.val();
        self.latch.verdict.next.harmless = !self.over.val();
        self.latch.verdict.next.vswr =
            self.comparator.over_vswr.val() && self.persistence.ripe.val();
        self.latch.verdict.next.reflected =
            self.comparator.over_reflected.val() && self.persistence.ripe.val();
        self.latch.verdict.next.clipped = self.was_clipped.q.val();

        self.in_period.a.next = self.elapsed.q.val();
        self.in_period.b.next = self.timeout.val();
        self.tick.d.next = !self.in_period.below.val();
        if self.in_period.below.val() {
            self.elapsed.d.next = self.elapsed.q.val() + 1;
        } else {
            self.elapsed.d.next = 0.into();
        }

        self.latch.selected.next = self.selected.val();
        self.latch.commands.next = self.commands.val();
        self.latch.tick.next = self.tick.q.val();
        self.permit.next = self.latch.permit.val();
        self.tripped.next = self.latch.tripped.val();
        self.trip.next = self.latch.trip.val();
        self.status.next = self.latch.status.val();
    }
}
