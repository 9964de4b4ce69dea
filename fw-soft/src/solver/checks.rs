//! The flags that the moments show: a reading that the signal, the load or a probe has made wrong.
//!
//! Every power here is a share of the two waves' mean power together, in UQ6.26, so that no check
//! divides. With α and β the shares of a and b, and x that of b·conj(a):
//!
//! - `scatter` = αβ − |x|² is what no single Γ explains. If that is noise, it is one wave's noise.
//! - `swing` = α − |mean a|² is modulation and noise, and so also a bound on the noise.
//! - `residual` is what fits no standing wave. It bounds the noise too, whatever the load does.

use quadprobe_registers::INTERLOCK_SHIFT;

use super::scaled::{Scaled, normalise, shifted_down};
use super::waves::{Sums, moment_exponent};
use super::words::{high_word, multiply, norm, part_of};
use crate::method::Method;
use crate::reading::Flags;
use crate::settings::Settings;

const FRACTION_BITS: i32 = 26;
const WHOLE: u32 = 1 << FRACTION_BITS;

/// A factor under 1, in UQ0.32.
const fn factor(value: f64) -> u32 {
    (value * (1u64 << 32) as f64) as u32
}

/// A reading is doubted where the means miss over a tenth of the power, or the correlation over a
/// tenth of the reflected power.
const MISSED: u32 = factor(0.101);
/// A move of Γ, or a reflection, that is under 0.02 RMS is too small to matter.
const SLIGHT: u32 = factor(0.02 * 0.02);
/// Without a carrier or a residual to show the noise, this much is taken for it, in counts².
const USUAL_NOISE: u32 = 256;
/// Beside a carrier, up to this much is. More is a pulse into a cavity, which scatters as widely.
const LOUDEST_NOISE: u32 = 1 << 14;
/// An error in Γ of 0.05, squared.
const LARGE_ERROR: u32 = factor(0.05 * 0.05);
/// The residual that unequal probes leave, before and after a calibration, squared.
const RESIDUAL_LIMITS: [u32; 2] = [factor(0.1 * 0.1), factor(0.02 * 0.02)];
/// Two estimates of the same noise differ by this factor once in 5000 windows of [`ENOUGH_FRAMES`].
const NOISE_MARGIN: u32 = 8;
const ENOUGH_FRAMES: u32 = 8;

/// What the checks need of the settings.
#[derive(Clone, Debug)]
pub(super) struct Checks {
    method: Method,
    residual_limit: u32,
    /// The noise in both waves over the noise in the residual, if there is a residual.
    noise_gain: Option<Scaled>,
}

struct Shares {
    /// α, in UQ0.32.
    incident: u32,
    scatter: u32,
    /// One count², at most 1/4.
    count: u32,
    frames: u32,
    /// Turns a sum over the window, in waves², into a share.
    per_sum: Scaled,
    /// Turns one frame's power into a share.
    per_power: Scaled,
}

impl Checks {
    pub fn new(settings: &Settings) -> Self {
        let energy = |rows: &[[i32; 8]; 4]| {
            let squares = rows.as_flattened().iter().map(|&weight| norm([weight, 0]));
            Scaled::new(squares.sum(), 0)
        };
        let gain = || energy(&settings.weights) * energy(&settings.check_weights).inverse();
        Self {
            method: settings.method,
            residual_limit: RESIDUAL_LIMITS[usize::from(settings.calibrated)],
            noise_gain: settings.has_self_check().then(gain),
        }
    }

    pub fn flags(&self, sums: &Sums) -> Flags {
        let Some(shares) = Shares::of(sums) else {
            return Flags::NONE;
        };
        let carrier = shares.carrier(sums);
        let swing = shares.alpha().saturating_sub(carrier);
        // The most that noise can be, and the most that it and a late reflection can scatter.
        let (mut noise, mut innocent, mut flags) = (swing, swing, Flags::NONE);
        if let Some(gain) = self.noise_gain {
            let residual = shares.residual(sums);
            noise = noise.min(share(residual * gain));
            innocent = innocent.min(noise + high_word(swing, !shares.incident) / 2);
            let allowed = (self.residual_limit >> 6) + 4 * shares.scatter + shares.count;
            flags = Flags::SELF_CHECK.when(share(residual) > allowed);
        }
        let has_moved = shares.scatters_beyond(innocent)
            || shares.has_outlier(sums, innocent.min(shares.scatter));
        if self.method.is_linear() {
            flags |= self.signal_flags(&shares, carrier, noise);
        }
        flags | Flags::UNSTEADY.when(has_moved)
    }

    /// Whether the method suits the signal.
    fn signal_flags(&self, shares: &Shares, carrier: u32, noise: u32) -> Flags {
        let (alpha, scatter, count) = (shares.alpha(), shares.scatter, shares.count);
        let swing = alpha.saturating_sub(carrier);
        // Noise alone leaves a mean of swing/N.
        let has_carrier = u64::from(carrier) * u64::from(shares.frames) > u64::from(16 * swing);
        let loudest = if has_carrier {
            LOUDEST_NOISE
        } else {
            USUAL_NOISE
        };
        let is_noise = swing <= 4 * scatter.min(noise) + count && swing / loudest < count;
        let modulated = swing > high_word(alpha, MISSED) && !is_noise;
        if self.method == Method::Coherent {
            let is_weak = shares.errs_much(carrier, shares.frames - 1);
            return Flags::MODULATED.when(modulated) | Flags::WEAK_SIGNAL.when(is_weak);
        }
        let noise = match self.noise_gain {
            None if modulated => (USUAL_NOISE / NOISE_MARGIN) * count,
            _ => noise,
        };
        let is_scattered = scatter > shares.times_alpha(high_word(WHOLE - alpha, MISSED));
        let incoherent = is_scattered && shares.scatters_beyond(noise.min(WHOLE));
        // Noise that is much of the reflected power does not average out of its size.
        let is_biased = self.method == Method::Power && is_scattered && !incoherent;
        let is_weak = shares.errs_much(alpha, if is_biased { 1 } else { shares.frames - 1 });
        Flags::INCOHERENT.when(incoherent) | Flags::WEAK_SIGNAL.when(is_weak)
    }
}

/// At most 16, so that a few can be added.
fn share(value: Scaled) -> u32 {
    value.to_word(FRACTION_BITS).min(16 * WHOLE)
}

impl Shares {
    fn of(sums: &Sums) -> Option<Self> {
        let [incident, reflected, re, im] = sums.moments.values;
        let total = Scaled::new((incident as u64).wrapping_add(reflected as u64), 0);
        if total.is_zero() || sums.moments.frames == 0 {
            return None;
        }
        let per_total = total.inverse();
        // A moment over the total, in Q3.29. The inverse's exponent says where the moment's bits are.
        let part = |moment: i64| {
            let bits = (-per_total.exponent - 30).max(-31);
            part_of(shifted_down(moment, bits), per_total.mantissa.to_bits())
        };
        let (alpha, [re, im]) = (part(incident).clamp(0, (1 << 29) - 1), [part(re), part(im)]);
        // Each product is rounded down.
        let explained = multiply(re, re) as u32 + multiply(im, im) as u32 + 2;
        let per_sum = per_total.shifted(-moment_exponent(sums.moments));
        let per_power = per_sum * Scaled::new(sums.moments.frames.into(), 0);
        Some(Self {
            incident: (alpha as u32) << 3,
            scatter: (multiply(alpha, (1 << 29) - alpha) as u32).saturating_sub(explained),
            count: share(per_power.shifted(-2 * sums.wave_exponent)).min(WHOLE / 4),
            frames: sums.moments.frames,
            per_sum,
            per_power,
        })
    }

    fn alpha(&self) -> u32 {
        self.incident >> 6
    }

    fn times_alpha(&self, share: u32) -> u32 {
        high_word(share, self.incident)
    }

    /// |mean a|².
    fn carrier(&self, sums: &Sums) -> u32 {
        let (sum, exponent) = normalise(&[sums.means.values[0], sums.means.values[1]]);
        share(Scaled::new(norm(sum), 2 * exponent) * sums.per_frame * self.per_sum)
    }

    /// Less the most that rounding its rows can add to each frame.
    fn residual(&self, sums: &Sums) -> Scaled {
        let sum = (sums.peaks.values[3] as u64).saturating_sub(self.frames.into());
        Scaled::new(sum, 2 * INTERLOCK_SHIFT as i32) * self.per_sum
    }

    /// Whether Γ scatters by more than a slight move, the ADC's rounding and this noise explain.
    fn scatters_beyond(&self, noise: u32) -> bool {
        let floor = self.times_alpha(high_word(self.alpha(), SLIGHT) + 2 * self.count);
        self.frames >= ENOUGH_FRAMES && self.scatter > NOISE_MARGIN * noise + floor
    }

    /// Whether the uncertainty of Γ is over 0.05. Its square is scatter/(α·`power`·`averaged`), where
    /// `power` is what the method uses of the incident wave.
    fn errs_much(&self, power: u32, averaged: u32) -> bool {
        let allowed = self.times_alpha(high_word(power, LARGE_ERROR)) + 2;
        averaged > 0 && u64::from(self.scatter) > u64::from(allowed) * u64::from(averaged)
    }

    /// Whether the ratio of the two peaks is over 1.25 times the window's |Γ|² and 0.05² more, by
    /// more than noise explains. Both sides are multiplied by α/2. The peaks need not be in one frame,
    /// since the reflection of a pulse comes late.
    fn has_outlier(&self, sums: &Sums, noise: u32) -> bool {
        let [incident, reflected, ..] = sums.peaks.values.map(|power| power as u64);
        let times = |power: u64, factor: u32| {
            (power >> 32) * u64::from(factor) + u64::from(high_word(power as u32, factor))
        };
        let (half_alpha, half_beta) = (self.incident / 2, !self.incident / 2);
        let usual = half_beta + half_beta / 4 + high_word(half_alpha, LARGE_ERROR);
        let excess = times(reflected, half_alpha).saturating_sub(times(incident, usual));
        // Noise of 4 standard deviations, taken 5 times over for the margin of 1.25.
        excess != 0 && share(Scaled::new(excess, 0) * self.per_power) > 40 * noise + 4 * self.count
    }
}
