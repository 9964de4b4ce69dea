//! The few transcendental functions, as polynomials in Q2.30 of a fraction in Q0.32.

use fixed::types::{I10F22, I12F20, U0F32, U1F31};

use super::scaled::Scaled;
use super::words::{Complex, constant, high_word, multiply, part_of, size};

pub(super) const COS_PI_8: i32 = constant(0.923_879_532_511);
pub(super) const SIN_PI_8: i32 = constant(0.382_683_432_365);

/// The polynomial with these coefficients, highest power first.
#[inline(always)]
fn polynomial<const N: usize>(coefficients: [i32; N], x: u32) -> i32 {
    coefficients
        .into_iter()
        .fold(0, |sum, c| part_of(sum, x) + c)
}

/// The cosine and sine of an angle in turns, taken modulo half a turn so that the cosine is never
/// negative. Each is within 2e-8.
#[inline(never)]
pub(super) fn folded_cos_sin(turns: i32) -> (i32, i32) {
    // sin(πx/2)/x in powers of x², fitted over |x| ≤ 1.
    const SINE: [i32; 5] = [
        constant(0.000_150_817),
        constant(-0.004_672_220),
        constant(0.079_688_475),
        constant(-0.645_963_358),
        constant(1.570_796_290),
    ];
    let sine = |x: u32| part_of(polynomial(SINE, high_word(x, x)), x);
    let folded = turns << 3;
    let sign = folded >> 31;
    let quarters = size(folded) << 1;
    (sine(!quarters), (sine(quarters) ^ sign) - sign)
}

/// The angle of a complex number of magnitude 1, within 1e-5°.
#[inline(always)]
pub(super) fn angle_degrees([re, im]: Complex) -> I10F22 {
    // asin(x)/x in powers of x², fitted over |x| ≤ sin 22.5°, in units of 45°.
    const ARCSINE: [i32; 5] = [
        constant(0.052_937_831),
        constant(0.054_604_867),
        constant(0.095_641_270),
        constant(0.212_202_631),
        constant(1.273_239_574),
    ];
    let (x, y) = (size(re) as i32, size(im) as i32);
    // Turned back by 22.5°, the first octant lies where the arcsine is nearly straight. The sine
    // has 32 bits of fraction.
    let sine = (multiply(x.min(y), COS_PI_8) - multiply(x.max(y), SIN_PI_8)) << 4;
    let octants = constant(0.5) + multiply(sine, polynomial(ARCSINE, multiply(sine, sine) as u32));
    let mut angle = I10F22::from_bits(part_of(octants.max(0), 45 << 24));
    if y > x {
        angle = I10F22::const_from_int(90) - angle;
    }
    if re.is_negative() {
        angle = I10F22::const_from_int(180) - angle;
    }
    if im.is_negative() { -angle } else { angle }
}

/// 10·log₁₀ of a power within 2^±500, to 3e-6 dB. The power is not zero.
#[inline(never)]
pub(super) fn decibels(power: Scaled) -> I12F20 {
    // log₂(1 + x)/x, fitted over 0 ≤ x ≤ 1.
    const LOGARITHM: [i32; 8] = [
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
    let x = power.mantissa.to_bits() << 1;
    let octaves = (power.exponent << 22) + (part_of(polynomial(LOGARITHM, x), x) >> 8);
    I12F20::from_bits(part_of(octaves, PER_OCTAVE.to_bits()))
}

/// The power that has this level, to 3 parts in 10⁷.
#[inline(never)]
pub(super) fn from_decibels(level: I12F20) -> Scaled {
    // (2^x − 1)/x: its Taylor series.
    const POWER: [i32; 10] = {
        let (mut series, mut term, mut order) = ([0; 10], 1.0, 1);
        while order <= series.len() {
            term *= core::f64::consts::LN_2 / order as f64;
            series[series.len() - order] = constant(term);
            order += 1;
        }
        series
    };
    const OCTAVES_PER_DB: U0F32 = U0F32::lit("0.33219280949");
    let octaves = i64::from(level.to_bits()) * i64::from(OCTAVES_PER_DB.to_bits());
    let x = (octaves >> 20) as u32;
    let fraction = part_of(polynomial(POWER, x), x) as u32;
    Scaled {
        mantissa: U1F31::from_bits(1 << 31 | fraction << 1),
        exponent: (octaves >> 52) as i32,
    }
}
