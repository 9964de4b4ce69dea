//! Multiplier for a word of up to 35 bits: `product = a · b`, exact.
//!
//! Latency 2 clocks, one product a clock, 2 multipliers. Synthesis would split such a product too,
//! but would add its halves in the same clock.

use super::formats::{FACTOR_BITS, STATE_BITS};
use crate::primitives::*;

/// Bits of the product.
pub const PRODUCT_BITS: usize = STATE_BITS + FACTOR_BITS;
/// The low bits of `a`, which go unsigned into a signed multiplier.
const LOW_BITS: usize = STATE_BITS - FACTOR_BITS;
const HALF_BITS: usize = 2 * FACTOR_BITS;

type Half = Multiplier<Signed<FACTOR_BITS>, Signed<FACTOR_BITS>, Signed<HALF_BITS>>;

/// The circuit.
#[derive(LogicBlock)]
pub struct WideMultiplier {
    /// The wide factor.
    pub a: Signal<In, Signed<STATE_BITS>>,
    /// The narrow factor.
    pub b: Signal<In, Signed<FACTOR_BITS>>,
    /// The product of the factors of 2 clocks ago.
    pub product: Signal<Out, Signed<PRODUCT_BITS>>,
    high: Half,
    low: Half,
    sum: Reg<Signed<PRODUCT_BITS>>,
    low_bits: Offset,
}

impl Default for WideMultiplier {
    fn default() -> Self {
        Self {
            a: Signal::default(),
            b: Signal::default(),
            product: Signal::default(),
            high: Half::default(),
            low: Half::default(),
            sum: Reg::default(),
            low_bits: constant(LOW_BITS),
        }
    }
}

impl Logic for WideMultiplier {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("wide_multiplier: 35 by 18 bits, from two multipliers.");
        self.high.a.next = self
            .a
            .val()
            .get_bits::<FACTOR_BITS>(self.low_bits.val().index());
        self.high.b.next = self.b.val();
        self.low.a.next = signed_cast(bit_cast::<FACTOR_BITS, LOW_BITS>(unsigned_cast(
            self.a.val().get_bits::<LOW_BITS>(0),
        )));
        self.low.b.next = self.b.val();
        self.sum.d.next = signed_cast(
            unsigned_cast(signed_bit_cast::<PRODUCT_BITS, HALF_BITS>(
                self.high.product.val(),
            )) << self.low_bits.val(),
        ) + signed_bit_cast(self.low.product.val());
        self.product.next = self.sum.q.val();
    }
}
