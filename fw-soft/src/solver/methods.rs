//! Each method, from the values of a record to Γ and the incident power.

use fixed::types::{I2F30, I4F60};
use quadprobe_registers::{WAVE_SHIFT, filter1_b1, filter1_b2};

use super::functions::{
    COS_PI_8, Complex, SIN_PI_8, conjugate, constant, folded_cos_sin, norm, product,
};
use super::scaled::{Scaled, normalise};
use crate::{Flags, Settings};

/// 0.95², from which the methods built on tangents are near their singular point.
const TANGENT_SINGULAR: I2F30 = constant(0.9025);
/// √(1 − r²) at |Γ| = 0.99, below which the spectrometric method is near its singular point.
const SPECTROMETRIC_SINGULAR: I2F30 = constant((1.0 - 0.9801) / (1.0 + 0.9801));
/// Below this size of harmonic 4, the resonators' rounding costs more than 0.01 in Γ.
const WEAK_HARMONIC: u64 = 256;

/// Γ = `direction · scale`.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub direction: Complex,
    pub scale: Scaled,
    /// |a|² in counts², or for the dual topology P in counts.
    pub power: Scaled,
    pub flags: Flags,
}

impl Estimate {
    /// Γ, which must be smaller than 2.
    fn gamma(&self) -> Complex {
        self.direction.map(|part| self.scale.times(part))
    }

    fn magnitude_squared(&self) -> I2F30 {
        (Scaled::from_wide(norm(self.direction)) * self.scale * self.scale).to_fixed()
    }
}

/// What the methods need of the settings, worked out once.
#[derive(Clone, Debug)]
pub(super) struct Constants {
    rotation: Complex,
    /// A wave in counts is its value times 2 to this power.
    wave_exponent: i32,
    /// (2/K0)·rot·e^{−jπ/16} times the conjugate of what turns the record's harmonic 1 into C1.
    first: (Complex, i32),
    /// The square of what turns the size of the record's harmonic 4 into |C4|.
    fourth_squared: Scaled,
}

impl Constants {
    pub fn new(settings: &Settings) -> Self {
        // (2/K0)·e^{−jπ/16} = √2·(1 − j·tan(π/16)).
        const TURN: Complex = [
            constant(core::f64::consts::SQRT_2),
            constant(-0.281_304_567_672),
        ];
        // The path drops seven bits, and then each filter's shift.
        let dropped = settings.filters.shifts.map(|shift| 7 + i32::from(shift));
        let b1 = I2F30::from_bits(settings.filters.first_b1 << (32 - filter1_b1::VALUE.width));
        let [b2, fourth_b2] = [settings.filters.first_b2, settings.filters.fourth_b2]
            .map(|bits| I2F30::from_bits(bits << (31 - filter1_b2::VALUE.width)));
        // One over a resonator's gain is (1 − b2)·cos w − b1 + j(1 + b2)·sin w.
        let re = I4F60::from_num(COS_PI_8) - b2.wide_mul(COS_PI_8) - I4F60::from_num(b1);
        let im = (I2F30::ONE + b2).wide_mul(SIN_PI_8);
        let (inverse_gain, exponent) = normalise([re.to_bits(), -im.to_bits()]);
        let fourth = Scaled::from_fixed(I2F30::ONE + fourth_b2).shifted(dropped[1]);
        Self {
            rotation: settings.rotation,
            wave_exponent: WAVE_SHIFT as i32 - i32::from(settings.weight_exponent),
            first: (
                product(product(inverse_gain, settings.rotation), TURN),
                exponent - 60 + dropped[0],
            ),
            fourth_squared: fourth * fourth,
        }
    }

    /// Γ = b·conj(a)/|a|².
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

    /// Γ = r/(1 + √(1 − |r|²)), with the complex r = (2/K0)·rot·e^{−jπ/16}·conj(C1)/|C4|.
    pub fn spectrometric(&self, bins: &[i64; 4]) -> Estimate {
        const ROOT_TWO: Scaled = Scaled {
            mantissa: fixed::types::U1F31::SQRT_2,
            exponent: 0,
        };
        let (first, first_exponent) = normalise([bins[0], bins[1]]);
        let (fourth, fourth_exponent) = normalise([bins[2], bins[3]]);
        let direction = product(conjugate(first), self.first.0);
        let direction_squared = Scaled::from_wide(norm(direction));
        let raw_squared = Scaled::from_wide(norm(fourth)).shifted(2 * fourth_exponent);
        let c4_squared = raw_squared * self.fourth_squared;
        let per_c4 = c4_squared.inverse_root();
        let to_ratio = per_c4.shifted(first_exponent + self.first.1);
        let slack = I2F30::ONE - (direction_squared * to_ratio * to_ratio).to_fixed();
        let root = Scaled::from_fixed(slack).root().to_fixed();
        let denominator = one_plus(root);
        let full = slack <= I2F30::ZERO;
        let weak = raw_squared.exponent < 2 * WEAK_HARMONIC.ilog2() as i32;
        Estimate {
            direction,
            scale: if full {
                direction_squared.inverse_root()
            } else {
                to_ratio * denominator.inverse()
            },
            // |a|² = 2√2·|C4|/(1 + ρ²), and 1 + ρ² = 2/(1 + √(1 − r²)).
            power: ROOT_TWO * c4_squared * per_c4 * denominator,
            flags: Flags::FULL_REFLECTION.when(full)
                | Flags::SINGULAR.when(root <= SPECTROMETRIC_SINGULAR)
                | Flags::WEAK_SIGNAL.when(weak),
        }
    }

    /// Γ = rot·(t2 − j·t1)/(1 + √(1 + t1² + t2²)), multiplied through by both cosines. The power is
    /// left out, since `average` has no use for it.
    fn phase_gamma(&self, sums: &[i64; 4], per_frame: Scaled) -> Estimate {
        const TURN_BITS: i32 = 20;
        let (angles, exponent) = normalise([sums[0], sums[1]]);
        let to_turns = per_frame.shifted(exponent - TURN_BITS);
        let turns = [to_turns.times(angles[0]), to_turns.times(angles[1])];
        let [cos1, sin1] = folded_cos_sin(turns[0]);
        let [cos2, sin2] = folded_cos_sin(turns[1]);
        // Beyond a quarter turn 1 − ρ² is negative, which the tangents hide.
        let folded = turns[0].saturating_abs().max(turns[1].saturating_abs()) >= constant(0.25);
        let mut estimate = self.half_tangent(
            [
                cos1.wide_mul(cos2),
                sin2.wide_mul(cos1),
                sin1.wide_mul(cos2),
            ]
            .map(I4F60::to_bits),
        );
        estimate.flags = Flags::SINGULAR.when(folded)
            | Flags::SELF_CHECK.when(disagree(
                sums[2],
                sums[3],
                sums[2].midpoint(sums[3]).unsigned_abs(),
            ));
        estimate
    }

    pub fn phase(&self, sums: &[i64; 4], per_frame: Scaled) -> Estimate {
        let mut estimate = self.phase_gamma(sums, per_frame);
        let squared = estimate.magnitude_squared();
        // The mean of U over the four probes is |a|²(1 + ρ²).
        let mean = Scaled::new(sums[2].midpoint(sums[3]).max(0) as u64, -1) * per_frame;
        estimate.power = mean * one_plus(squared).inverse();
        estimate.flags |= Flags::SINGULAR.when(squared >= TANGENT_SINGULAR);
        estimate
    }

    pub fn average(&self, bins: &[i64; 4], sums: &[i64; 4], per_frame: Scaled) -> Estimate {
        let mut estimate = self.spectrometric(bins);
        let by_phase = self.phase_gamma(sums, per_frame);
        let (a, b) = (estimate.gamma(), by_phase.gamma());
        estimate.flags |= by_phase.flags;
        if by_phase.flags.contains(Flags::SINGULAR)
            || norm(a).max(norm(b)) >= I4F60::from_num(TANGENT_SINGULAR)
        {
            estimate.flags |= Flags::SINGULAR;
        } else {
            estimate.direction = [a[0].mean(b[0]), a[1].mean(b[1])];
            estimate.scale = Scaled::ONE;
        }
        estimate
    }

    /// P = (I + √(I² + Q1² + Q2²))/2 and Γ = rot·(Q2 − j·Q1)/(2P), with I the mean of I1 and I2.
    pub fn fit(&self, &[i1, q1, i2, q2]: &[i64; 4], per_frame: Scaled) -> Estimate {
        let mut estimate = self.half_tangent([
            i1.saturating_add(i2),
            q2.saturating_mul(2),
            q1.saturating_mul(2),
        ]);
        let size = [i1, q1, i2, q2]
            .iter()
            .fold(0, |size, sum| sum.unsigned_abs().max(size));
        estimate.power = estimate.power * per_frame.shifted(-1);
        estimate.flags = Flags::SELF_CHECK.when(disagree(i1, i2, size));
        estimate
    }

    /// Γ = rot·(v − j·u)/(1 + √(1 + u² + v²)) with u = Q1/I1 and v = Q2/I2, multiplied through by
    /// |I1·I2|. The power is the fit's, which stays finite at a full reflection.
    pub fn analytic(&self, sums: &[i64; 4], per_frame: Scaled) -> Estimate {
        let folded = |i: i64, q: i64| {
            let ([i, q], _) = normalise([i, q]);
            if i.is_negative() { [-i, -q] } else { [i, q] }
        };
        let ([i1, q1], [i2, q2]) = (folded(sums[0], sums[1]), folded(sums[2], sums[3]));
        let fit = self.fit(sums, per_frame);
        let mut estimate = self
            .half_tangent([i1.wide_mul(i2), q2.wide_mul(i1), q1.wide_mul(i2)].map(I4F60::to_bits));
        if estimate.scale.is_zero() {
            // Both ratios are infinite, or one is 0/0: only the fit has an answer.
            estimate = fit;
        }
        let largest = estimate.magnitude_squared().max(fit.magnitude_squared());
        Estimate {
            power: fit.power,
            flags: fit.flags
                | Flags::SINGULAR.when(largest >= TANGENT_SINGULAR || sums[0].min(sums[2]) <= 0),
            ..estimate
        }
    }

    /// Γ = rot·(x − j·y)/(w + √(w² + x² + y²)), with half the denominator as the power.
    #[inline(never)]
    fn half_tangent(&self, values: [i64; 3]) -> Estimate {
        let ([w, x, y], exponent) = normalise(values);
        let length = Scaled::from_wide(norm([x, y]) + w.wide_mul(w))
            .root()
            .to_fixed();
        let sum = Scaled::from_fixed(length + w.abs());
        // For a negative w the denominator is (x² + y²)/(length − w), which does not cancel.
        let denominator = if w.is_negative() {
            Scaled::from_wide(norm([x, y])) * sum.inverse()
        } else {
            sum
        };
        Estimate {
            direction: product([x, -y], self.rotation),
            scale: denominator.inverse(),
            power: denominator.shifted(exponent - 1),
            flags: Flags::NONE,
        }
    }
}

/// 1 + x, for x ≥ 0.
fn one_plus(x: I2F30) -> Scaled {
    Scaled::new(u64::from((1 << 30) + x.to_bits().unsigned_abs()), -30)
}

/// Whether two sums that a healthy head makes equal differ by over a quarter of `size`. The margin
/// passes the gain errors of an uncalibrated head, and catches a dead probe.
fn disagree(a: i64, b: i64, size: u64) -> bool {
    a.abs_diff(b) > size / 4
}
