//! Numbers with a power of two beside them, for ratios of sums that span 64 bits.
//!
//! The processor multiplies in one clock but takes 34 to divide, and only 32 bits. So quotients and
//! roots come from Newton's method. Each operation is within 2⁻²⁶ of its result.

use core::ops::Mul;

use fixed::types::{I2F30, U1F31};

use super::words::{Complex, high_word, part_of};

/// `mantissa · 2^exponent`, never negative, with the mantissa in [1, 2) or zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scaled {
    pub mantissa: U1F31,
    pub exponent: i32,
}

/// 1/√x at the middle of each step of 1/32 from 1 to 4, times 2¹⁶: good to 7 bits. Zero below 1.
static INVERSE_ROOTS: [u16; 128] = {
    let mut table = [0; 128];
    let mut step = 32;
    while step < table.len() {
        table[step] = ((1u64 << 38) / (2 * step as u64 + 1)).isqrt() as u16;
        step += 1;
    }
    table
};

/// `y · (1 + error)`, where the error has 32 bits of fraction.
fn corrected(y: u32, error: i32) -> u32 {
    y.wrapping_add_signed(part_of(error, y))
}

impl Scaled {
    const ZERO: Self = Self {
        mantissa: U1F31::ZERO,
        exponent: 0,
    };
    pub const ONE: Self = Self {
        mantissa: U1F31::ONE,
        exponent: 0,
    };

    /// `value · 2^exponent`.
    #[inline(always)]
    pub fn new(value: u64, exponent: i32) -> Self {
        Self::from_integer(value).shifted(exponent)
    }

    #[inline(never)]
    fn from_integer(value: u64) -> Self {
        // The processor cannot count leading zeros. These are a nibble's, two bits for each value.
        const NIBBLE_ZEROS: u32 = 0b01_01_01_01_10_10_11_00;
        let (mut value, mut exponent) = (value, 63);
        if value >> 32 == 0 {
            if value == 0 {
                return Self::ZERO;
            }
            (value, exponent) = (value << 32, 31);
        }
        let (mut high, mut zeros) = ((value >> 32) as u32, 0);
        while high < 1 << 28 {
            (high, zeros) = (high << 4, zeros + 4);
        }
        let last = NIBBLE_ZEROS >> (2 * (high >> 28)) & 3;
        zeros += last;
        Self {
            mantissa: U1F31::from_bits(high << last | (value as u32 >> 1) >> (31 ^ zeros)),
            exponent: exponent - zeros as i32,
        }
    }

    /// `value`, or zero if it is negative.
    pub fn from_fixed(value: I2F30) -> Self {
        Self::new(u64::from(value.to_bits().max(0) as u32), -30)
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == U1F31::ZERO
    }

    /// `self · 2^bits`.
    pub const fn shifted(self, bits: i32) -> Self {
        Self {
            exponent: self.exponent + bits,
            ..self
        }
    }

    /// 1/x; zero for zero.
    pub fn inverse(self) -> Self {
        let bits = if self.is_zero() {
            0
        } else {
            self.inverse_mantissa()
        };
        Self::new(bits.into(), -31 - self.exponent)
    }

    /// 1/√x; zero for zero.
    #[inline(always)]
    pub fn inverse_root(self) -> Self {
        Self::new(Root::of_mantissa(self).1.into(), -31 - (self.exponent >> 1))
    }

    /// √x.
    #[inline(never)]
    pub fn root(self) -> Self {
        self * self.inverse_root()
    }

    /// The number times 2^`bits`, rounded down, and at most `u32::MAX`.
    #[inline(always)]
    pub fn to_word(self, bits: i32) -> u32 {
        match 31 - bits - self.exponent {
            shift @ 0..32 => self.mantissa.to_bits() >> shift,
            ..0 if !self.is_zero() => u32::MAX,
            _ => 0,
        }
    }

    /// One over the mantissa, which is not zero, with 31 bits of fraction: three steps from a line.
    #[inline(never)]
    pub fn inverse_mantissa(self) -> u32 {
        // 24/17 − 8x/17 is within 1/17 of 1/x.
        let x = self.mantissa.to_bits();
        let step = |y: u32| corrected(y, (high_word(x, y) << 2).wrapping_neg() as i32);
        let line = ((24 << 31) / 17u64) as u32 - high_word(x, ((8 << 32) / 17u64) as u32);
        step(step(step(line)))
    }
}

impl Mul for Scaled {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = high_word(self.mantissa.to_bits(), other.mantissa.to_bits());
        let carry = product >> 31;
        Self {
            mantissa: U1F31::from_bits(product << (1 - carry)),
            exponent: self.exponent + other.exponent + carry as i32,
        }
    }
}

/// The root of a square under 2⁶⁰, as the length of a vector that is shifted left to fill a word.
#[derive(Clone, Copy)]
pub(super) struct Root {
    /// The root times 2^`shift`: from 2²⁹ to 2³⁰, or zero.
    pub length: u32,
    /// 2⁶⁰ over `length`, or zero.
    pub inverse: u32,
    pub shift: u32,
}

impl Root {
    #[inline(always)]
    pub fn of(square: u64) -> Self {
        let square = Scaled::from_integer(square);
        let (length, inverse) = Self::of_mantissa(square);
        Self {
            length,
            inverse,
            shift: (29 - (square.exponent >> 1)) as u32,
        }
    }

    /// Two steps from a table.
    #[inline(never)]
    fn of_mantissa(square: Scaled) -> (u32, u32) {
        // x in [1, 4) has 30 bits of fraction, and y in (1/2, 1) has 31.
        let x = square.mantissa.to_bits() >> (1 - (square.exponent & 1));
        let step = |y: u32| corrected(y, ((1 << 28) - high_word(x, high_word(y, y)) as i32) << 3);
        let y = step(step(u32::from(INVERSE_ROOTS[(x >> 25) as usize]) << 15));
        (high_word(x, y), y)
    }

    /// The vector over its length, in Q2.30.
    #[inline(always)]
    pub fn unit(self, [re, im]: Complex) -> Complex {
        let part = |part: i32| part_of(part << self.shift, self.inverse) << 2;
        [part(re), part(im)]
    }

    /// The root over `divisor`, which is not zero.
    #[inline(always)]
    pub fn over(self, divisor: Scaled) -> Scaled {
        let quotient = high_word(self.length << 1, divisor.inverse_mantissa());
        Scaled::new(quotient.into(), -(self.shift as i32) - divisor.exponent)
    }
}

/// The position of the highest bit that is set; 0 for zero.
#[inline(always)]
pub(super) fn top_bit(value: u64) -> i32 {
    Scaled::from_integer(value).exponent
}

/// Returns parts and an exponent with `values = parts · 2^exponent`. No part is larger than 2³⁰, and
/// unless all are zero the largest is at least 2²⁹.
#[inline(always)]
pub(super) fn normalise<const N: usize>(values: &[i64; N]) -> ([i32; N], i32) {
    let largest = values
        .iter()
        .fold(0, |all, value| all | value ^ value >> 63);
    let exponent = top_bit(largest as u64) - 29;
    let mut parts = [0; N];
    for (part, &value) in parts.iter_mut().zip(values) {
        *part = shifted_down(value, exponent);
    }
    (parts, exponent)
}

/// The low word of `value / 2^bits`, for `bits` from −31 to 63.
#[inline(always)]
pub(super) fn shifted_down(value: i64, bits: i32) -> i32 {
    match bits {
        ..0 => (value as i32) << -bits,
        0..32 => (value >> (bits & 31)) as i32,
        _ => (value >> 32) as i32 >> (bits - 32),
    }
}
