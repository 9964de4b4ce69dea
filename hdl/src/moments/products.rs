//! Products: |a|², |b|² and b·conj(a) of one frame, in waves².
//!
//! In: four `Wave` (Q5.23). They are normalised, and from there all is exact; cannot overflow. So a
//! Γ of at most 1 that is formed from these products is within 4.4e-5 of that of the waves, at any
//! level. |a|² and Re b·conj(a) take the multipliers first, and the other two a clock later.
//! Latency 8 clocks; one frame every 2 clocks; 4 multipliers.

use super::normaliser::{self, EXCESS_BITS, EXPONENT_BITS, MANTISSA_BITS, Normaliser, normalise};
use crate::formats::{WAVE_BITS, Wave};
use crate::primitives::*;

/// Clocks from the waves to the products.
pub const LATENCY: usize = normaliser::LATENCY + 5;
/// Bits of a product: two squares of −2²⁷ make 2⁵⁵.
pub const MOMENT_BITS: usize = PAIR_BITS + 2 * EXCESS_BITS;

const PAIR_BITS: usize = 2 * MANTISSA_BITS + 1;

/// The model: |a|², |b|², and the real and imaginary part of b·conj(a).
#[inline]
pub fn products(waves: [Wave; 4]) -> [i64; 4] {
    let (mantissas, exponent) = normalise(waves);
    let [a_re, a_im, b_re, b_im] = mantissas.map(i64::from);
    [
        a_re * a_re + a_im * a_im,
        b_re * b_re + b_im * b_im,
        b_re * a_re + b_im * a_im,
        b_im * a_re - b_re * a_im,
    ]
    .map(|product| product << (2 * exponent))
}

type Mantissa = Signed<MANTISSA_BITS>;
type Product = Multiplier<Mantissa, Mantissa, Signed<{ 2 * MANTISSA_BITS }>>;

/// The circuit. A name's number is the clock of its first turn, counted from the waves.
#[derive(LogicBlock, Default)]
pub struct Products {
    /// The waves are those of a frame.
    pub done: Signal<In, Bit>,
    /// Re a, Im a, Re b, Im b.
    pub waves: [Signal<In, Signed<WAVE_BITS>>; 4],
    /// |a|², |b|², and the real and imaginary part of b·conj(a), 8 clocks after `done`.
    pub moments: [Signal<Out, Signed<MOMENT_BITS>>; 4],
    normaliser: Normaliser,
    first3: Strobe<{ normaliser::LATENCY }>,
    /// a, then b.
    squared4: [Reg<Mantissa>; 2],
    /// b, then b with its parts swapped.
    reflected4: [Reg<Mantissa>; 2],
    incident4: [Reg<Mantissa>; 2],
    squares: [Product; 2],
    crosses: [Product; 2],
    first5: Strobe<2>,
    /// A power, and a part of the cross product.
    pairs6: [Reg<Signed<PAIR_BITS>>; 2],
    exponent6: Delay<Bits<EXPONENT_BITS>, 3>,
    shift6: Signal<Local, Bits<{ EXPONENT_BITS + 1 }>>,
    scaled7: [Reg<Signed<MOMENT_BITS>>; 2],
    scaled8: [Reg<Signed<MOMENT_BITS>>; 2],
}

impl Products {
    pub fn new() -> Self {
        Self {
            normaliser: Normaliser::new(),
            ..Self::default()
        }
    }
}

impl Logic for Products {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("products: the two powers and the cross product of a frame.");
        self.normaliser.done.next = self.done.val();
        for n in 0..4 {
            self.normaliser.waves[n].next = self.waves[n].val();
        }
        self.first3.d.next = self.done.val();
        self.first5.d.next = self.first3.q.val();
        for n in 0..2 {
            if self.first3.q.val() {
                self.squared4[n].d.next = self.normaliser.mantissas[n].val();
                self.reflected4[n].d.next = self.normaliser.mantissas[n + 2].val();
            } else {
                self.squared4[n].d.next = self.normaliser.mantissas[n + 2].val();
                self.reflected4[n].d.next = self.normaliser.mantissas[3 - n].val();
            }
            self.incident4[n].d.next = self.normaliser.mantissas[n].val();
            self.squares[n].a.next = self.squared4[n].q.val();
            self.squares[n].b.next = self.squared4[n].q.val();
            self.crosses[n].a.next = self.reflected4[n].q.val();
            self.crosses[n].b.next = self.incident4[n].q.val();
        }

        self.pairs6[0].d.next = signed_bit_cast(self.squares[0].product.val())
            + signed_bit_cast(self.squares[1].product.val());
        if self.first5.q.val() {
            self.pairs6[1].d.next = signed_bit_cast(self.crosses[0].product.val())
                + signed_bit_cast(self.crosses[1].product.val());
        } else {
            self.pairs6[1].d.next = signed_bit_cast(self.crosses[0].product.val())
                - signed_bit_cast(self.crosses[1].product.val());
        }

        self.exponent6.d.next = self.normaliser.exponent.val();
        self.shift6.next = bit_cast::<5, EXPONENT_BITS>(self.exponent6.q.val()) << 1;
        for n in 0..2 {
            self.scaled7[n].d.next = signed_cast(
                unsigned_cast::<MOMENT_BITS>(signed_bit_cast(self.pairs6[n].q.val()))
                    << self.shift6.val(),
            );
            self.scaled8[n].d.next = self.scaled7[n].q.val();
            self.moments[2 * n].next = self.scaled8[n].q.val();
            self.moments[2 * n + 1].next = self.scaled7[n].q.val();
        }
    }
}
