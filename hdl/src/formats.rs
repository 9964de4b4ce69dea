//! The number formats that the blocks share. `docs/error-budget.md` derives the widths.
//!
//! A model holds each word in the next larger machine integer. Full scale is 1.

use fixed::types::extra::{U13, U15, U17, U23, U30};
use fixed::{FixedI16, FixedI32, FixedU32};
use quadprobe_registers::{
    INTERLOCK_SHIFT, Path, WAVE_SHIFT, average, fault_mask, first_fault, limit_blanking,
    limit_frames, limit_gamma, limit_smoothing, offset, trace_position, weight,
};

/// I or Q from the ADC: Q1.15.
pub type Sample = FixedI16<U15>;
/// An element of the matrix: Q1.17.
pub type Weight = FixedI32<U17>;
/// One part of a or b, or an offset: Q5.23.
pub type Wave = FixedI32<U23>;
/// The top of a wave, as the interlock sees it: Q5.13.
pub type CoarseWave = FixedI32<U13>;
/// I² + Q²: UQ2.30, exact.
pub type Power = FixedU32<U30>;

/// Bits of a [`Sample`].
pub const SAMPLE_BITS: usize = 16;
/// Bits of a [`Weight`]: all that one multiplier takes.
pub const WEIGHT_BITS: usize = weight::VALUE.width;
/// Bits of an offset, which can cancel any row's sum.
pub const OFFSET_BITS: usize = offset::VALUE.width;
/// Bits of a weight times a sample.
pub const PRODUCT_BITS: usize = SAMPLE_BITS + WEIGHT_BITS;
/// Bits of a row's sum: eight products reach ±2³⁵, and so does the offset.
pub const ROW_BITS: usize = 37;
/// Bits of a [`Wave`].
pub const WAVE_BITS: usize = ROW_BITS - WAVE_SHIFT;
/// Bits of a [`CoarseWave`]: all that one multiplier takes.
pub const COARSE_WAVE_BITS: usize = WAVE_BITS - INTERLOCK_SHIFT;
/// Bits of a [`Power`].
pub const POWER_BITS: usize = 2 * SAMPLE_BITS;
/// Bits of a window's length. A sum over a window grows by as many, so it cannot overflow.
pub const FRAMES_BITS: usize = average::FRAMES.width;
/// Bits of the interlock's limit on |Γ|², all of them fractional.
pub const GAMMA_LIMIT_BITS: usize = limit_gamma::SQUARED.width;
/// Bits of the interlock's counts of frames.
pub const COUNT_BITS: usize = limit_frames::FRAMES.width;
/// Bits of the blanking's length.
pub const BLANKING_BITS: usize = limit_blanking::FRAMES.width;
/// Bits of the smoothing's shift.
pub const SMOOTHING_BITS: usize = limit_smoothing::SHIFT.width;
/// The fault inputs.
pub const FAULT_BITS: usize = fault_mask::INPUTS.width;
/// The causes of a trip.
pub const CAUSES: usize = first_fault::CAUSES.width;
/// The signal paths.
pub const PATHS: usize = Path::ALL.len();
/// The words of a frame: I and Q of four samples.
pub const FRAME_WORDS: usize = 8;
/// Bits of a slot's number in the largest trace buffer.
pub const TRACE_BITS: usize = trace_position::HEAD.width;

/// One sample of a probe or a detector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Iq {
    /// The in-phase part.
    pub i: Sample,
    /// The quadrature part.
    pub q: Sample,
}

impl Iq {
    /// A sample from ADC counts.
    #[inline]
    pub const fn new(i: i16, q: i16) -> Self {
        Self {
            i: Sample::from_bits(i),
            q: Sample::from_bits(q),
        }
    }

    /// A sample from `s_axis_tdata`, which has I in its low half.
    #[inline]
    pub const fn from_word(word: u32) -> Self {
        Self::new(word as i16, (word >> 16) as i16)
    }

    /// The sample as `s_axis_tdata`.
    #[inline]
    pub const fn to_word(self) -> u32 {
        (self.q.to_bits() as u32) << 16 | self.i.to_bits() as u16 as u32
    }
}
