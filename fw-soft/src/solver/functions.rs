//! Complex products, and the few transcendental functions, as polynomials in Q2.30.
//!
//! A product keeps only its high word, which is one instruction.

use fixed::types::{I2F30, I4F60, I10F22, I12F20, U0F32};

use super::scaled::Scaled;

/// Real and imaginary parts.
pub(super) type Complex = [I2F30; 2];

pub(super) const COS_PI_8: I2F30 = constant(0.923_879_532_511);
pub(super) const SIN_PI_8: I2F30 = constant(0.382_683_432_365);

/// A constant of the source, rounded when it is compiled.
pub(super) const fn constant(value: f64) -> I2F30 {
    let half = if value < 0.0 { -0.5 } else { 0.5 };
    I2F30::from_bits((value * (1 << 30) as f64 + half) as i32)
}

/// `x · y`, to 2⁻²⁸.
pub(super) fn multiply(x: I2F30, y: I2F30) -> I2F30 {
    I2F30::from_bits(((x.wide_mul(y).to_bits() >> 32) as i32) << 2)
}

/// `x · y`, for |x|·|y| < 2.
pub(super) fn product([a, b]: Complex, [c, d]: Complex) -> Complex {
    [
        multiply(a, c) - multiply(b, d),
        multiply(a, d) + multiply(b, c),
    ]
}

pub(super) fn conjugate([re, im]: Complex) -> Complex {
    [re, -im]
}

/// |z|², exactly, for |z|² < 8.
pub(super) fn norm([re, im]: Complex) -> I4F60 {
    re.wide_mul(re) + im.wide_mul(im)
}

/// `x · fraction`.
pub(super) fn part_of(x: I2F30, fraction: U0F32) -> I2F30 {
    I2F30::from_bits((x.wide_mul_unsigned(fraction).to_bits() >> 32) as i32)
}

/// The polynomial with these coefficients, highest power first.
#[inline(always)]
fn polynomial<const N: usize>(coefficients: [I2F30; N], x: U0F32) -> I2F30 {
    coefficients
        .into_iter()
        .fold(I2F30::ZERO, |sum, c| part_of(sum, x) + c)
}

/// The cosine and sine of an angle in turns, taken modulo half a turn so that the cosine is never
/// negative. Each is within 2e-8.
#[inline(never)]
pub(super) fn folded_cos_sin(turns: I2F30) -> Complex {
    // sin(πx/2)/x in powers of x², fitted over |x| ≤ 1.
    const SINE: [I2F30; 5] = [
        constant(0.000_150_817),
        constant(-0.004_672_220),
        constant(0.079_688_475),
        constant(-0.645_963_358),
        constant(1.570_796_290),
    ];
    let sine = |x: U0F32| part_of(polynomial(SINE, x * x), x);
    let folded = turns.to_bits() << 3;
    let quarters = U0F32::from_bits(folded.saturating_abs().unsigned_abs() << 1);
    let (cos, sin) = (sine(U0F32::MAX - quarters), sine(quarters));
    [cos, if folded < 0 { -sin } else { sin }]
}

/// The angle of a complex number of magnitude 1, within 1e-5°.
pub(super) fn angle_degrees([re, im]: Complex) -> I10F22 {
    // asin(x)/x in powers of x², fitted over |x| ≤ sin 22.5°, in units of 45°.
    const ARCSINE: [I2F30; 5] = [
        constant(0.052_937_831),
        constant(0.054_604_867),
        constant(0.095_641_270),
        constant(0.212_202_631),
        constant(1.273_239_574),
    ];
    let (x, y) = (re.abs(), im.abs());
    // Turned back by 22.5°, the first octant lies where the arcsine is nearly straight.
    let sine = multiply(x.min(y), COS_PI_8) - multiply(x.max(y), SIN_PI_8);
    let squared = U0F32::from_bits((sine.wide_mul(sine).to_bits() >> 32 << 4) as u32);
    let octants = constant(0.5) + multiply(sine, polynomial(ARCSINE, squared));
    let mut angle =
        I10F22::from_bits(part_of(octants.max(I2F30::ZERO), U0F32::from_bits(45 << 24)).to_bits());
    if y > x {
        angle = I10F22::const_from_int(90) - angle;
    }
    if re.is_negative() {
        angle = I10F22::const_from_int(180) - angle;
    }
    if im.is_negative() { -angle } else { angle }
}

/// 10·log₁₀ of a power within 2^±500, to 3e-6 dB; `None` for zero.
#[inline(never)]
pub(super) fn decibels(power: Scaled) -> Option<I12F20> {
    // log₂(1 + x)/x, fitted over 0 ≤ x ≤ 1.
    const LOGARITHM: [I2F30; 8] = [
        constant(-0.009_063_069),
        constant(0.051_078_088),
        constant(-0.135_935_271),
        constant(0.240_532_607),
        constant(-0.346_684_012),
        constant(0.478_529_945),
        constant(-0.721_147_451),
        constant(1.442_689_123),
    ];
    // A quarter of 10·log₁₀ 2.
    const PER_OCTAVE: U0F32 = U0F32::lit("0.75257498916");
    let x = U0F32::from_bits(power.mantissa.to_bits() << 1);
    let fraction = part_of(polynomial(LOGARITHM, x), x).to_bits();
    let octaves = I10F22::from_bits((power.exponent << 22) + (fraction >> 8));
    let level = I12F20::from_bits((octaves.wide_mul_unsigned(PER_OCTAVE).to_bits() >> 32) as i32);
    (!power.is_zero()).then_some(level)
}
