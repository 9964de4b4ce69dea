//! What a window tells besides its reading. It is worked out on request, and not in every solve.

use fixed::types::{I8F24, I12F20};
use quadprobe_registers::INTERLOCK_SHIFT;

use super::functions::{decibels, from_decibels};
use super::scaled::Scaled;
use super::waves::{Sums, moment_exponent};
use super::words::square;
use crate::method::Method;
use crate::reading::{Details, Flags, Reading};
use crate::settings::Settings;

/// 0 dBFS, as a power of two in counts².
const FULL_SCALE: i32 = 30;
/// A variance under 2⁻⁴ counts² does not dither the ADC, whose rounding then leaves about as much.
const ROUNDING: Scaled = Scaled::ONE.shifted(-4);

/// What the details need of the settings.
#[derive(Clone, Debug)]
pub(super) struct Detailer {
    method: Method,
    line_loss_db: I12F20,
    /// The frames over which the resonators average, whatever the window.
    filter_frames: u32,
    has_residual: bool,
}

/// The moments of a window, in counts² a frame.
struct Moments {
    incident: Scaled,
    reflected: Scaled,
    /// |X|²/A: the reflected power that one Γ explains.
    explained: Scaled,
    /// B − |X|²/A: the rest of it.
    unexplained: Scaled,
}

impl Detailer {
    pub fn new(settings: &Settings) -> Self {
        Self {
            method: settings.method,
            line_loss_db: settings.line_loss_db,
            filter_frames: (settings.filters.settling_frames / 10 * 3).max(1),
            has_residual: settings.has_self_check(),
        }
    }

    pub fn details(&self, sums: &Sums, reading: &Reading) -> Details {
        let levels = reading.incident_dbfs.zip(reading.return_loss_db);
        let by_gamma = |(incident, loss): (I12F20, I12F20)| {
            (incident.saturating_sub(loss)).saturating_sub(2 * self.line_loss_db)
        };
        let mut details = Details {
            reflected_dbfs: levels.map(by_gamma),
            ..Details::default()
        };
        if sums.moments.frames == 0 {
            return details;
        }
        let moments = Moments::of(sums);
        if matches!(self.method, Method::Power | Method::Correlation) {
            details.reflected_dbfs = dbfs(moments.reflected);
        }
        details.coherence = Some(moments.coherence());
        details.uncertainty = self.uncertainty(&moments, reading);
        self.add_peaks(&mut details, sums, &moments);
        details
    }

    fn add_peaks(&self, details: &mut Details, sums: &Sums, moments: &Moments) {
        let counts = |value: i64| Scaled::new(value as u64, 2 * sums.wave_exponent);
        let [peak, reflected, incident, residual] = sums.peaks.values.map(counts);
        details.peak_dbfs = dbfs(peak);
        details.peak_reflected_dbfs = dbfs(reflected);
        let worst = (reflected * incident.inverse()).root() * from_decibels(self.line_loss_db);
        details.worst_magnitude = (!incident.is_zero()).then(|| ratio(worst, I8F24::MAX));
        let residual = (residual * sums.per_frame).shifted(2 * INTERLOCK_SHIFT as i32);
        let share = residual * sum(moments.incident, moments.reflected).inverse();
        details.residual = self.has_residual.then(|| ratio(share.root(), I8F24::ONE));
    }

    /// One frame has no scatter to go by.
    fn uncertainty(&self, moments: &Moments, reading: &Reading) -> Option<I8F24> {
        let Some(incident_dbfs) = reading.incident_dbfs else {
            return Some(I8F24::ONE);
        };
        let degrees = reading.frames.checked_sub(1).filter(|&left| left > 0)?;
        let averaged = if self.method.is_filtered() {
            self.filter_frames
        } else {
            degrees
        };
        let mut variance = moments.unexplained * Scaled::new(averaged.into(), 0).inverse();
        if moments.unexplained.is_zero() || moments.unexplained.exponent < ROUNDING.exponent {
            variance = sum(variance, ROUNDING);
        }
        if self.method == Method::Power && !reading.flags.contains(Flags::INCOHERENT) {
            variance = sum(variance, moments.squared_bias());
        } else if !self.method.is_linear() {
            variance = variance * moments.pattern_gain();
        }
        let per_power = from_decibels((2 * self.line_loss_db).saturating_sub(incident_dbfs));
        let squared = (variance * per_power).shifted(-FULL_SCALE);
        Some(ratio(squared.root(), I8F24::ONE))
    }
}

impl Moments {
    /// B − |X|²/A is a small difference of large numbers, so it is taken in 128 bits.
    fn of(sums: &Sums) -> Self {
        let [incident, reflected, re, im] = sums.moments.values;
        let product = |x: i64, y: i64| u128::from(x.unsigned_abs()) * u128::from(y.unsigned_abs());
        let cross = product(re, re) + product(im, im);
        let rest = product(incident, reflected).saturating_sub(cross);
        let unit = (sums.per_frame).shifted(moment_exponent(sums.moments) + 2 * sums.wave_exponent);
        let [incident, reflected] = [incident, reflected].map(|sum| Scaled::new(sum as u64, 0));
        let over_incident = |value: u128| {
            let shift = u64::BITS - ((value >> 64) as u64).leading_zeros();
            Scaled::new((value >> shift) as u64, shift as i32) * incident.inverse() * unit
        };
        Self {
            incident: incident * unit,
            reflected: reflected * unit,
            explained: over_incident(cross),
            unexplained: over_incident(rest),
        }
    }

    /// No reflection at all has nothing incoherent in it.
    fn coherence(&self) -> I8F24 {
        I8F24::ONE - ratio(self.unexplained * self.reflected.inverse(), I8F24::ONE)
    }

    /// (√B − |X|/√A)²: how far noise lifts the size of Γ by `power`, in the units of a variance.
    fn squared_bias(&self) -> Scaled {
        let bias = self.unexplained * sum(self.reflected.root(), self.explained.root()).inverse();
        bias * bias
    }

    /// 1 + 1/(1 − ρ²)²: about how much more noise the methods on powers and phases pass.
    fn pattern_gain(&self) -> Scaled {
        let squared = (self.reflected * self.incident.inverse()).to_word(24);
        let flatness = (1u32 << 24).saturating_sub(squared).max(1);
        let gain = Scaled::new(square(flatness as i32), -48).inverse();
        sum(Scaled::ONE, gain)
    }
}

#[inline(never)]
fn sum(x: Scaled, y: Scaled) -> Scaled {
    let exponent = match (x.is_zero(), y.is_zero()) {
        (true, _) => return y,
        (_, true) => return x,
        _ => x.exponent.max(y.exponent) - 31,
    };
    let word = |value: Scaled| u64::from(value.to_word(-exponent));
    Scaled::new(word(x) + word(y), exponent)
}

#[inline(never)]
fn ratio(value: Scaled, most: I8F24) -> I8F24 {
    I8F24::from_bits(value.to_word(24).min(most.to_bits() as u32) as i32)
}

fn dbfs(power: Scaled) -> Option<I12F20> {
    (!power.is_zero()).then(|| decibels(power.shifted(-FULL_SCALE)))
}
