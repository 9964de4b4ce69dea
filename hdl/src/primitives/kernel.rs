//! What a kernel can call, and the constants that it can read.

use rust_hdl_core::prelude::*;

/// Opens a kernel with its module's name and description.
macro_rules! comment {
    ($title:literal) => {};
}
pub(crate) use comment;

/// A bit offset or a shift's distance that a block fixes when it is built.
pub type Offset = Constant<Bits<8>>;

/// The constant `value`, which must fit `N` bits.
pub fn constant<const N: usize>(value: usize) -> Constant<Bits<N>> {
    Constant::new(value.to_bits())
}

/// `value` as a 32-bit word. A kernel can call a function only if its name starts with `bits`, and
/// takes it for a cast.
pub fn bits_word<const N: usize>(value: Bits<N>) -> Bits<32> {
    bit_cast(value)
}

/// `flag` as bit 0 of a 32-bit word.
pub fn bits_flag(flag: Bit) -> Bits<32> {
    bits_word(Bits::<1>::from(flag))
}
