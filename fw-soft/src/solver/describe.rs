//! Everything in a reading that follows from Γ and the incident power.

use fixed::types::{I8F24, U1F31, U32F32};

use super::functions::{angle_degrees, decibels};
use super::pattern::Estimate;
use super::scaled::{Root, Scaled};
use super::words::{Complex, norm, part_of};
use crate::reading::{Flags, Reading};

/// `line_gain` takes |Γ| from the sensor to the load.
#[inline(always)]
pub(super) fn describe(
    estimate: &Estimate,
    full_scale_exponent: i32,
    line_gain: Option<Scaled>,
) -> Reading {
    // An incident amplitude of 2 counts.
    const WEAK_EXPONENT: i32 = 2;
    let mut reading = Reading {
        vswr: Some(U32F32::ONE),
        flags: Flags::WEAK_SIGNAL,
        ..Reading::default()
    };
    if estimate.power.is_zero() {
        return reading;
    }
    reading.incident_dbfs = Some(decibels(estimate.power.shifted(-full_scale_exponent)));
    reading.flags =
        estimate.flags | Flags::WEAK_SIGNAL.when(estimate.power.exponent < WEAK_EXPONENT);
    let length = Root::of(norm(estimate.direction));
    if length.length != 0 {
        let mut magnitude = match estimate.magnitude {
            _ if reading.flags.contains(Flags::FULL_REFLECTION) => Scaled::ONE,
            Some(magnitude) => magnitude,
            None => length.over(estimate.divisor),
        };
        if let Some(gain) = line_gain {
            magnitude = magnitude * gain;
        }
        add_gamma(&mut reading, length.unit(estimate.direction), magnitude);
    }
    reading
}

#[inline(always)]
fn add_gamma(reading: &mut Reading, unit: Complex, mut magnitude: Scaled) {
    // Just under 64, which leaves the reading's Q8.24 room for rounding.
    const LARGEST: Scaled = Scaled {
        mantissa: U1F31::MAX,
        exponent: 5,
    };
    if magnitude.exponent > LARGEST.exponent {
        magnitude = LARGEST;
        reading.flags |= Flags::SATURATED;
    }
    // A part of the unit vector times the mantissa has 29 bits of fraction.
    let (mantissa, shift) = (
        magnitude.mantissa.to_bits(),
        (5 - magnitude.exponent).min(31),
    );
    let rounded = |bits: i32| I8F24::from_bits((bits + (1u32 << shift >> 1) as i32) >> shift);
    let part = |n: usize| rounded(part_of(unit[n], mantissa));
    reading.gamma = [part(0), part(1)];
    reading.magnitude = rounded((mantissa >> 2) as i32);
    reading.angle_deg = angle_degrees(unit);
    reading.return_loss_db = Some(decibels(magnitude) * -2);
    reading.vswr = vswr(reading.magnitude);
    reading.flags |= Flags::FULL_REFLECTION.when(reading.vswr.is_none());
}

/// (1 + ρ)/(1 − ρ) = 2/(1 − ρ) − 1.
#[inline(always)]
fn vswr(magnitude: I8F24) -> Option<U32F32> {
    if magnitude == I8F24::ZERO {
        // The one case in which the inverse's rounding could give less than 1.
        return Some(U32F32::ONE);
    }
    let gap = u32::try_from((I8F24::ONE - magnitude).to_bits())
        .ok()
        .filter(|&gap| gap > 0)?;
    let gap = Scaled::new(gap.into(), 0);
    let twice = u64::from(gap.inverse_mantissa()) << ((26 - gap.exponent) & 31);
    Some(U32F32::from_bits(twice) - U32F32::ONE)
}
