//! The phase path: the sums of ψ2 − ψ0 − π/2 and ψ3 − ψ1 − π/2, and of U0 + U2 and U1 + U3.
//!
//! ψn is the angle of probe n's sample, and Un its power.
//!
//! In: one sample a clock, and each frame's window and powers. Out: a result for each closing
//! frame. The angles carry the CORDIC's error; the differences and the sums are exact and cannot
//! overflow. Latency 21 clocks from a frame's last sample; no multiplier.

use super::cordic::{self, ANGLE_BITS, Angle, Cordic};
use crate::accumulator::{self, Accumulator};
use crate::formats::{FRAMES_BITS, Iq, POWER_BITS};
use crate::packer::Packer;
use crate::power::{self, power};
use crate::primitives::*;
use crate::signals::{RecordBits, Slot, Window};

/// Clocks from a frame's last sample to its result.
pub const LATENCY: usize = DIFFERENCE_LATENCY + accumulator::LATENCY;
const DIFFERENCE_LATENCY: usize = cordic::LATENCY + 1;
/// Bits of two powers' sum, with a sign.
const PAIR_BITS: usize = POWER_BITS + 2;

/// The model: what one frame adds to the four sums.
#[inline]
pub fn values(frame: &[Iq; 4]) -> [i64; 4] {
    const QUARTER_TURN: Angle = Angle::lit("0.25");
    let angles = cordic::angles(frame);
    let difference = |n: usize| cordic::wrap(angles[n + 2] - angles[n] - QUARTER_TURN).to_bits();
    let level = |n: usize| i64::from(power(frame[n]).to_bits());
    [
        difference(0).into(),
        difference(1).into(),
        level(0) + level(2),
        level(1) + level(3),
    ]
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct PhasePath {
    /// `slot` is a sample, of a good frame or not.
    pub valid: Signal<In, Bit>,
    /// The sample and its probe.
    pub slot: Signal<In, Slot>,
    /// `slot` is the last sample of a good frame, which `window` describes.
    pub done: Signal<In, Bit>,
    /// The frame's channel and its place in the averaging window; read with `done`.
    pub window: Signal<In, Window>,
    /// The power of the probe with this number (UQ2.30), 4 clocks after `done`.
    pub powers: [Signal<In, Bits<POWER_BITS>>; 4],
    /// High for one clock: `record` is a result.
    pub valid_record: Signal<Out, Bit>,
    /// The sums of the window that has just closed.
    pub record: Signal<Out, RecordBits>,
    cordic: Cordic,
    angle_valid: Strobe<{ cordic::LATENCY }>,
    /// ψ(n−1), and ψ(n−2) + π/2.
    earlier: [Reg<Bits<ANGLE_BITS>>; 2],
    /// ψn − ψ(n−2) − π/2 for the last two samples, oldest first.
    differences: [Reg<Bits<ANGLE_BITS>>; 2],
    quarter_turn: Parameter<Bits<ANGLE_BITS>>,
    pairs: [Delay<Signed<PAIR_BITS>, { DIFFERENCE_LATENCY - power::LATENCY }>; 2],
    summing: Strobe<DIFFERENCE_LATENCY>,
    summing_window: Delay<Window, DIFFERENCE_LATENCY>,
    angle_sums: [Accumulator<ANGLE_BITS, { ANGLE_BITS + FRAMES_BITS }>; 2],
    power_sums: [Accumulator<PAIR_BITS, { PAIR_BITS + FRAMES_BITS }>; 2],
    channel: Signal<Local, Channel>,
    first: Signal<Local, Bit>,
    closed: Strobe<{ accumulator::LATENCY }>,
    closed_window: Delay<Window, { accumulator::LATENCY }>,
    packer: Packer,
}

impl PhasePath {
    pub fn new(channels: usize) -> Self {
        Self {
            quarter_turn: (1 << (ANGLE_BITS - 2)).into(),
            angle_sums: std::array::from_fn(|_| Accumulator::new(channels)),
            power_sums: std::array::from_fn(|_| Accumulator::new(channels)),
            ..Self::default()
        }
    }
}

impl Logic for PhasePath {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("phase_path: sums the phase differences and the powers of opposite probes.");
        self.cordic.i.next = signed_cast(self.slot.val().i);
        self.cordic.q.next = signed_cast(self.slot.val().q);
        self.angle_valid.d.next = self.valid.val();
        if self.angle_valid.q.val() {
            self.earlier[0].d.next = unsigned_cast(self.cordic.angle.val());
            self.earlier[1].d.next = self.earlier[0].q.val() + self.quarter_turn.val();
            self.differences[0].d.next = self.differences[1].q.val();
            self.differences[1].d.next =
                unsigned_cast(self.cordic.angle.val()) - self.earlier[1].q.val();
        }
        self.pairs[0].d.next = signed_cast(
            bit_cast::<PAIR_BITS, POWER_BITS>(self.powers[0].val())
                + bit_cast::<PAIR_BITS, POWER_BITS>(self.powers[2].val()),
        );
        self.pairs[1].d.next = signed_cast(
            bit_cast::<PAIR_BITS, POWER_BITS>(self.powers[1].val())
                + bit_cast::<PAIR_BITS, POWER_BITS>(self.powers[3].val()),
        );

        self.summing.d.next = self.done.val();
        self.summing_window.d.next = self.window.val();
        self.channel.next = self.summing_window.q.val().channel;
        self.first.next = self.summing_window.q.val().first;
        for n in 0..2 {
            self.angle_sums[n].valid.next = self.summing.q.val();
            self.angle_sums[n].channel.next = self.channel.val();
            self.angle_sums[n].first.next = self.first.val();
            self.angle_sums[n].value.next = signed_cast(self.differences[n].q.val());
            self.packer.values[n].next = signed_bit_cast(self.angle_sums[n].sum.val());
            self.power_sums[n].valid.next = self.summing.q.val();
            self.power_sums[n].channel.next = self.channel.val();
            self.power_sums[n].first.next = self.first.val();
            self.power_sums[n].value.next = self.pairs[n].q.val();
            self.packer.values[n + 2].next = signed_bit_cast(self.power_sums[n].sum.val());
        }

        self.closed.d.next = self.summing.q.val() && self.summing_window.q.val().close;
        self.closed_window.d.next = self.summing_window.q.val();
        self.packer.window.next = self.closed_window.q.val();
        self.valid_record.next = self.closed.q.val();
        self.record.next = self.packer.record.val();
    }
}
