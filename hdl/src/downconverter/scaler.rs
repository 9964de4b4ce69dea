//! From a frame's sum to a sample: `sum / 2^(9 + shift)`, rounded down.
//!
//! In: 42 bits a clock. Out: 16 bits, which saturate at −32768 and 32767. Latency 3 clocks.

use quadprobe_registers::downconverter::LEAST_SHIFT;

use super::taps::SUM_BITS;
use crate::formats::SAMPLE_BITS;
use crate::primitives::*;

/// Clocks from a sum to its sample.
pub const LATENCY: usize = 3;
/// What is left of a sum at the least shift.
const UPPER_BITS: usize = SUM_BITS - LEAST_SHIFT;
/// A sample, and the bits that the shift by 0 to 3 may still bring in.
const COARSE_BITS: usize = SAMPLE_BITS + 3;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Scaler {
    /// The sum, signed.
    pub sum: Signal<In, Bits<SUM_BITS>>,
    /// Gives full scale, with the sum's sign.
    pub force_full: Signal<In, Bit>,
    /// `FRAME.SHIFT`, which holds still.
    pub shift: Signal<In, Bits<4>>,
    /// The sample.
    pub sample: Signal<Out, Bits<SAMPLE_BITS>>,
    upper: Reg<Bits<UPPER_BITS>>,
    forced: Reg<Bit>,
    /// The bits of `upper` that must equal its sign.
    sign_bits: Reg<Bits<UPPER_BITS>>,
    shifted: Signal<Local, Bits<UPPER_BITS>>,
    coarse: Reg<Bits<COARSE_BITS>>,
    fine: Signal<Local, Bits<COARSE_BITS>>,
    too_high: Reg<Bit>,
    too_low: Reg<Bit>,
    result: Reg<Bits<SAMPLE_BITS>>,
}

impl Logic for Scaler {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("downconverter_scaler: shifts a sum down to a sample, and saturates.");
        self.upper.d.next = self.sum.val().get_bits::<UPPER_BITS>(9);
        self.forced.d.next = self.force_full.val();
        self.sign_bits.d.next = !bits::<UPPER_BITS>(0x7fff) << self.shift.val();

        self.shifted.next = self.upper.q.val() >> (self.shift.val() & 12);
        self.coarse.d.next = self.shifted.val().get_bits::<COARSE_BITS>(0);
        self.too_high.d.next = !self.upper.q.val().get_bit(32)
            && (self.forced.q.val() || (self.upper.q.val() & self.sign_bits.q.val()).any());
        self.too_low.d.next = self.upper.q.val().get_bit(32)
            && (self.forced.q.val() || (!self.upper.q.val() & self.sign_bits.q.val()).any());

        self.fine.next = self.coarse.q.val() >> self.shift.val().get_bits::<2>(0);
        if self.too_high.q.val() {
            self.result.d.next = 0x7fff.into();
        } else if self.too_low.q.val() {
            self.result.d.next = 0x8000.into();
        } else {
            self.result.d.next = self.fine.val().get_bits::<SAMPLE_BITS>(0);
        }
        self.sample.next = self.result.q.val();
    }
}

// The kernel's literals.
const _: () = assert!(LEAST_SHIFT == 9 && UPPER_BITS == 33);
