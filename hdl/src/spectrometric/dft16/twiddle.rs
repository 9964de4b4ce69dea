//! `value · cos(2π · angle / 16)`, with the cosine as a [`Twiddle`] (Q2.16); the product is exact.
//!
//! The angle comes one clock before the value.

use super::butterfly::Butterfly;
use crate::primitives::*;
use crate::spectrometric::formats::{BIN_BITS, FACTOR_BITS, FILTERED_BITS, SLOTS, Twiddle};
use crate::spectrometric::wide_multiplier::WideMultiplier;

/// Bits of a value: the sum of four samples.
pub(super) const FOLDED_BITS: usize = FILTERED_BITS + 2;
/// Bits of a product, and of a sum of them: a bin with a cosine's fraction below it.
pub(super) const TERM_BITS: usize = BIN_BITS + Twiddle::FRAC_NBITS as usize;

/// cos(2π n / 16).
pub const COSINES: [Twiddle; SLOTS] = {
    let quadrant = [65_536, 60_547, 46_341, 25_080, 0];
    let mut table = [Twiddle::ZERO; SLOTS];
    let mut n = 0;
    while n < SLOTS {
        let from_zero = if n > 8 { SLOTS - n } else { n };
        table[n] = Twiddle::from_bits(match from_zero {
            0..=4 => quadrant[from_zero],
            _ => -quadrant[8 - from_zero],
        });
        n += 1;
    }
    table
};

/// For any angle. Latency 2 clocks from the value, 2 multipliers.
#[derive(LogicBlock)]
pub(super) struct AnyTwiddle {
    /// The angle, in sixteenths of a turn.
    pub angle: Signal<In, Bits<4>>,
    /// The value (Q11.19), a clock after its angle.
    pub value: Signal<In, Signed<FOLDED_BITS>>,
    /// The product (Q13.35), 2 clocks after the value.
    pub product: Signal<Out, Signed<TERM_BITS>>,
    cosines: [Constant<Bits<FACTOR_BITS>>; SLOTS],
    cosine: Reg<Bits<FACTOR_BITS>>,
    multiplier: WideMultiplier,
}

impl Default for AnyTwiddle {
    fn default() -> Self {
        let word = |cosine: Twiddle| cosine.to_bits().rem_euclid(1 << FACTOR_BITS) as usize;
        Self {
            angle: Signal::default(),
            value: Signal::default(),
            product: Signal::default(),
            cosines: COSINES.map(|cosine| constant(word(cosine))),
            cosine: Reg::default(),
            multiplier: WideMultiplier::default(),
        }
    }
}

impl Logic for AnyTwiddle {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("any_twiddle: multiplies by the cosine of a sixteenth of a turn.");
        for n in 0..SLOTS {
            if self.angle.val().index() == n {
                self.cosine.d.next = self.cosines[n].val();
            }
        }
        self.multiplier.a.next = signed_bit_cast(self.value.val());
        self.multiplier.b.next = signed_cast(self.cosine.q.val());
        self.product.next = self.multiplier.product.val().get_bits::<TERM_BITS>(0);
    }
}

const SIGNED_BITS: usize = FOLDED_BITS + 1;

/// For even angles. Latency 4 clocks from the value, no multiplier:
/// cos 45° is 46341 = (9 · 2¹⁰ + 1) · 5 + 2⁸, which takes four adders.
#[derive(LogicBlock, Default)]
pub(super) struct EvenTwiddle {
    /// The angle, in eighths of a turn.
    pub eighths: Signal<In, Bits<3>>,
    /// The value (Q11.19), a clock after its angle.
    pub value: Signal<In, Signed<FOLDED_BITS>>,
    /// The product (Q13.35), 4 clocks after the value.
    pub product: Signal<Out, Signed<TERM_BITS>>,
    upright: Reg<Bit>,
    leftward: Reg<Bit>,
    diagonal: Delay<Bit, 2>,
    directed: Butterfly<FOLDED_BITS, SIGNED_BITS>,
    once: Signal<Local, Bits<TERM_BITS>>,
    shifted: Reg<Bits<TERM_BITS>>,
    times5: Reg<Bits<TERM_BITS>>,
    times45: Reg<Bits<TERM_BITS>>,
    rest: Reg<Bits<TERM_BITS>>,
    total: Reg<Bits<TERM_BITS>>,
}

impl Logic for EvenTwiddle {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("even_twiddle: multiplies by the cosine of an eighth of a turn, with adders.");
        self.upright.d.next = self.eighths.val().get_bits::<2>(0) == 2;
        self.leftward.d.next = self.eighths.val().get_bits::<2>(1).xor();
        self.diagonal.d.next = self.eighths.val().get_bit(0);

        self.directed.a.next = 0.into();
        self.directed.b.next = self.value.val();
        if self.upright.q.val() {
            self.directed.b.next = 0.into();
        }
        self.directed.subtract.next = self.leftward.q.val();

        self.once.next = unsigned_cast(signed_bit_cast(self.directed.sum.val()));
        if self.diagonal.q.val() {
            self.times5.d.next = self.once.val() + (self.once.val() << 2);
            self.shifted.d.next = self.once.val() << 8;
        } else {
            self.times5.d.next = 0.into();
            self.shifted.d.next = self.once.val() << 16;
        }
        self.times45.d.next = self.times5.q.val() + (self.times5.q.val() << 3);
        self.rest.d.next = self.times5.q.val() + self.shifted.q.val();
        self.total.d.next = (self.times45.q.val() << 10) + self.rest.q.val();
        self.product.next = signed_cast(self.total.q.val());
    }
}
