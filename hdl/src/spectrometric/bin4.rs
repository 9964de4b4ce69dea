//! Bin 4 alone of the 16-point DFT, whose twiddles are 1, −j, −1 and j.
//!
//! In: [`Filtered`](super::formats::Filtered), one a clock or slower. Out: the same bits as bin 4 of
//! [`dft16`](super::dft16), which is its model; exact, and cannot overflow. The bin appears 2 clocks
//! after a frame's last sample and stays until the next does. No multiplier.

use super::formats::{BIN_BITS, FILTERED_BITS};
use crate::primitives::*;

/// Clocks from a frame's last sample to its bin.
pub const LATENCY: usize = 2;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Bin4 {
    /// `sample` is the next of the 16 slots of a frame.
    pub valid: Signal<In, Bit>,
    /// A resonator's output (Q9.19).
    pub sample: Signal<In, Signed<FILTERED_BITS>>,
    /// The real part of bin 4 of the last whole frame (Q13.19).
    pub re: Signal<Out, Signed<BIN_BITS>>,
    /// Its imaginary part (Q13.19).
    pub im: Signal<Out, Signed<BIN_BITS>>,
    slot: ResetReg<Bits<4>>,
    /// `s[k] = x[k] − s[k−2]` for the last two slots, which ends as s[14] = −Re and s[15] = Im.
    sums: [Reg<Signed<BIN_BITS>>; 2],
    complete: Reg<Bit>,
    re_out: Reg<Signed<BIN_BITS>>,
    im_out: Reg<Signed<BIN_BITS>>,
}

impl Logic for Bin4 {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("bin4: bin 4 of a 16-point DFT.");
        if self.valid.val() {
            self.slot.d.next = self.slot.q.val() + 1;
            self.sums[1].d.next = self.sums[0].q.val();
            if self.slot.q.val().get_bits::<3>(1).any() {
                self.sums[0].d.next = signed_bit_cast(self.sample.val()) - self.sums[1].q.val();
            } else {
                self.sums[0].d.next = signed_bit_cast(self.sample.val());
            }
        }
        self.complete.d.next = self.valid.val() && self.slot.q.val().all();
        if self.complete.q.val() {
            self.re_out.d.next = -self.sums[1].q.val();
            self.im_out.d.next = self.sums[0].q.val();
        }
        self.re.next = self.re_out.q.val();
        self.im.next = self.im_out.q.val();
    }
}
