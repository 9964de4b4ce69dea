//! The methods on the waves a and b: from their means, or from their moments.

use quadprobe_registers::{Record, SCALED_SHIFT, result_header};

use super::pattern::Estimate;
use super::scaled::{Scaled, normalise};
use super::words::{norm, product};
use crate::reading::Flags;

/// What the core has summed of the waves over one window. A record that is missing is empty.
#[derive(Clone, Copy)]
pub(super) struct Sums<'a> {
    /// Σa and Σb.
    pub means: &'a Record,
    /// A = Σ|a|², B = Σ|b|² and X = Σb·conj(a).
    pub moments: &'a Record,
    pub peaks: &'a Record,
    pub per_frame: Scaled,
    /// A wave in counts is its value times 2 to this power.
    pub wave_exponent: i32,
}

/// A moment in waves² is its value times 2 to this power.
#[inline(always)]
pub(super) fn moment_exponent(moments: &Record) -> i32 {
    SCALED_SHIFT as i32 * i32::from(result_header::SCALED.is_set(moments.header))
}

/// Γ = b·conj(a)/|a|², of the means.
#[inline(always)]
pub(super) fn coherent(means: &Record, per_frame: Scaled, wave_exponent: i32) -> Estimate {
    let sums = &means.values;
    let ([re, im], incident_exponent) = normalise(&[sums[0], sums[1]]);
    let (reflected, reflected_exponent) = normalise(&[sums[2], sums[3]]);
    let squared = Scaled::new(norm([re, im]), 0);
    Estimate {
        direction: product(reflected, [re, -im]),
        divisor: squared.shifted(incident_exponent - reflected_exponent - 32),
        magnitude: None,
        power: (squared * per_frame * per_frame).shifted(2 * (incident_exponent + wave_exponent)),
        flags: Flags::NONE,
    }
}

/// Γ = X/A, or `by_power` the size √(B/A) at the same angle, which is 0 where X has none.
#[inline(always)]
pub(super) fn correlation(
    moments: &Record,
    per_frame: Scaled,
    wave_exponent: i32,
    by_power: bool,
) -> Estimate {
    let [incident, reflected, re, im] = moments.values;
    let ([re, im], exponent) = normalise(&[re, im]);
    let incident = Scaled::new(incident as u64, 0);
    let mut estimate = Estimate {
        direction: [re >> 1, im >> 1],
        divisor: incident.shifted(-exponent - 1),
        magnitude: None,
        power: (incident * per_frame).shifted(moment_exponent(moments) + 2 * wave_exponent),
        flags: Flags::NONE,
    };
    if reflected == 0 {
        estimate.direction = [0; 2];
    } else if by_power {
        let reflected = Scaled::new(reflected as u64, 0);
        estimate.magnitude = Some(reflected * (incident * reflected).inverse_root());
        estimate.direction[0] |= i32::from(re | im == 0);
    }
    estimate
}
