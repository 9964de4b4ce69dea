//! Streaming 16-point DFT of a real signal: `X[n] = Σ x[k] · e^{−j2πnk/16}`, for n = 0 to 8.
//!
//! In: [`Filtered`] (28 bits), one a clock or slower; frames are counted from reset. Out: the nine
//! bins in order, as [`BinPart`] (32 bits, same scale). They cannot overflow. Their only errors are
//! those of the 18-bit cosines and one rounding. Bin `n` comes [`latency`] clocks after the frame's
//! last sample. 4 multipliers.
//!
//! Nine bins have 16 parts that are not always zero, so one is made each clock. Each is
//! `Σ x[k] · cos(2π a[k] / 16)`, with `a[k] = nk`, plus 4 for an imaginary part. The cosines at
//! k + 8 and 8 − k differ from that at k in sign only, so two rows of adders fold the sum into
//! five terms, and only the terms at k = 1 and 3 need multipliers.

use fixed::FixedI64;
use fixed::types::extra::U35;

use super::butterfly::Butterfly;
use super::twiddle::{AnyTwiddle, COSINES, EvenTwiddle, FOLDED_BITS, TERM_BITS};
use crate::primitives::*;
use crate::spectrometric::formats::{BIN_BITS, BinPart, FILTERED_BITS, Filtered, SLOTS};

/// Bins that a real signal determines.
pub const BINS: usize = SLOTS / 2 + 1;

const PAIR_BITS: usize = FILTERED_BITS + 1;
/// A sum of products: Q13.35.
type Term = FixedI64<U35>;

/// Clocks from a frame's last sample to `bin`. The last bin has only a real part.
pub const fn latency(bin: usize) -> usize {
    9 + 2 * bin - bin / (BINS - 1)
}

/// The model: the real and imaginary parts of bin `n`.
#[inline]
pub fn bin(samples: &[Filtered; SLOTS], n: usize) -> [BinPart; 2] {
    const HALF: Term = Term::from_bits(1 << 15);
    [0, SLOTS / 4].map(|quarter_turn| {
        let term = |k: usize| samples[k].wide_mul(COSINES[(n * k + quarter_turn) % SLOTS]);
        BinPart::from_num((0..SLOTS).map(term).sum::<Term>() + HALF)
    })
}

/// Which part of which bin.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Part {
    bin: Bits<4>,
    imaginary: Bit,
}

/// The circuit. A name's number is the clock in which it is read, where a frame's last sample is 0.
#[derive(LogicBlock, Default)]
pub struct Dft16 {
    /// `sample` is the next of the 16 slots of a frame.
    pub valid: Signal<In, Bit>,
    /// A resonator's output (Q9.19).
    pub sample: Signal<In, Signed<FILTERED_BITS>>,
    /// High for one clock: `bin`, `re` and `im` are new. They stay until the next bin.
    pub bin_valid: Signal<Out, Bit>,
    /// The bin's number, 0 to 8.
    pub bin: Signal<Out, Bits<4>>,
    /// The bin's real part (Q13.19).
    pub re: Signal<Out, Signed<BIN_BITS>>,
    /// The bin's imaginary part (Q13.19).
    pub im: Signal<Out, Signed<BIN_BITS>>,
    slot: ResetReg<Bits<4>>,
    arriving: [Reg<Signed<FILTERED_BITS>>; SLOTS - 1],
    frame1: [Reg<Signed<FILTERED_BITS>>; SLOTS],
    running1: ResetReg<Bit>,
    part1: Reg<Part>,
    /// The bin is complete with this part.
    complete1: Signal<Local, Bit>,
    odd1: Signal<Local, Bit>,
    angle1: Signal<Local, Bits<4>>,
    /// `x[k] ± x[k + 8]`.
    pairs: [Butterfly<FILTERED_BITS, PAIR_BITS>; 8],
    /// `a[k]` for k = 1 to 4.
    angles2: [Reg<Bits<4>>; 4],
    imaginary2: Reg<Bit>,
    /// `pairs[k] ± pairs[8 − k]` for k = 1 to 3.
    folds: [Butterfly<PAIR_BITS, FOLDED_BITS>; 3],
    /// The terms at k = 0 and 4, whose cosines are 0 or ±1.
    ends: Butterfly<PAIR_BITS, FOLDED_BITS>,
    first: AnyTwiddle,
    second: EvenTwiddle,
    third: AnyTwiddle,
    ends6: Delay<Signed<FOLDED_BITS>, 3>,
    odd_terms6: Reg<Signed<TERM_BITS>>,
    other_terms7: Reg<Signed<TERM_BITS>>,
    total8: Reg<Signed<TERM_BITS>>,
    part8: Delay<Part, 7>,
    complete8: Strobe<7>,
    real9: Reg<Signed<BIN_BITS>>,
    valid_out: ResetReg<Bit>,
    bin_out: Reg<Bits<4>>,
    re_out: Reg<Signed<BIN_BITS>>,
    im_out: Reg<Signed<BIN_BITS>>,
}

impl Logic for Dft16 {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("dft16: bins 0 to 8 of a real signal, one sample a clock.");
        self.complete1.next =
            self.part1.q.val().imaginary || !self.part1.q.val().bin.get_bits::<3>(0).any();
        self.part1.d.next.bin = self.part1.q.val().bin + self.complete1.val();
        self.part1.d.next.imaginary = !self.complete1.val();
        if self.part1.q.val().bin.get_bit(3) {
            self.running1.d.next = false;
        }
        if self.valid.val() {
            self.slot.d.next = self.slot.q.val() + 1;
            for k in 0..14 {
                self.arriving[k].d.next = self.arriving[k + 1].q.val();
            }
            self.arriving[14].d.next = self.sample.val();
            if self.slot.q.val().all() {
                for k in 0..15 {
                    self.frame1[k].d.next = self.arriving[k].q.val();
                }
                self.frame1[15].d.next = self.sample.val();
                self.running1.d.next = true;
                self.part1.d.next.bin = 0.into();
                self.part1.d.next.imaginary = false;
            }
        }

        self.odd1.next = self.part1.q.val().bin.get_bit(0);
        for k in 0..8 {
            self.pairs[k].a.next = self.frame1[k].q.val();
            self.pairs[k].b.next = self.frame1[k + 8].q.val();
            self.pairs[k].subtract.next = self.odd1.val();
        }
        self.angle1.next =
            self.part1.q.val().bin + (bit_cast::<4, 1>(self.part1.q.val().imaginary.into()) << 2);
        self.angles2[0].d.next = self.angle1.val();
        self.angles2[1].d.next = self.angle1.val() + self.part1.q.val().bin;
        self.angles2[2].d.next = self.angle1.val() + (self.part1.q.val().bin << 1);
        self.angles2[3].d.next =
            self.angle1.val() + (self.part1.q.val().bin << 2) - self.part1.q.val().bin;
        self.imaginary2.d.next = self.part1.q.val().imaginary;

        // a[4] is an odd number of quarter turns just where the cosines at k and 8 − k are opposite.
        for k in 0..3 {
            self.folds[k].a.next = self.pairs[k + 1].sum.val();
            self.folds[k].b.next = self.pairs[7 - k].sum.val();
            self.folds[k].subtract.next = self.angles2[3].q.val().get_bit(2);
        }
        self.ends.a.next = self.pairs[0].sum.val();
        if self.imaginary2.q.val() {
            self.ends.a.next = 0.into();
        }
        self.ends.b.next = self.pairs[4].sum.val();
        if self.angles2[3].q.val().get_bit(2) {
            self.ends.b.next = 0.into();
        }
        self.ends.subtract.next = self.angles2[3].q.val().get_bit(3);

        self.first.angle.next = self.angles2[0].q.val();
        self.first.value.next = self.folds[0].sum.val();
        self.second.eighths.next = self.angles2[1].q.val().get_bits::<3>(1);
        self.second.value.next = self.folds[1].sum.val();
        self.third.angle.next = self.angles2[2].q.val();
        self.third.value.next = self.folds[2].sum.val();
        self.ends6.d.next = self.ends.sum.val();

        // The half that rounds the total fills the empty bits below the ends.
        self.odd_terms6.d.next = self.first.product.val() + self.third.product.val();
        self.other_terms7.d.next = self.odd_terms6.q.val()
            + signed_cast(unsigned_cast(signed_bit_cast(self.ends6.q.val())) << 16 | 0x8000);
        self.total8.d.next = self.other_terms7.q.val() + self.second.product.val();

        self.part8.d.next = self.part1.q.val();
        self.complete8.d.next = self.running1.q.val() && self.complete1.val();
        self.real9.d.next = self.total8.q.val().get_bits::<BIN_BITS>(16);
        self.valid_out.d.next = self.complete8.q.val();
        if self.complete8.q.val() {
            self.bin_out.d.next = self.part8.q.val().bin;
            if self.part8.q.val().imaginary {
                self.re_out.d.next = self.real9.q.val();
                self.im_out.d.next = self.total8.q.val().get_bits::<BIN_BITS>(16);
            } else {
                self.re_out.d.next = self.total8.q.val().get_bits::<BIN_BITS>(16);
                self.im_out.d.next = 0.into();
            }
        }
        self.bin_valid.next = self.valid_out.q.val();
        self.bin.next = self.bin_out.q.val();
        self.re.next = self.re_out.q.val();
        self.im.next = self.im_out.q.val();
    }
}
