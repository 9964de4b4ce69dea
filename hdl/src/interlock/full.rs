//! The full judge: smoothing, blanking, leaky counts, and the checks that the core can see.
//!
//! With its extra limits at zero it gives the verdicts of the basic judge, 3 clocks later. Latency
//! 8 clocks from the waves to the verdict; one frame every 2 clocks; 2 multipliers, and 2 more for
//! the self-check.

use super::blanking::Blanking;
use super::comparator::{self, Comparator};
use super::self_check::{self, SelfCheck};
use super::smoother::{self, Smoother};
use super::stuck::Stuck;
use super::tally::Tally;
use crate::primitives::*;
use crate::signals::{ExtraLimits, Findings, Frame, Limits, Verdict};
use crate::squarer::{self, SQUARE_BITS};

/// When the comparator has its findings.
const FINDINGS: usize = squarer::FIRST + smoother::LATENCY + comparator::LATENCY;
/// Clocks from the waves to the verdict.
pub const LATENCY: usize = FINDINGS + 1;

const _: () = assert!(LATENCY == squarer::TOTAL + self_check::LATENCY);

/// The circuit. Times count clocks from the waves, and index the arrays: element n is at n + 1.
/// A frame's limits are read once, so that a commit changes them together.
#[derive(LogicBlock, Default)]
pub struct FullJudge {
    /// The channels that are armed and have not tripped.
    pub watched: Signal<In, Channels>,
    /// Stores `staged` and `staged_extra` as the limits of `selected`.
    pub commit: Signal<In, Bit>,
    /// The channel that `commit` is for.
    pub selected: Signal<In, Channel>,
    /// The `LIMIT` registers of every interlock.
    pub staged: Signal<In, Limits>,
    /// The other `LIMIT` registers.
    pub staged_extra: Signal<In, ExtraLimits>,
    /// A frame's waves are ready; time 0.
    pub done: Signal<In, Bit>,
    /// The frame, at 0.
    pub frame: Signal<In, Frame>,
    /// Its incident power at 3, and its reflected power at 4.
    pub power: Signal<In, Bits<SQUARE_BITS>>,
    /// The sum of both, at 5.
    pub total: Signal<In, Bits<SQUARE_BITS>>,
    /// Its residual power, at 5.
    pub residual: Signal<In, Bits<SQUARE_BITS>>,
    /// The verdict comes in the next clock.
    pub coming: Signal<Out, Bit>,
    /// The frame's channel, with `coming`.
    pub channel: Signal<Out, Channel>,
    /// The verdict, at 8.
    pub verdict: Signal<Out, Verdict>,
    valid: [Strobe<1>; LATENCY - 1],
    frames: [Reg<Frame>; LATENCY],
    limits3: Ram<Limits, 6>,
    extra3: Ram<ExtraLimits, 6>,
    limits4: Reg<Limits>,
    limits5: Reg<Limits>,
    limits8: Delay<Limits, 3>,
    extra5: Delay<ExtraLimits, 2>,
    extra7: Delay<ExtraLimits, 2>,
    extra8: Reg<ExtraLimits>,
    smoother: Smoother,
    unsmoothed: Delay<Bits<SQUARE_BITS>, { smoother::LATENCY }>,
    comparator: Comparator,
    blanking: Blanking,
    findings8: Reg<Findings>,
    judged8: Reg<Bit>,
    shared8: Reg<Bit>,
    over_vswr: Signal<Local, Bit>,
    over: Signal<Local, Bit>,
    /// The count of `LIMIT_FRAMES`, and that of `LIMIT_REFLECTED_FRAMES`.
    tallies: [Tally; 2],
    stuck: Stuck,
    check: Vec<SelfCheck>,
}

impl FullJudge {
    pub fn new(channels: usize, self_check: bool) -> Self {
        Self {
            limits3: Ram::new(channels),
            extra3: Ram::new(channels),
            smoother: Smoother::new(channels),
            blanking: Blanking::new(channels),
            tallies: std::array::from_fn(|_| Tally::new(channels)),
            stuck: Stuck::new(channels),
            check: optional(self_check, || SelfCheck::new(channels)),
            ..Self::default()
        }
    }
}

impl Logic for FullJudge {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("full_judge: the verdict on each frame of a pulsed or modulated source.");
        self.valid[0].d.next = self.done.val();
        for n in 1..7 {
            self.valid[n].d.next = self.valid[n - 1].q.val();
        }
        self.frames[0].d.next = self.frame.val();
        for n in 1..8 {
            self.frames[n].d.next = self.frames[n - 1].q.val();
        }
        self.coming.next = self.valid[6].q.val();
        self.channel.next = self.frames[6].q.val().channel;

        self.limits3.write.next = self.commit.val();
        self.limits3.write_address.next = self.selected.val();
        self.limits3.write_data.next = self.staged.val();
        self.limits3.read_address.next = self.frames[1].q.val().channel;
        self.extra3.write.next = self.commit.val();
        self.extra3.write_address.next = self.selected.val();
        self.extra3.write_data.next = self.staged_extra.val();
        self.extra3.read_address.next = self.frames[1].q.val().channel;
        self.limits4.d.next = self.limits3.read_data.val();
        self.limits5.d.next = self.limits4.q.val();
        self.limits8.d.next = self.limits5.q.val();
        self.extra5.d.next = self.extra3.read_data.val();
        self.extra7.d.next = self.extra5.q.val();
        self.extra8.d.next = self.extra7.q.val();

        self.smoother.watched.next = self.watched.val();
        self.smoother.first.next = self.valid[2].q.val();
        self.smoother.channel.next = self.frames[2].q.val().channel;
        self.smoother.shift.next = self.extra3.read_data.val().smoothing;
        self.smoother.power.next = self.power.val();
        self.unsmoothed.d.next = self.power.val();
        self.comparator.start.next = self.valid[3].q.val();
        self.comparator.thresholds.next.gamma = self.limits4.q.val().gamma;
        self.comparator.thresholds.next.reflected = self.limits4.q.val().reflected;
        self.comparator.thresholds.next.gate = self.limits4.q.val().gate;
        self.comparator.power.next = self.smoother.smoothed.val();
        self.comparator.unsmoothed.next = self.unsmoothed.q.val();

        self.blanking.watched.next = self.watched.val();
        self.blanking.coming.next = self.valid[5].q.val();
        self.blanking.channel.next = self.frames[5].q.val().channel;
        self.blanking.findings.next = self.comparator.findings.val();
        self.blanking.frames.next = self.extra7.q.val().blanking;
        self.findings8.d.next = self.comparator.findings.val();
        self.judged8.d.next = self.blanking.judged.val();
        self.shared8.d.next = self.extra7.q.val().reflected_frames == 0;

        self.over_vswr.next = self.judged8.q.val() && self.findings8.q.val().mismatched;
        for n in 0..2 {
            self.tallies[n].watched.next = self.watched.val();
            self.tallies[n].coming.next = self.valid[6].q.val();
            self.tallies[n].channel.next = self.frames[6].q.val().channel;
            self.tallies[n].recovery.next = self.extra8.q.val().recovery;
        }
        self.tallies[0].bad.next =
            self.over_vswr.val() || self.shared8.q.val() && self.findings8.q.val().too_strong;
        self.tallies[0].judged.next = self.judged8.q.val();
        self.tallies[0].frames.next = self.limits8.q.val().frames;
        self.tallies[1].bad.next = !self.shared8.q.val() && self.findings8.q.val().too_strong;
        self.tallies[1].judged.next = true;
        self.tallies[1].frames.next = self.extra8.q.val().reflected_frames;

        self.stuck.watched.next = self.watched.val();
        self.stuck.coming.next = self.valid[6].q.val();
        self.stuck.channel.next = self.frames[6].q.val().channel;
        self.stuck.same.next = self.frames[6].q.val().repeats;
        self.stuck.frames.next = self.extra7.q.val().stuck;

        // Blanking spares a frame the count, but does not make it a reason to permit.
        self.over.next = self.findings8.q.val().mismatched && self.findings8.q.val().powered
            || self.findings8.q.val().too_strong;
        self.verdict.next.harmless = !self.over.val() && self.stuck.alive.val();
        self.verdict.next.vswr = self.over_vswr.val() && self.tallies[0].ripe.val();
        self.verdict.next.reflected = self.findings8.q.val().too_strong
            && (self.shared8.q.val() && self.tallies[0].ripe.val()
                || !self.shared8.q.val() && self.tallies[1].ripe.val());
        self.verdict.next.clipped = self.frames[7].q.val().clipped;
        self.verdict.next.stuck = self.stuck.trips.val();
        self.verdict.next.self_check = false;
        self.verdict.next.no_weights = self.frames[7].q.val().unweighted
            || self.frames[7].q.val().unchecked && self.extra8.q.val().check.any();

        for n in 0..self.check.len() {
            self.check[n].watched.next = self.watched.val();
            self.check[n].done.next = self.valid[4].q.val();
            self.check[n].channel.next = self.frames[4].q.val().channel;
            self.check[n].total.next = self.total.val();
            self.check[n].residual.next = self.residual.val();
            self.check[n].limit.next = self.extra5.q.val().check;
            self.check[n].gate.next = self.limits5.q.val().gate;
            self.verdict.next.self_check = self.check[n].trips.val();
            if self.check[n].fails.val() {
                self.verdict.next.harmless = false;
            }
        }
    }
}
