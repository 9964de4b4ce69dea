//! The number formats of the spectrometric path. A full-scale [`Power`](crate::formats::Power) is
//! 1 for each of I and Q. `docs/error-budget.md` derives the widths.

use fixed::types::extra::{U16, U17, U19, U24, U26};
use fixed::{FixedI32, FixedI64};
use quadprobe_registers::{filter_shift, filter1_b1, filter1_b2};

/// A resonator's output and state: Q9.26.
pub type State = FixedI64<U26>;
/// The coefficient of y[k−1]: Q2.24.
pub type B1 = FixedI32<U24>;
/// The coefficient of y[k−2]: Q1.17.
pub type B2 = FixedI32<U17>;
/// The top of a [`State`], as the DFT takes it: Q9.19.
pub type Filtered = FixedI32<U19>;
/// A cosine in the DFT: Q2.16, which holds both 1 and −1.
pub type Twiddle = FixedI32<U16>;
/// The real or imaginary part of a bin, which is not divided by 16: Q13.19.
pub type BinPart = FixedI32<U19>;

/// Slots of the pulse train in a frame, and points of the DFT.
pub const SLOTS: usize = 16;
/// Bits that one multiplier takes.
pub const FACTOR_BITS: usize = 18;
/// Bits of a [`State`]: all that two multipliers take.
pub const STATE_BITS: usize = 2 * FACTOR_BITS - 1;
/// Bits of a [`B1`]. An error in it turns C1 by 200 times as much, in radians.
pub const B1_BITS: usize = filter1_b1::VALUE.width;
/// Bits of a [`B2`].
pub const B2_BITS: usize = filter1_b2::VALUE.width;
/// Bits of a resonator's input shift.
pub const SHIFT_BITS: usize = filter_shift::SHIFT1.width;
/// Bits of a [`Filtered`].
pub const FILTERED_BITS: usize = 28;
/// Bits of a [`BinPart`]: sixteen terms add four.
pub const BIN_BITS: usize = FILTERED_BITS + 4;
