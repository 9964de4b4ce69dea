//! Self-check: four probes that fit no standing wave cannot be trusted.
//!
//! A frame whose two waves together reach the gate fails if its residual power is over the limit's
//! share of theirs. A failing frame adds 1 to a count and a passing one takes 1 off; it trips at
//! `SELF_CHECK_FRAMES`. Latency 3 clocks; one frame every 2 clocks; 2 multipliers.

use quadprobe_registers::SELF_CHECK_FRAMES;

use super::comparator::{self, Comparator};
use super::limits::LimitsModel;
use super::tally::{Tally, TallyModel};
use crate::formats::{COUNT_BITS, GAMMA_LIMIT_BITS};
use crate::primitives::*;
use crate::squarer::SQUARE_BITS;

/// Clocks from the powers to the answers.
pub const LATENCY: usize = 1 + comparator::LATENCY;

/// The model, for one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct SelfCheckModel(TallyModel);

impl SelfCheckModel {
    /// Takes a frame's powers, and says whether it fails, and whether it trips.
    #[inline]
    pub fn push(&mut self, total: u64, residual: u64, limits: &LimitsModel) -> (bool, bool) {
        let judged = limits.check != 0 && total >= u64::from(limits.gate);
        let fails = judged && comparator::exceeds(total, residual, limits.check);
        (fails, self.0.add(fails, judged, SELF_CHECK_FRAMES, 1))
    }
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct SelfCheck {
    /// The channels that are armed and have not tripped.
    pub watched: Signal<In, Channels>,
    /// The inputs below are those of a frame.
    pub done: Signal<In, Bit>,
    /// The frame's channel.
    pub channel: Signal<In, Channel>,
    /// The power of both waves.
    pub total: Signal<In, Bits<SQUARE_BITS>>,
    /// The residual power.
    pub residual: Signal<In, Bits<SQUARE_BITS>>,
    /// The frame's `LIMIT_CHECK`.
    pub limit: Signal<In, Bits<GAMMA_LIMIT_BITS>>,
    /// The frame's `LIMIT_GATE`.
    pub gate: Signal<In, Bits<32>>,
    /// The frame is over the limit; 3 clocks after `done`.
    pub fails: Signal<Out, Bit>,
    /// The frame trips; level with `fails`.
    pub trips: Signal<Out, Bit>,
    frames: Parameter<Bits<COUNT_BITS>>,
    held_residual: Reg<Bits<SQUARE_BITS>>,
    power: Reg<Bits<SQUARE_BITS>>,
    comparator: Comparator,
    enabled: Delay<Bit, LATENCY>,
    coming: Strobe<{ LATENCY - 1 }>,
    coming_channel: Delay<Channel, { LATENCY - 1 }>,
    judged: Signal<Local, Bit>,
    bad: Signal<Local, Bit>,
    tally: Tally,
}

impl SelfCheck {
    pub fn new(channels: usize) -> Self {
        Self {
            frames: Parameter::new(SELF_CHECK_FRAMES.to_bits()),
            tally: Tally::new(channels),
            ..Self::default()
        }
    }
}

impl Logic for SelfCheck {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("self_check: finds probes that fit no standing wave.");
        self.held_residual.d.next = self.residual.val();
        if self.done.val() {
            self.power.d.next = self.total.val();
        } else {
            self.power.d.next = self.held_residual.q.val();
        }
        self.comparator.start.next = self.done.val();
        self.comparator.thresholds.next.gamma = self.limit.val();
        self.comparator.thresholds.next.gate = self.gate.val();
        self.comparator.thresholds.next.reflected = 0.into();
        self.comparator.power.next = self.power.q.val();
        self.comparator.unsmoothed.next = 0.into();
        self.enabled.d.next = self.limit.val().any();
        self.coming.d.next = self.done.val();
        self.coming_channel.d.next = self.channel.val();

        self.judged.next = self.enabled.q.val() && self.comparator.findings.val().source_on;
        self.bad.next = self.judged.val() && self.comparator.findings.val().mismatched;
        self.tally.watched.next = self.watched.val();
        self.tally.coming.next = self.coming.q.val();
        self.tally.channel.next = self.coming_channel.q.val();
        self.tally.bad.next = self.bad.val();
        self.tally.judged.next = self.judged.val();
        self.tally.frames.next = self.frames.val();
        self.tally.recovery.next = 1.into();
        self.fails.next = self.bad.val();
        self.trips.next = self.bad.val() && self.tally.ripe.val();
    }
}
