//! Numbers with a power of two beside them, for ratios of sums that span 64 bits.
//!
//! The processor multiplies in one clock but takes 34 to divide, and only 32 bits. So quotients and
//! roots come from Newton's method. Each operation is within 2⁻²⁶ of its result.

use core::ops::Mul;

use fixed::types::{I2F30, I4F60, U1F31};

/// `mantissa · 2^exponent`, never negative, with the mantissa in [1, 2) or zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scaled {
    pub mantissa: U1F31,
    pub exponent: i32,
}

/// The processor has no instruction for this.
static LEADING_ZEROS: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = (byte as u8).leading_zeros() as u8;
        byte += 1;
    }
    table
};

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

/// The leading zeros of a word that is not zero.
#[inline(always)]
fn leading_zeros(word: u32) -> u32 {
    let (half, zeros) = if word < 1 << 16 {
        (word, 16)
    } else {
        (word >> 16, 0)
    };
    let (byte, zeros) = if half < 1 << 8 {
        (half, zeros + 8)
    } else {
        (half >> 8, zeros)
    };
    zeros + u32::from(LEADING_ZEROS[byte as usize])
}

fn high_word(a: u32, b: u32) -> u32 {
    ((u64::from(a) * u64::from(b)) >> 32) as u32
}

/// `y · (1 + error)`, where the error has 32 bits of fraction.
fn corrected(y: u32, error: i32) -> u32 {
    y.wrapping_add_signed(((i64::from(y) * i64::from(error)) >> 32) as i32)
}

impl Scaled {
    pub const ZERO: Self = Self {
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
        let (high, low, top_bit) = match ((value >> 32) as u32, value as u32) {
            (0, 0) => return Self::ZERO,
            (0, low) => (low, 0, 31),
            (high, low) => (high, low, 63),
        };
        let zeros = leading_zeros(high);
        Self {
            mantissa: U1F31::from_bits(high << zeros | low >> 1 >> (31 - zeros)),
            exponent: top_bit - zeros as i32,
        }
    }

    /// `value`, or zero if it is negative.
    pub fn from_fixed(value: I2F30) -> Self {
        Self::new(u64::from(value.to_bits().max(0) as u32), -30)
    }

    /// `value`, which is not negative.
    pub fn from_wide(value: I4F60) -> Self {
        Self::new(value.to_bits() as u64, -60)
    }

    /// 1 + x, for x from −1 to 1.
    #[inline(always)]
    pub fn one_plus(x: I2F30) -> Self {
        if x.is_negative() {
            return Self::from_fixed(I2F30::ONE + x);
        }
        let fraction = x.min(I2F30::ONE - I2F30::DELTA).to_bits() as u32;
        Self {
            mantissa: U1F31::from_bits(1 << 31 | fraction << 1),
            exponent: 0,
        }
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == U1F31::ZERO
    }

    /// `self · 2^bits`.
    pub fn shifted(self, bits: i32) -> Self {
        Self {
            exponent: self.exponent + bits,
            ..self
        }
    }

    /// 1/√x, by two steps from a table; zero for zero.
    #[inline(never)]
    pub fn inverse_root(self) -> Self {
        // x in [1, 4) has 30 bits of fraction, and y in (1/2, 1) has 31.
        let x = self.mantissa.to_bits() >> (1 - (self.exponent & 1));
        let step = |y: u32| corrected(y, ((1 << 28) - high_word(x, high_word(y, y)) as i32) << 3);
        let y = step(step(u32::from(INVERSE_ROOTS[(x >> 25) as usize]) << 15));
        Self::from_estimate(y, -(self.exponent >> 1), self.is_zero())
    }

    /// 1/x, by three steps from a straight line; zero for zero.
    #[inline(never)]
    pub fn inverse(self) -> Self {
        // 24/17 − 8x/17 is within 1/17 of 1/x. Both have 31 bits of fraction.
        let x = self.mantissa.to_bits();
        let step = |y: u32| corrected(y, (high_word(x, y) << 2).wrapping_neg() as i32);
        let y = step(step(step(
            ((24 << 31) / 17u64) as u32 - high_word(x, ((8 << 32) / 17u64) as u32),
        )));
        Self::from_estimate(y, -self.exponent, self.is_zero())
    }

    /// `y · 2^exponent`, where y has 31 bits of fraction and lies in [1/2, 1] but for its rounding.
    #[inline(always)]
    fn from_estimate(y: u32, exponent: i32, zero: bool) -> Self {
        let bits = if zero {
            0
        } else {
            y.clamp(1 << 30, (1 << 31) - 1) << 1
        };
        Self {
            mantissa: U1F31::from_bits(bits),
            exponent: exponent - 1,
        }
    }

    /// Both parts times `self`. A result of 2 or more wraps, and `self` must be under 2³¹.
    #[inline(never)]
    pub fn times(self, [re, im]: [I2F30; 2]) -> [I2F30; 2] {
        // The mantissa's 31 bits of fraction leave the product's high word one bit short.
        let bits = self.exponent + 1;
        let (left, right) = if bits < 0 {
            (0, (-bits).min(31))
        } else {
            (bits & 31, 0)
        };
        let scale = |part: I2F30| {
            let product = part.wide_mul_unsigned(self.mantissa).to_bits();
            let (high, low) = ((product >> 32) as i32, product as u32);
            I2F30::from_bits(high >> right << left | (low >> 1 >> (31 - left)) as i32)
        };
        [scale(re), scale(im)]
    }

    /// The value with `fraction_bits`, rounded, which must be under 2³⁰.
    pub fn to_bits(self, fraction_bits: i32) -> i32 {
        let halves = self
            .mantissa
            .to_bits()
            .unbounded_shr((30 - fraction_bits - self.exponent) as u32);
        (halves.wrapping_add(1) >> 1) as i32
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

/// Returns parts and an exponent with `values = parts · 2^exponent`. No part is larger than 1/2, and
/// unless all are zero the largest is at least 1/4.
#[inline(always)]
pub(super) fn normalise<const N: usize>(values: [i64; N]) -> ([I2F30; N], i32) {
    let largest = values
        .iter()
        .fold(0, |all, value| all | value.unsigned_abs());
    let top_bit = Scaled::from_integer(largest).exponent;
    let mut parts = [I2F30::ZERO; N];
    for (part, value) in parts.iter_mut().zip(values) {
        let bits = if top_bit > 28 {
            (value >> (top_bit - 28)) as i32
        } else {
            (value as i32) << (28 - top_bit)
        };
        *part = I2F30::from_bits(bits);
    }
    (parts, top_bit + 2)
}
