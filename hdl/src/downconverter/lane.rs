//! One input of the down-converter: the two weighted sums of each frame, and whether it clipped.
//!
//! In: a 16-bit sample and its two 18-bit taps a clock. Out: two exact 42-bit sums, each of which
//! starts from the low bits of the one before; cannot overflow. Latency 4 clocks; 2 multipliers.

use super::cells::Product;
use super::taps::{PRODUCT_BITS, SUM_BITS, TAP_BITS};
use crate::formats::SAMPLE_BITS;
use crate::intake::clip::{self, ClipDetector};
use crate::primitives::*;

/// Clocks from a frame's last sample to its sums.
pub const LATENCY: usize = 4;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Lane {
    /// There is a sample.
    pub valid: Signal<In, Bit>,
    /// It is the first of its frame.
    pub first: Signal<In, Bit>,
    /// The sample.
    pub sample: Signal<In, Signed<SAMPLE_BITS>>,
    /// Its factors into I and into Q.
    pub taps: [Signal<In, Signed<TAP_BITS>>; 2],
    /// The bits of a sum that the output drops, and that the next frame starts from.
    pub carried: Signal<In, Bits<SUM_BITS>>,
    /// Empties the sums.
    pub clear: Signal<In, Bit>,
    /// The magnitude of a clipped sample.
    pub clip_level: Signal<In, Bits<15>>,
    /// I and Q of the frame so far.
    pub sums: [Signal<Out, Bits<SUM_BITS>>; 2],
    /// A sample of the frame so far has clipped.
    pub clipped: Signal<Out, Bit>,
    products: [Product; 2],
    terms: [Reg<Signed<PRODUCT_BITS>>; 2],
    summing: Strobe<{ LATENCY - 1 }>,
    starting: Delay<Bit, { LATENCY - 1 }>,
    bases: [Signal<Local, Bits<SUM_BITS>>; 2],
    totals: [Reg<Bits<SUM_BITS>>; 2],
    detector: ClipDetector,
    has_clipped: Delay<Bit, { LATENCY - clip::LATENCY }>,
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("downconverter_lane: I and Q of one input, as weighted sums of a frame.");
        self.summing.d.next = self.valid.val();
        self.starting.d.next = self.first.val();
        for n in 0..2 {
            self.products[n].tap.next = self.taps[n].val();
            self.products[n].sample.next = self.sample.val();
            self.terms[n].d.next = self.products[n].product.val();
            if self.starting.q.val() {
                self.bases[n].next = self.totals[n].q.val() & self.carried.val();
            } else {
                self.bases[n].next = self.totals[n].q.val();
            }
            if self.clear.val() {
                self.totals[n].d.next = 0.into();
            } else if self.summing.q.val() {
                self.totals[n].d.next = self.bases[n].val()
                    + unsigned_cast::<SUM_BITS>(signed_bit_cast(self.terms[n].q.val()));
            }
            self.sums[n].next = self.totals[n].q.val();
        }

        self.detector.valid.next = self.valid.val();
        self.detector.slot.next.i = unsigned_cast(self.sample.val());
        self.detector.slot.next.q = 0.into();
        self.detector.slot.next.probe = bit_cast::<2, 1>((!self.first.val()).into());
        self.detector.level.next = self.clip_level.val();
        self.has_clipped.d.next = self.detector.clipped.val();
        self.clipped.next = self.has_clipped.q.val();
    }
}
