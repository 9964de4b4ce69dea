//! Moment sums: the result of the power path.
//!
//! The sums are exact and cannot overflow. If a power's sum does not fit 63 bits, all four are
//! divided by 2²⁰, rounded down, and the header says so; the cross product never exceeds the larger
//! power. Latency 2 clocks; one frame every 2 clocks.

use quadprobe_registers::SCALED_SHIFT;

use super::products::MOMENT_BITS;
use crate::accumulator::{self, Accumulator};
use crate::formats::FRAMES_BITS;
use crate::packer::Packer;
use crate::primitives::*;
use crate::signals::{RecordBits, Window};

const SUM_BITS: usize = MOMENT_BITS + FRAMES_BITS;
/// The bits of a sum that a value with its sign has no room for.
const OVER_BITS: usize = SUM_BITS - 63;

/// The model, for one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct MomentSumsModel([i128; 4]);

impl MomentSumsModel {
    /// Adds a frame's products, from zero if it is the `first` of its window.
    #[inline]
    pub fn add(&mut self, first: bool, products: [i64; 4]) {
        if first {
            self.0 = [0; 4];
        }
        for (sum, product) in self.0.iter_mut().zip(products) {
            *sum += i128::from(product);
        }
    }

    /// The result's values, and whether they are scaled.
    #[inline]
    pub fn values(&self) -> ([i64; 4], bool) {
        let scaled = self.0[0].max(self.0[1]) > i128::from(i64::MAX);
        let shift = if scaled { SCALED_SHIFT } else { 0 };
        (self.0.map(|sum| (sum >> shift) as i64), scaled)
    }
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct MomentSums {
    /// The path takes this frame.
    pub done: Signal<In, Bit>,
    /// The frame's place in its window.
    pub window: Signal<In, Window>,
    /// The frame's products.
    pub moments: [Signal<In, Signed<MOMENT_BITS>>; 4],
    /// A window has closed, 2 clocks after `done`.
    pub valid: Signal<Out, Bit>,
    /// Its result.
    pub record: Signal<Out, RecordBits>,
    scaled_shift: Parameter<Bits<8>>,
    sums: [Accumulator<MOMENT_BITS, SUM_BITS>; 4],
    closing: Strobe<{ accumulator::LATENCY }>,
    closed: Delay<Window, { accumulator::LATENCY }>,
    powers: Signal<Local, Bits<SUM_BITS>>,
    scaled: Signal<Local, Bit>,
    packer: Packer,
}

impl MomentSums {
    pub fn new(channels: usize) -> Self {
        Self {
            scaled_shift: SCALED_SHIFT.into(),
            sums: std::array::from_fn(|_| Accumulator::new(channels)),
            ..Self::default()
        }
    }
}

impl Logic for MomentSums {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("moment_sums: sums the products of the waves over each window.");
        self.powers.next =
            unsigned_cast(self.sums[0].sum.val()) | unsigned_cast(self.sums[1].sum.val());
        self.scaled.next = self.powers.val().get_bits::<OVER_BITS>(63).any();
        for n in 0..4 {
            self.sums[n].valid.next = self.done.val();
            self.sums[n].channel.next = self.window.val().channel;
            self.sums[n].first.next = self.window.val().first;
            self.sums[n].value.next = self.moments[n].val();
            if self.scaled.val() {
                self.packer.values[n].next =
                    (self.sums[n].sum.val()).get_bits::<64>(self.scaled_shift.val().index());
            } else {
                self.packer.values[n].next = self.sums[n].sum.val().get_bits::<64>(0);
            }
        }
        self.closing.d.next = self.done.val() && self.window.val().close;
        self.closed.d.next = self.window.val();
        self.packer.window.next = self.closed.q.val();
        self.packer.window.next.rescaled = self.scaled.val();
        self.valid.next = self.closing.q.val();
        self.record.next = self.packer.record.val();
    }
}
