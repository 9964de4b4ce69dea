//! Each method on the probes' powers, phases or products, from the values of a record to Γ and the incident power.

use fixed::types::{I2F30, I16F16, U1F31};
use quadprobe_registers::{Record, filter1_b1, filter1_b2};

use super::functions::{COS_PI_8, SIN_PI_8, folded_cos_sin};
use super::pattern::{Estimate, Pattern, flatness_at};
use super::scaled::{Root, Scaled, normalise, top_bit};
use super::words::{Complex, ONE, constant, multiply, norm, part_of, product, size};
use crate::reading::Flags;
use crate::settings::Settings;

/// Where the methods built on tangents or on powers near their singular point.
const NEAR_SINGULAR: u32 = flatness_at(0.95);
/// Below this size of harmonic 4, the resonators' rounding costs about 0.01 in Γ.
const WEAK_HARMONIC: u32 = 256;

/// What the methods need of the settings, worked out once.
#[derive(Clone, Debug)]
pub(super) struct Constants {
    /// In Q2.30.
    rotation: Complex,
    /// What the dual detectors give with the source off, in Q16.16.
    dark: Option<[i32; 4]>,
    /// The product of this and the conjugate of the record's harmonic 1 is the pattern's depth, and
    /// the record's harmonic 4, shifted right, gives its length.
    first_gain: Complex,
    fourth_shift: i32,
    /// The mean power is the size of the record's harmonic 4 times this.
    power_gain: Scaled,
}

impl Constants {
    pub fn new(settings: &Settings) -> Self {
        // (2/K0)·e^{−jπ/16} = √2·(1 − j·tan(π/16)).
        const TURN: Complex = [
            constant(core::f64::consts::SQRT_2),
            constant(-0.281_304_567_672),
        ];
        const TWO_ROOT_TWO: Scaled = Scaled {
            mantissa: U1F31::SQRT_2,
            exponent: 1,
        };
        let filters = &settings.filters;
        let rotation = settings.rotation.map(I2F30::to_bits);
        // The path drops seven bits, and then each filter's shift.
        let dropped = filters.shifts.map(|shift| 7 + i32::from(shift));
        let b1 = i64::from(filters.first_b1 << (32 - filter1_b1::VALUE.width));
        let [b2, fourth_b2] =
            [filters.first_b2, filters.fourth_b2].map(|b| b << (31 - filter1_b2::VALUE.width));
        // One over a resonator's gain is (1 − b2)·cos w − b1 + j(1 + b2)·sin w, here in Q4.60.
        let (one, b2) = (i64::from(ONE), i64::from(b2));
        let re = (one - b2) * i64::from(COS_PI_8) - b1 * one;
        let im = (one + b2) * i64::from(SIN_PI_8);
        let (first, exponent) = normalise(&[re, -im]);
        let first = product(first, product(rotation, TURN).map(|part| part << 2));
        let length = Root::of(norm(first));
        let fourth = Scaled::from_fixed(I2F30::from_bits(ONE + fourth_b2)).shifted(dropped[1]);
        let gain = (Scaled::new(length.length.into(), -(length.shift as i32)) * fourth.inverse())
            .shifted(exponent - 58 + dropped[0]);
        // The turn times the mantissa has 29 bits of fraction, and a product drops 32.
        let shift = gain.exponent + 3;
        let scaled = |part| part_of(part, gain.mantissa.to_bits()) >> (2 - shift).clamp(0, 31);
        Self {
            rotation,
            dark: (settings.has_dark()).then(|| settings.dark.map(I16F16::to_bits)),
            first_gain: length.unit(first).map(scaled),
            fourth_shift: shift.clamp(2, 31),
            power_gain: TWO_ROOT_TWO * fourth,
        }
    }

    /// The depth is (2/K0)·rot·e^{−jπ/16}·conj(C1), the length |C4| and the mean power 2√2·|C4|.
    /// Returns the unit of power too.
    #[inline(always)]
    fn harmonics(&self, bins: &[i64; 4]) -> (Pattern, Scaled) {
        // The path's values have 32 bits.
        let [re1, im1, re4, im4] = [
            bins[0] as i32,
            bins[1] as i32,
            bins[2] as i32,
            bins[3] as i32,
        ];
        let shift = 30 - top_bit((size(re1) | size(im1) | size(re4) | size(im4)).into());
        let fourth = |part: i32| part << shift >> self.fourth_shift;
        let mut pattern = Pattern::with_depth(
            product([re1 << shift, !(im1 << shift)], self.first_gain),
            [fourth(re4), fourth(im4)],
        );
        let exponent = self.fourth_shift - shift;
        let fourth_exponent = 29 - pattern.mean.shift as i32 + exponent;
        pattern.flags |= Flags::WEAK_SIGNAL.when(fourth_exponent < WEAK_HARMONIC.ilog2() as i32);
        (pattern, self.power_gain.shifted(exponent))
    }

    #[inline(always)]
    pub fn spectrometric(&self, bins: &[i64; 4]) -> Estimate {
        let (mut pattern, unit) = self.harmonics(bins);
        pattern.flags |= pattern.singular_from(NEAR_SINGULAR);
        pattern.estimate(unit)
    }

    /// The pattern lies along (1, t2, t1), which is multiplied through by both cosines.
    #[inline(always)]
    fn angles(&self, sums: &[i64; 4], per_frame: Scaled) -> Pattern {
        let shift = -per_frame.exponent & 31;
        // A sum has 2²⁰ to the turn, and is at most half a turn a frame.
        let mean_turns = |sum: i64| {
            let turns = (sum << 11 >> shift) as i32;
            part_of(turns, per_frame.mantissa.to_bits())
        };
        let (first, second) = (mean_turns(sums[0]), mean_turns(sums[1]));
        // Beyond a quarter turn 1 − ρ² is negative, which the tangents hide.
        let folded = size(first) | size(second) >= constant(0.25) as u32;
        let ((cos1, sin1), (cos2, sin2)) = (folded_cos_sin(first), folded_cos_sin(second));
        let vector = [
            multiply(cos1, cos2),
            // At a short both cosines vanish. This bit keeps it a full reflection, at some angle.
            multiply(sin2, cos1) | 1,
            multiply(sin1, cos2),
        ];
        let mut pattern = Pattern::along(vector, self.rotation);
        // The means of U0 + U2 and U1 + U3, to within a factor that they share.
        let (even, odd) = (sums[2] >> shift, sums[3] >> shift);
        let (even, odd) = (even as u32, odd as u32);
        pattern.flags = Flags::SINGULAR.when(folded)
            | pattern.singular_from(NEAR_SINGULAR)
            | self_check(even.abs_diff(odd), even.max(odd));
        pattern
    }

    #[inline(always)]
    pub fn phase(&self, sums: &[i64; 4], per_frame: Scaled) -> Estimate {
        let pattern = self.angles(sums, per_frame);
        let mean_power = Scaled::new(sums[2].wrapping_add(sums[3]) as u64, -2) * per_frame;
        let per_length = Scaled::new(pattern.mean.inverse.into(), pattern.mean.shift as i32 - 60);
        pattern.estimate(mean_power * per_length)
    }

    #[inline(always)]
    pub fn average(&self, bins: &[i64; 4], sums: &[i64; 4], per_frame: Scaled) -> Estimate {
        let by_phase = self.angles(sums, per_frame);
        let (by_amplitude, unit) = self.harmonics(bins);
        let mut estimate = by_amplitude.estimate(unit);
        estimate.flags |= by_phase.flags | by_amplitude.singular_from(NEAR_SINGULAR);
        if !estimate.flags.contains(Flags::SINGULAR) {
            (estimate.direction, estimate.divisor) = by_amplitude.halfway_to(by_phase);
        }
        estimate
    }

    /// The pattern lies along (I, Q2, Q1), with I the mean of I1 and I2; its length is the mean power.
    #[inline(always)]
    fn detectors(&self, [i1, q1, i2, q2]: [i32; 4]) -> Pattern {
        let size = (i1.unsigned_abs().max(i2.unsigned_abs()))
            .max(q1.unsigned_abs().max(q2.unsigned_abs()));
        let mut pattern = Pattern::along([(i1 + i2) >> 2, q2 >> 1, q1 >> 1], self.rotation);
        // Only here can the flatness be negative, and rounding must not take it past the length.
        pattern.flatness = pattern.flatness.max(-(pattern.mean.length as i32));
        pattern.flags = self_check(i1.abs_diff(i2), size);
        pattern
    }

    /// The fit, or the analytic method, whose pattern lies along (1, Q2/I2, Q1/I1), multiplied
    /// through by |I1·I2|. Its power is the fit's, which stays finite at a full reflection.
    #[inline(always)]
    pub fn dual(&self, record: &Record, per_frame: Scaled, analytic: bool) -> Estimate {
        let (parts @ [i1, q1, i2, q2], exponent) = match self.dark {
            Some(ref dark) => less_dark(record, dark),
            None => normalise(&record.values),
        };
        let fit = self.detectors(parts);
        let mut estimate = fit.estimate(per_frame.shifted(exponent + 1));
        if analytic {
            let sign = 1 | (i1 ^ i2) >> 31;
            let term = |a: i32, b: i32| sign * multiply(2 * a, b);
            let ratios = Pattern::along([term(i1, i2), term(q2, i1), term(q1, i2)], self.rotation);
            estimate.flags |= fit.singular_from(NEAR_SINGULAR)
                | ratios.singular_from(NEAR_SINGULAR)
                | Flags::SINGULAR.when(i1.min(i2) <= 0);
            // When both ratios are infinite, or one is 0/0, only the fit has an answer.
            if ratios.mean.length != 0 {
                let by_ratios = ratios.estimate(Scaled::ONE);
                (estimate.direction, estimate.divisor) = (by_ratios.direction, by_ratios.divisor);
            }
        }
        estimate
    }
}

/// As [`normalise`] on the detectors' sums, once the dark offsets are out of them.
#[inline(never)]
fn less_dark(record: &Record, dark: &[i32; 4]) -> ([i32; 4], i32) {
    let lit = |n: usize| {
        let dark = i64::from(dark[n]) * i64::from(record.frames as i32);
        (record.values[n] << 16).wrapping_sub(dark)
    };
    let (parts, exponent) = normalise(&[lit(0), lit(1), lit(2), lit(3)]);
    (parts, exponent - 16)
}

/// Flags two sums that a healthy head makes equal if they differ by over a quarter of `size`. That
/// passes the gain errors of an uncalibrated head, and catches a dead detector.
#[inline(always)]
fn self_check(difference: u32, size: u32) -> Flags {
    Flags::SELF_CHECK.when(difference > size / 4)
}
