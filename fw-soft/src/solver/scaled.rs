//! Numbers with a shared or separate power of two, for ratios of sums that span 64 bits.
//!
//! The processor multiplies in one clock but has no wide division, so every quotient and root comes
//! from [`Scaled::inverse_root`]. Each operation is within 2⁻²⁷ of its result.

use core::ops::Mul;

use fixed::types::{I2F30, I4F60, U1F31};

/// `mantissa · 2^exponent`, never negative, with the mantissa in [1, 2) or zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scaled {
    pub mantissa: U1F31,
    pub exponent: i32,
}

/// 1/√x at the middle of each step of 1/32 from 1 to 4, times 2¹⁶: good to 7 bits.
const INVERSE_ROOTS: [u16; 96] = {
    let mut table = [0; 96];
    let mut step = 0;
    while step < table.len() {
        table[step] = ((1u64 << 38) / (2 * step as u64 + 65)).isqrt() as u16;
        step += 1;
    }
    table
};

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
    #[inline(never)]
    pub fn new(value: u64, exponent: i32) -> Self {
        let (high, low) = ((value >> 32) as u32, value as u32);
        let (high, low, exponent) = if high == 0 {
            (low, 0, exponent + 31)
        } else {
            (high, low, exponent + 63)
        };
        if high == 0 {
            return Self::ZERO;
        }
        let zeros = high.leading_zeros();
        Self {
            mantissa: U1F31::from_bits(high << zeros | low >> 1 >> (31 - zeros)),
            exponent: exponent - zeros as i32,
        }
    }

    /// `value`, or zero if it is negative.
    pub fn from_fixed(value: I2F30) -> Self {
        Self::new(u64::from(value.to_bits().max(0) as u32), -30)
    }

    /// `value`, or zero if it is negative.
    pub fn from_wide(value: I4F60) -> Self {
        Self::new(value.to_bits().max(0) as u64, -60)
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

    /// 1/√x, by two of Newton's steps from a table; zero for zero.
    #[inline(never)]
    pub fn inverse_root(self) -> Self {
        // x in [1, 4) has 30 bits of fraction, and y in (1/2, 1] has 31.
        let x = self.mantissa.to_bits() >> (1 - (self.exponent & 1));
        let Some(&seed) = INVERSE_ROOTS.get(((x >> 25) as usize).wrapping_sub(32)) else {
            return Self::ZERO;
        };
        let high = |a: u32, b: u32| ((u64::from(a) * u64::from(b)) >> 32) as u32;
        let step = |y: u32| high(y, ((3 << 28) - high(x, high(y, y))) << 2) << 1;
        let y = step(step(u32::from(seed) << 15));
        Self {
            mantissa: U1F31::from_bits(y.clamp(1 << 30, (1 << 31) - 1) << 1),
            exponent: -(self.exponent >> 1) - 1,
        }
    }

    pub fn root(self) -> Self {
        self * self.inverse_root()
    }

    /// 1/x; zero for zero.
    pub fn inverse(self) -> Self {
        let root = self.inverse_root();
        root * root
    }

    /// `self · factor`, saturated. Above 2³¹, `self` counts as 2³⁰ to 2³¹.
    #[inline(never)]
    pub fn times(self, factor: I2F30) -> I2F30 {
        let product = i64::from(factor.to_bits()) * i64::from(self.mantissa.to_bits());
        let (half, low) = ((product >> 32) as i32, product as u32);
        I2F30::from_bits(if self.exponent < -1 {
            ((half >> (-2 - self.exponent).min(31)) + 1) >> 1
        } else {
            let shift = (self.exponent + 1).min(31);
            let fits = half << shift >> shift == half;
            if fits {
                half << shift | (low >> 1 >> (31 - shift)) as i32
            } else {
                i32::MAX ^ (half >> 31)
            }
        })
    }

    /// The value, saturated.
    pub fn to_fixed(self) -> I2F30 {
        self.times(I2F30::ONE)
    }
}

impl Mul for Scaled {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = (self.mantissa.wide_mul(other.mantissa).to_bits() >> 32) as u32;
        let carry = product >> 31;
        Self {
            mantissa: U1F31::from_bits(product << (1 - carry)),
            exponent: self.exponent + other.exponent + carry as i32,
        }
    }
}

/// Returns parts and an exponent with `values = parts · 2^exponent`. No part is larger than 1/2, and
/// unless all are zero the largest is at least 1/4.
pub(super) fn normalise<const N: usize>(values: [i64; N]) -> ([I2F30; N], i32) {
    let largest = values
        .iter()
        .fold(0, |all, value| all | value.unsigned_abs());
    let top_bit = Scaled::new(largest, 0).exponent;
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
