//! Between decibels and plain numbers, for what is worked out beside the solve.

use fixed::types::{I2F30, I8F24, I12F20, I32F32, U20F12};

use super::functions::{decibels, from_decibels};
use super::scaled::Scaled;

/// The largest word for which `word · 2^exponent` is at most `level_db`.
pub(crate) fn power_word(level_db: I12F20, exponent: i32) -> u32 {
    (0..u32::BITS).rev().fold(0, |word, bit| {
        let trial = word | 1 << bit;
        let within = decibels(Scaled::new(trial.into(), exponent)) <= level_db;
        if within { trial } else { word }
    })
}

/// 10·log₁₀ of a ratio, which is taken as at least one bit.
pub(crate) fn ratio_db(ratio: I2F30) -> I12F20 {
    decibels(Scaled::from_fixed(ratio.max(I2F30::DELTA)))
}

/// The level of the mean of these frames, given the energy of their sum, unless that is zero.
pub(crate) fn mean_dbfs(energy: u64, frames: u32) -> Option<I12F20> {
    let per_square = Scaled::new(u64::from(frames).pow(2), 0).inverse();
    (energy != 0).then(|| decibels(Scaled::new(energy, -30) * per_square))
}

/// A ratio of powers after a loss, which is not negative.
pub(crate) fn attenuated(ratio: I2F30, loss_db: I12F20) -> I2F30 {
    let gain = from_decibels(-loss_db);
    let product = i64::from(ratio.to_bits()) * i64::from(gain.mantissa.to_bits());
    I2F30::from_bits((product >> (31 - gain.exponent).min(63)) as i32)
}

/// A power in watts, as a number from 1 to 10 and a power of ten.
pub(crate) fn watts(dbm: I12F20) -> (I8F24, i32) {
    const DECADE: i32 = 10 << 20;
    let (decades, rest) = (
        dbm.to_bits().div_euclid(DECADE),
        dbm.to_bits().rem_euclid(DECADE),
    );
    let digits = from_decibels(I12F20::from_bits(rest)).to_word(24);
    (I8F24::from_bits(digits as i32), decades - 3)
}

/// Z = Z0·(1 − ρ² + 2j·Im Γ)/|1 − Γ|², unless a part is 2³¹ Ω or more, as at an open.
pub(crate) fn impedance_ohms(gamma: [I8F24; 2], reference: U20F12) -> Option<[I32F32; 2]> {
    let ([re, im], one) = (gamma.map(|part| i64::from(part.to_bits())), 1 << 24);
    let gap = Scaled::new(((one - re).pow(2) + im * im) as u64, 0);
    let scale = Scaled::new(reference.to_bits().into(), -12) * gap.inverse();
    let part = |value: i64| {
        let size = Scaled::new(value.unsigned_abs(), 0) * scale;
        let (mantissa, shift) = (i64::from(size.mantissa.to_bits()), 30 - size.exponent);
        let fits = !gap.is_zero() && (size.is_zero() || shift >= 0);
        fits.then(|| I32F32::from_bits(value.signum() * (mantissa << 31 >> shift.clamp(0, 63))))
    };
    Some([part(one * one - re * re - im * im)?, part(2 * im * one)?])
}

/// The uncertainty of the dual fit's Γ = Q/2P, at most 1. `variance` is that of each input, in
/// counts² times 2¹⁶, and the result is that at the load.
pub(crate) fn dual_uncertainty(
    variance: u64,
    frames: u32,
    incident_dbfs: I12F20,
    line_loss_db: I12F20,
) -> I8F24 {
    let per_frame = Scaled::new(frames.into(), 1).inverse();
    let per_count = from_decibels(line_loss_db.saturating_sub(incident_dbfs)).shifted(-15);
    let deviation = (Scaled::new(variance, -16) * per_frame).root() * per_count;
    I8F24::from_bits(deviation.to_word(24).min(1 << 24) as i32)
}
