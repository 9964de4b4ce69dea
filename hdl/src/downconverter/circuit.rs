//! Down-converter: `z = Σ tap[k]·x[k] / 2^(9 + SHIFT)` over each frame of 2 to 256 real samples.
//!
//! In: a beat a clock, which holds one 16-bit sample of each of two inputs. Out: two beats a frame,
//! one for each input, as the core takes them.
//!
//! The sums are exact. An output is rounded down and its remainder is carried into the next frame,
//! so each is off by less than one count, and so is the total of any run of them. An output that
//! does not fit saturates. A sample at CLIP_LEVEL drives I of its input to full scale for that
//! frame. The core reads both as clipping.
//!
//! Latency 11 clocks from a frame's last sample to its last beat; 2 multipliers an input.
//! s_axis_tready falls only while seven or more frames wait to be taken, so no frame is lost.

use quadprobe_registers::downconverter::LEAST_SHIFT;

use super::lane::{self, Lane};
use super::registers::Registers;
use super::scaler::{self, Scaler};
use super::taps::{SUM_BITS, TAP_BITS, Taps};
use crate::axi::RegisterBus;
use crate::formats::SAMPLE_BITS;
use crate::primitives::*;

/// Clocks that a sample waits for its taps.
const FETCH: usize = 2;
/// Clocks from the edge that takes a frame's last sample to the one that can take its last beat.
/// The second input runs a clock behind the first, so that both can share the scalers.
pub const LATENCY: usize = FETCH + 1 + lane::LATENCY + scaler::LATENCY + 1;
/// Beats that can wait: seven frames, and one that ends while `s_axis_tready` falls.
const QUEUE_BEATS: usize = 16;

/// AXI4-Stream slave for real samples.
#[derive(LogicInterface, Clone, Debug, Default)]
pub struct RowStream {
    /// One signed sample of each input. The first input, forward or V, is in the low half.
    pub tdata: Signal<In, Bits<32>>,
    /// There is a beat.
    pub tvalid: Signal<In, Bit>,
    /// High from the second clock after reset, unless the output is held up.
    pub tready: Signal<Out, Bit>,
}

/// AXI4-Stream master for frames.
#[derive(LogicInterface, Clone, Debug, Default)]
pub struct FrameStream {
    /// {Q, I} of the first input, and then of the second.
    pub tdata: Signal<Out, Bits<32>>,
    /// There is a beat.
    pub tvalid: Signal<Out, Bit>,
    /// The beat is taken.
    pub tready: Signal<In, Bit>,
    /// The beat is the second of its frame.
    pub tlast: Signal<Out, Bit>,
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Downconverter {
    /// Real samples.
    pub s_axis: RowStream,
    /// Frames.
    pub m_axis: FrameStream,
    /// The registers.
    pub s_axil: RegisterBus,
    registers: Registers,
    ready: ResetReg<Bit>,
    taking: Signal<Local, Bit>,
    /// The next sample's place in its frame.
    place: ResetReg<Bits<8>>,
    ending: Signal<Local, Bit>,
    /// Clocks until the arithmetic is empty, once conversion has stopped.
    draining: ResetReg<Bits<4>>,
    latency: Parameter<Bits<4>>,
    drained: ResetReg<Bit>,
    /// The bits of a sum that an output keeps at the least shift.
    kept: Parameter<Bits<SUM_BITS>>,
    carried: Reg<Bits<SUM_BITS>>,
    fetched_valid: Strobe<FETCH>,
    fetched_first: Delay<Bit, FETCH>,
    fetched_row: Delay<Bits<32>, FETCH>,
    late_valid: Strobe<1>,
    late_first: Reg<Bit>,
    late_sample: Reg<Bits<SAMPLE_BITS>>,
    late_taps: [Reg<Signed<TAP_BITS>>; 2],
    lanes: [Lane; 2],
    ended: Strobe<1>,
    first_summed: Strobe<{ FETCH + lane::LATENCY - 1 }>,
    second_summed: Strobe<1>,
    scalers: [Scaler; 2],
    scaled: Strobe<{ scaler::LATENCY }>,
    queue: Fifo<Bits<32>>,
    sending: Signal<Local, Bit>,
    at_second: ResetReg<Bit>,
    /// Frames that have ended and have not been sent.
    owed: ResetReg<Bits<4>>,
}

impl Downconverter {
    /// With `built_in` taps, it converts from reset and needs no bus master.
    pub fn new(built_in: Option<&Taps>) -> Self {
        Self {
            registers: Registers::new(built_in),
            kept: Parameter::new(!Bits::default() << LEAST_SHIFT as u64),
            latency: LATENCY.into(),
            drained: ResetReg::new(true),
            queue: Fifo::new(QUEUE_BEATS),
            ..Self::default()
        }
    }
}

impl Logic for Downconverter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("downconverter: real samples of two inputs to frames of I and Q.");
        RegisterBus::link(&mut self.s_axil, &mut self.registers.s_axil);
        if self.registers.enable.val() {
            self.draining.d.next = self.latency.val();
        } else if self.draining.q.val().any() {
            self.draining.d.next = self.draining.q.val() - 1;
        }
        self.drained.d.next = !self.registers.enable.val() && self.draining.q.val() == 0;
        self.registers.drained.next = self.drained.q.val();
        self.carried.d.next = !(self.kept.val() << self.registers.shift.val());

        self.s_axis.tready.next = self.ready.q.val();
        self.taking.next =
            self.s_axis.tvalid.val() && self.ready.q.val() && self.registers.enable.val();
        self.ending.next = self.taking.val() && self.place.q.val() == self.registers.last.val();
        if self.ending.val() || !self.registers.enable.val() {
            self.place.d.next = 0.into();
        } else if self.taking.val() {
            self.place.d.next = self.place.q.val() + 1;
        }
        self.registers.place.next = self.place.q.val();
        self.fetched_valid.d.next = self.taking.val();
        self.fetched_first.d.next = self.place.q.val() == 0;
        self.fetched_row.d.next = self.s_axis.tdata.val();
        self.late_valid.d.next = self.fetched_valid.q.val();
        self.late_first.d.next = self.fetched_first.q.val();
        self.late_sample.d.next = self.fetched_row.q.val().get_bits::<SAMPLE_BITS>(16);

        self.lanes[0].valid.next = self.fetched_valid.q.val();
        self.lanes[0].first.next = self.fetched_first.q.val();
        self.lanes[0].sample.next =
            signed_cast(self.fetched_row.q.val().get_bits::<SAMPLE_BITS>(0));
        self.lanes[1].valid.next = self.late_valid.q.val();
        self.lanes[1].first.next = self.late_first.q.val();
        self.lanes[1].sample.next = signed_cast(self.late_sample.q.val());
        for input in 0..2 {
            self.lanes[input].carried.next = self.carried.q.val();
            self.lanes[input].clear.next = self.drained.q.val();
            self.lanes[input].clip_level.next = self.registers.clip_level.val();
        }

        self.ended.d.next = self.ending.val();
        self.first_summed.d.next = self.ended.q.val();
        self.second_summed.d.next = self.first_summed.q.val();
        for part in 0..2 {
            self.late_taps[part].d.next = self.registers.taps[part].val();
            self.lanes[0].taps[part].next = self.registers.taps[part].val();
            self.lanes[1].taps[part].next = self.late_taps[part].q.val();
            self.scalers[part].shift.next = self.registers.shift.val();
            if self.second_summed.q.val() {
                self.scalers[part].sum.next = self.lanes[1].sums[part].val();
            } else {
                self.scalers[part].sum.next = self.lanes[0].sums[part].val();
            }
        }
        self.scalers[0].force_full.next = self.second_summed.q.val() && self.lanes[1].clipped.val()
            || !self.second_summed.q.val() && self.lanes[0].clipped.val();
        self.scalers[1].force_full.next = false;
        self.scaled.d.next = self.first_summed.q.val() || self.second_summed.q.val();

        self.queue.push.next = self.scaled.q.val();
        self.queue.tail.next =
            bits_word(self.scalers[1].sample.val()) << 16 | bits_word(self.scalers[0].sample.val());
        self.sending.next = !self.queue.empty.val() && self.m_axis.tready.val();
        self.queue.pop.next = self.sending.val();
        self.at_second.d.next = self.at_second.q.val() ^ self.sending.val();
        self.m_axis.tvalid.next = !self.queue.empty.val();
        self.m_axis.tdata.next = self.queue.head.val();
        self.m_axis.tlast.next = self.at_second.q.val();

        if self.ended.q.val() && !(self.sending.val() && self.at_second.q.val()) {
            self.owed.d.next = self.owed.q.val() + 1;
        } else if !self.ended.q.val() && self.sending.val() && self.at_second.q.val() {
            self.owed.d.next = self.owed.q.val() - 1;
        }
        self.ready.d.next = self.owed.q.val() < 7;
    }
}
