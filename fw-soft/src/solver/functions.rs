//! Complex products, and the few transcendental functions, as polynomials in Q2.30.

use fixed::types::{I2F30, I4F60, I10F22, I12F20};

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

/// `x · y`, for |x|·|y| < 2.
#[inline(never)]
pub(super) fn product([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a * c - b * d, a * d + b * c]
}

pub(super) fn conjugate([re, im]: Complex) -> Complex {
    [re, -im]
}

/// |z|², exactly.
pub(super) fn norm([re, im]: Complex) -> I4F60 {
    re.wide_mul(re) + im.wide_mul(im)
}

/// The polynomial with these coefficients, highest power first.
#[inline(never)]
fn polynomial(coefficients: &[I2F30], x: I2F30) -> I2F30 {
    coefficients.iter().fold(I2F30::ZERO, |sum, &c| sum * x + c)
}

/// The cosine and sine of an angle in turns, taken modulo half a turn so that the cosine is never
/// negative. Each is within 1e-7.
pub(super) fn folded_cos_sin(turns: I2F30) -> Complex {
    // sin(πx/2)/x in powers of x², fitted over |x| ≤ 1.
    const SINE: &[I2F30] = &[
        constant(0.000_150_817),
        constant(-0.004_672_220),
        constant(0.079_688_475),
        constant(-0.645_963_358),
        constant(1.570_796_290),
    ];
    let sine = |x: I2F30| x * polynomial(SINE, x * x);
    let quarters = I2F30::from_bits(turns.to_bits() << 3 >> 1);
    [sine(I2F30::ONE - quarters.abs()), sine(quarters)]
}

/// The angle of a complex number of magnitude 1, within 1e-5°.
pub(super) fn angle_degrees([re, im]: Complex) -> I10F22 {
    // asin(x)/x in powers of x², fitted over |x| ≤ sin 22.5°, in units of 45°.
    const ARCSINE: &[I2F30] = &[
        constant(0.052_937_831),
        constant(0.054_604_867),
        constant(0.095_641_270),
        constant(0.212_202_631),
        constant(1.273_239_574),
    ];
    let (x, y) = (re.abs(), im.abs());
    let off_centre = x.min(y) * COS_PI_8 - x.max(y) * SIN_PI_8;
    let octants = constant(0.5) + off_centre * polynomial(ARCSINE, off_centre * off_centre);
    let mut angle =
        I10F22::from_bits(((i64::from(octants.to_bits().max(0)) * 45 + 128) >> 8) as i32);
    if y > x {
        angle = I10F22::const_from_int(90) - angle;
    }
    if re.is_negative() {
        angle = I10F22::const_from_int(180) - angle;
    }
    if im.is_negative() { -angle } else { angle }
}

/// 10·log₁₀ of a power within 2^±600, to 2e-6 dB; `None` for zero.
#[inline(never)]
pub(super) fn decibels(power: Scaled) -> Option<I12F20> {
    // log₂(1 + x)/x, fitted over 0 ≤ x ≤ 1.
    const LOGARITHM: &[I2F30] = &[
        constant(-0.009_063_069),
        constant(0.051_078_088),
        constant(-0.135_935_271),
        constant(0.240_532_607),
        constant(-0.346_684_012),
        constant(0.478_529_945),
        constant(-0.721_147_451),
        constant(1.442_689_123),
    ];
    // 10·log₁₀ 2, times 2²⁹.
    const PER_OCTAVE: i64 = 1_616_142_483;
    let x = I2F30::from_bits((power.mantissa.to_bits().checked_sub(1 << 31)? >> 1) as i32);
    let fraction = i64::from((x * polynomial(LOGARITHM, x)).to_bits());
    let sum = i64::from(power.exponent) * PER_OCTAVE + ((fraction * PER_OCTAVE) >> 30);
    Some(I12F20::from_bits(((sum + 256) >> 9) as i32))
}
