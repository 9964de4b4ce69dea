//! The basic judge: a run of frames over the VSWR limit or the reflected-power limit trips.
//!
//! Latency 5 clocks from the waves to the verdict; one frame every 2 clocks; 2 multipliers.

use super::comparator::{self, Comparator, LIMITS};
use super::tally::Tally;
use crate::formats::COUNT_BITS;
use crate::primitives::*;
use crate::signals::{Frame, Limits, Thresholds, Verdict};
use crate::squarer::{self, SQUARE_BITS};

/// Clocks from the waves to the verdict.
pub const LATENCY: usize = squarer::FIRST + comparator::LATENCY;

/// The circuit. Times count clocks from the waves.
#[derive(LogicBlock, Default)]
pub struct BasicJudge {
    /// The channels that are armed and have not tripped.
    pub watched: Signal<In, Channels>,
    /// Stores `staged` as the limits of `selected`.
    pub commit: Signal<In, Bit>,
    /// The channel that `commit` is for.
    pub selected: Signal<In, Channel>,
    /// The `LIMIT` registers.
    pub staged: Signal<In, Limits>,
    /// A frame's waves are ready; time 0.
    pub done: Signal<In, Bit>,
    /// The frame, at 0.
    pub frame: Signal<In, Frame>,
    /// Its incident power at 3, and its reflected power at 4.
    pub power: Signal<In, Bits<SQUARE_BITS>>,
    /// The verdict comes in the next clock.
    pub coming: Signal<Out, Bit>,
    /// The frame's channel, with `coming`.
    pub channel: Signal<Out, Channel>,
    /// The verdict, at 5.
    pub verdict: Signal<Out, Verdict>,
    acquitted: Parameter<Verdict>,
    limits: Ram<Limits, 6>,
    limited_channel: Delay<Channel, { LIMITS - 1 }>,
    limited: Strobe<LIMITS>,
    thresholds: Signal<Local, Thresholds>,
    comparator: Comparator,
    counted: Strobe<{ LATENCY - 1 - LIMITS }>,
    counted_channel: Delay<Channel, { LATENCY - LIMITS }>,
    frames: Delay<Bits<COUNT_BITS>, { LATENCY - LIMITS }>,
    judged: Delay<Frame, LATENCY>,
    over_vswr: Signal<Local, Bit>,
    over: Signal<Local, Bit>,
    tally: Tally,
}

impl BasicJudge {
    pub fn new(channels: usize) -> Self {
        Self {
            limits: Ram::new(channels),
            tally: Tally::new(channels),
            ..Self::default()
        }
    }
}

impl Logic for BasicJudge {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("basic_judge: a run of frames over a limit trips.");
        self.limits.write.next = self.commit.val();
        self.limits.write_address.next = self.selected.val();
        self.limits.write_data.next = self.staged.val();
        self.limited_channel.d.next = self.frame.val().channel;
        self.limits.read_address.next = self.limited_channel.q.val();
        self.limited.d.next = self.done.val();
        self.thresholds.next.gamma = self.limits.read_data.val().gamma;
        self.thresholds.next.reflected = self.limits.read_data.val().reflected;
        self.thresholds.next.gate = self.limits.read_data.val().gate;
        self.comparator.start.next = self.limited.q.val();
        self.comparator.thresholds.next = self.thresholds.val();
        self.comparator.power.next = self.power.val();
        self.comparator.unsmoothed.next = self.power.val();

        self.counted.d.next = self.limited.q.val();
        self.counted_channel.d.next = self.limited_channel.q.val();
        self.frames.d.next = self.limits.read_data.val().frames;
        self.judged.d.next = self.frame.val();
        self.coming.next = self.counted.q.val();
        self.channel.next = self.counted_channel.q.val();

        self.over_vswr.next =
            self.comparator.findings.val().mismatched && self.comparator.findings.val().powered;
        self.over.next = self.over_vswr.val() || self.comparator.findings.val().too_strong;
        self.tally.watched.next = self.watched.val();
        self.tally.coming.next = self.counted.q.val();
        self.tally.channel.next = self.counted_channel.q.val();
        self.tally.bad.next = self.over.val();
        self.tally.judged.next = true;
        self.tally.frames.next = self.frames.q.val();
        self.tally.recovery.next = 0.into();

        self.verdict.next = self.acquitted.val();
        self.verdict.next.harmless = !self.over.val();
        self.verdict.next.vswr = self.over_vswr.val() && self.tally.ripe.val();
        self.verdict.next.reflected =
            self.comparator.findings.val().too_strong && self.tally.ripe.val();
        self.verdict.next.clipped = self.judged.q.val().clipped;
        self.verdict.next.no_weights = self.judged.q.val().unweighted;
    }
}
