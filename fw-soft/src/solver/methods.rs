//! Each method, from the values of a record to Γ and the incident power.
//!
//! All but the coherent method end alike, in a [`Pattern`].

use fixed::types::{I2F30, I4F60, U0F32, U1F31};
use quadprobe_registers::{WAVE_SHIFT, filter1_b1, filter1_b2};

use super::functions::{
    COS_PI_8, Complex, SIN_PI_8, conjugate, constant, folded_cos_sin, multiply, norm, part_of,
    product,
};
use super::scaled::{Scaled, normalise};
use crate::{Flags, Settings};

/// The flatness at |Γ| = 0.95, where the methods built on tangents near their singular point.
const TANGENT_SINGULAR: I2F30 = flatness_at(0.95);
/// The same for the spectrometric method.
const SPECTROMETRIC_SINGULAR: I2F30 = flatness_at(0.99);
/// Below this size of harmonic 4, the resonators' rounding costs about 0.01 in Γ.
const WEAK_HARMONIC: u32 = 256;

const fn flatness_at(rho: f64) -> I2F30 {
    constant((1.0 - rho * rho) / (1.0 + rho * rho))
}

/// Γ = `direction · scale`.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub direction: Complex,
    pub scale: Scaled,
    /// |a|² in counts², or for the dual topology P in counts.
    pub power: Scaled,
    pub flags: Flags,
}

/// The standing wave, as a point on the unit sphere: Γ = depth/(1 + flatness).
#[derive(Clone, Copy)]
struct Pattern {
    /// 2Γ/(1 + ρ²).
    depth: Complex,
    /// (1 − ρ²)/(1 + ρ²).
    flatness: I2F30,
    /// The mean power along the line, |a|²(1 + ρ²).
    mean_power: Scaled,
    flags: Flags,
}

impl Pattern {
    #[inline(always)]
    fn estimate(self) -> Estimate {
        let denominator = Scaled::one_plus(self.flatness);
        Estimate {
            direction: self.depth,
            scale: denominator.inverse(),
            power: self.mean_power * denominator.shifted(-1),
            flags: self.flags,
        }
    }

    fn singular_from(self, flatness: I2F30) -> Flags {
        Flags::SINGULAR.when(self.flatness <= flatness)
    }
}

/// What the methods need of the settings, worked out once.
#[derive(Clone, Debug)]
pub(super) struct Constants {
    rotation: Complex,
    /// A wave in counts is its value times 2 to this power.
    wave_exponent: i32,
    /// The depth is the conjugate of the record's harmonic 1, over the size of its harmonic 4, times
    /// this turn and this gain.
    harmonic_turn: Complex,
    harmonic_gain: Scaled,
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
        // The path drops seven bits, and then each filter's shift.
        let dropped = filters.shifts.map(|shift| 7 + i32::from(shift));
        let b1 = I2F30::from_bits(filters.first_b1 << (32 - filter1_b1::VALUE.width));
        let [b2, fourth_b2] = [filters.first_b2, filters.fourth_b2]
            .map(|bits| I2F30::from_bits(bits << (31 - filter1_b2::VALUE.width)));
        // One over a resonator's gain is (1 − b2)·cos w − b1 + j(1 + b2)·sin w.
        let re = I4F60::from(COS_PI_8) - b2.wide_mul(COS_PI_8) - I4F60::from(b1);
        let im = (I2F30::ONE + b2).wide_mul(SIN_PI_8);
        let (first, exponent) = normalise([re.to_bits(), -im.to_bits()]);
        let first = product(product(first, settings.rotation), TURN);
        let first_squared = Scaled::from_wide(norm(first));
        let per_first = first_squared.inverse_root();
        let fourth = Scaled::from_fixed(I2F30::ONE + fourth_b2).shifted(dropped[1]);
        Self {
            rotation: settings.rotation,
            wave_exponent: WAVE_SHIFT as i32 - i32::from(settings.weight_exponent),
            harmonic_turn: per_first.times(first),
            harmonic_gain: (first_squared * per_first * fourth.inverse())
                .shifted(exponent - 60 + dropped[0]),
            power_gain: TWO_ROOT_TWO * fourth,
        }
    }

    /// Γ = b·conj(a)/|a|².
    #[inline(never)]
    pub fn coherent(&self, sums: &[i64; 4], per_frame: Scaled) -> Estimate {
        let (incident, incident_exponent) = normalise([sums[0], sums[1]]);
        let (reflected, reflected_exponent) = normalise([sums[2], sums[3]]);
        let squared = Scaled::from_wide(norm(incident));
        Estimate {
            direction: product(reflected, conjugate(incident)),
            scale: squared
                .inverse()
                .shifted(reflected_exponent - incident_exponent),
            power: (squared * per_frame * per_frame)
                .shifted(2 * (incident_exponent + self.wave_exponent)),
            flags: Flags::NONE,
        }
    }

    /// The depth is (2/K0)·rot·e^{−jπ/16}·conj(C1)/|C4|, and the mean power 2√2·|C4|.
    #[inline(never)]
    fn harmonics(&self, bins: &[i64; 4]) -> Pattern {
        // The path's values have 32 bits.
        let [re1, im1, re4, im4] = bins.map(|bin| I2F30::from_bits((bin as i32).max(-i32::MAX)));
        let (first, fourth_squared) = ([re1, -im1], Scaled::from_wide(norm([re4, im4])));
        let per_fourth = fourth_squared.inverse_root();
        let first_squared = Scaled::from_wide(norm(first));
        let mut to_depth = per_fourth * self.harmonic_gain;
        let depth_squared = first_squared * to_depth * to_depth;
        let mut flags = Flags::WEAK_SIGNAL
            .when(fourth_squared.exponent < 2 * (WEAK_HARMONIC.ilog2() as i32 - 30));
        let flatness = if depth_squared.exponent >= 0 && !depth_squared.is_zero() {
            flags |= Flags::FULL_REFLECTION;
            to_depth = first_squared.inverse_root();
            I2F30::ZERO
        } else {
            let slack =
                Scaled::from_fixed(I2F30::ONE - I2F30::from_bits(depth_squared.to_bits(30)));
            I2F30::from_bits((slack * slack.inverse_root()).to_bits(29) << 1)
        };
        Pattern {
            depth: product(to_depth.times(first), self.harmonic_turn),
            flatness,
            mean_power: (fourth_squared * per_fourth * self.power_gain).shifted(30),
            flags,
        }
    }

    #[inline(never)]
    pub fn spectrometric(&self, bins: &[i64; 4]) -> Estimate {
        let mut pattern = self.harmonics(bins);
        pattern.flags |= pattern.singular_from(SPECTROMETRIC_SINGULAR);
        pattern.estimate()
    }

    /// The pattern lies along (1, t2, t1), which is multiplied through by both cosines. The mean
    /// power is left out, since `average` has no use for it.
    #[inline(never)]
    fn angles(&self, sums: &[i64; 4], per_frame: Scaled) -> Pattern {
        // A sum has 2²⁰ to the turn, and is at most half a turn a frame.
        let mean_turns = |sum: i64| {
            let turns = I2F30::from_bits((sum << 11 >> (-per_frame.exponent & 63)) as i32);
            part_of(turns, U0F32::from_bits(per_frame.mantissa.to_bits()))
        };
        let (first, second) = (mean_turns(sums[0]), mean_turns(sums[1]));
        let ([cos1, sin1], [cos2, sin2]) = (folded_cos_sin(first), folded_cos_sin(second));
        let mut pattern = self.along([
            multiply(cos1, cos2),
            multiply(sin2, cos1),
            multiply(sin1, cos2),
        ]);
        // Beyond a quarter turn 1 − ρ² is negative, which the tangents hide.
        let folded =
            first.unsigned_abs().max(second.unsigned_abs()) >= constant(0.25).unsigned_abs();
        pattern.flags = Flags::SINGULAR.when(folded)
            | pattern.singular_from(TANGENT_SINGULAR)
            | self_check(sums[2], sums[3], sums[2].max(sums[3]).unsigned_abs());
        pattern
    }

    #[inline(never)]
    pub fn phase(&self, sums: &[i64; 4], per_frame: Scaled) -> Estimate {
        let mean_power = Scaled::new(sums[2].wrapping_add(sums[3]) as u64, -2) * per_frame;
        Pattern {
            mean_power,
            ..self.angles(sums, per_frame)
        }
        .estimate()
    }

    #[inline(never)]
    pub fn average(&self, bins: &[i64; 4], sums: &[i64; 4], per_frame: Scaled) -> Estimate {
        let (by_amplitude, by_phase) = (self.harmonics(bins), self.angles(sums, per_frame));
        let mut estimate = by_amplitude.estimate();
        estimate.flags |= by_phase.flags | by_amplitude.singular_from(TANGENT_SINGULAR);
        if !estimate.flags.contains(Flags::SINGULAR) {
            let [a, b] = [estimate, by_phase.estimate()]
                .map(|half| half.scale.shifted(-1).times(half.direction));
            (estimate.direction, estimate.scale) = ([a[0] + b[0], a[1] + b[1]], Scaled::ONE);
        }
        estimate
    }

    /// The pattern lies along (I, Q2, Q1), with I the mean of I1 and I2; its length is the mean power.
    #[inline(never)]
    fn detectors(&self, &[i1, q1, i2, q2]: &[i64; 4], per_frame: Scaled) -> Pattern {
        let (parts, exponent) = normalise([i1.wrapping_add(i2), q2 << 1, q1 << 1]);
        let pattern = self.along(parts);
        let size = i1
            .unsigned_abs()
            .max(i2.unsigned_abs())
            .max(q1.unsigned_abs())
            .max(q2.unsigned_abs());
        Pattern {
            mean_power: pattern.mean_power * per_frame.shifted(exponent - 1),
            flags: self_check(i1, i2, size),
            ..pattern
        }
    }

    #[inline(never)]
    pub fn fit(&self, sums: &[i64; 4], per_frame: Scaled) -> Estimate {
        self.detectors(sums, per_frame).estimate()
    }

    /// The pattern lies along (1, Q2/I2, Q1/I1), which is multiplied through by |I1·I2|. The power is
    /// the fit's, which stays finite at a full reflection.
    #[inline(never)]
    pub fn analytic(&self, sums: &[i64; 4], per_frame: Scaled) -> Estimate {
        let folded = |i: i64, q: i64| {
            let ([i, q], _) = normalise([i, q]);
            if i.is_negative() {
                [-i * 2, -q * 2]
            } else {
                [i * 2, q * 2]
            }
        };
        let ([i1, q1], [i2, q2]) = (folded(sums[0], sums[1]), folded(sums[2], sums[3]));
        let fit = self.detectors(sums, per_frame);
        let ratios = self.along([multiply(i1, i2), multiply(q2, i1), multiply(q1, i2)]);
        let singular = fit.singular_from(TANGENT_SINGULAR)
            | ratios.singular_from(TANGENT_SINGULAR)
            | Flags::SINGULAR.when(sums[0].min(sums[2]) <= 0);
        // When both ratios are infinite, or one is 0/0, only the fit has an answer.
        let pattern = if ratios.mean_power.is_zero() {
            fit
        } else {
            ratios
        };
        Estimate {
            power: fit.mean_power * Scaled::one_plus(fit.flatness).shifted(-1),
            flags: fit.flags | singular,
            ..pattern.estimate()
        }
    }

    /// The pattern along (w, x, y): its depth is rot·(x − jy) and its flatness w, both over the
    /// vector's length, which stands as the mean power.
    #[inline(never)]
    fn along(&self, [w, x, y]: [I2F30; 3]) -> Pattern {
        let squared = Scaled::from_wide(norm([x, y]) + w.wide_mul(w));
        let per_length = squared.inverse_root();
        Pattern {
            depth: product(per_length.times([x, -y]), self.rotation),
            flatness: per_length.times([w, w])[0],
            mean_power: squared * per_length,
            flags: Flags::NONE,
        }
    }
}

/// Flags two sums that a healthy head makes equal if they differ by over a quarter of `size`. That
/// passes the gain errors of an uncalibrated head, and catches a dead detector.
fn self_check(a: i64, b: i64, size: u64) -> Flags {
    Flags::SELF_CHECK.when(a.abs_diff(b) > size / 4)
}
