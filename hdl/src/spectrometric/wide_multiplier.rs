//! Multiplier for a word of up to 35 bits: `product = a · b`, exact.
//!
//! Latency 2 clocks, one product a clock, 2 multipliers. Synthesis would split such a product too,
//! but would add its halves in the same clock.

use super::formats::{FACTOR_BITS, STATE_BITS};
use crate::primitives::*;

/// Bits of the product.
pub const PRODUCT_BITS: usize = STATE_BITS + FACTOR_BITS;
const HALF_BITS: usize = 2 * FACTOR_BITS;

type Half = Multiplier<Signed<FACTOR_BITS>, Signed<FACTOR_BITS>, Signed<HALF_BITS>>;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct WideMultiplier {
    pub a: Signal<In, Signed<STATE_BITS>>,
    pub b: Signal<In, Signed<FACTOR_BITS>>,
    pub product: Signal<Out, Signed<PRODUCT_BITS>>,
    high: Half,
    low: Half,
    sum: Reg<Signed<PRODUCT_BITS>>,
}

impl Logic for WideMultiplier {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("wide_multiplier: 35 by 18 bits, from two multipliers.");
        self.high.a.next = self.a.val().get_bits::<FACTOR_BITS>(17);
        self.high.b.next = self.b.val();
        self.low.a.next = signed_cast(bit_cast::<FACTOR_BITS, 17>(unsigned_cast(
            self.a.val().get_bits::<17>(0),
        )));
        self.low.b.next = self.b.val();
        self.sum.d.next = signed_cast(
            unsigned_cast(signed_bit_cast::<PRODUCT_BITS, HALF_BITS>(
                self.high.product.val(),
            )) << 17,
        ) + signed_bit_cast(self.low.product.val());
        self.product.next = self.sum.q.val();
    }
}
