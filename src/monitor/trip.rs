//! The last trip of an interlock, and the two waves' powers around it.

use std::time::SystemTime;

use quadprobe_fw::{Settings, Topology};
use quadprobe_registers::WAVE_SHIFT;
use serde::Serialize;

use super::history::FLOOR_DBFS;
use crate::instrument::{Interlock, TripRecord, frame_width};

const FULL_SCALE: f64 = 32768.0;

#[derive(Clone, Default, PartialEq, Serialize)]
pub(super) struct Waveform {
    trigger: usize,
    frame_period_ns: u32,
    incident_dbfs: Vec<f32>,
    reflected_dbfs: Vec<f32>,
}

#[derive(Clone, Serialize)]
pub(super) struct Trip {
    /// When the monitor learnt of it.
    seen: String,
    /// None if the fault was cleared before that.
    causes: Vec<&'static str>,
    pub(super) waveform: Option<Waveform>,
}

impl Trip {
    pub(super) fn new(interlock: Interlock) -> Self {
        let seen = humantime::format_rfc3339_millis(SystemTime::now()).to_string();
        Self {
            seen,
            causes: interlock.causes(),
            waveform: None,
        }
    }
}

impl Waveform {
    /// What the interlock saw of each frame, through the same weights.
    pub(super) fn new(record: &TripRecord, settings: &Settings) -> Self {
        let q_sign = if settings.invert_q { -1.0 } else { 1.0 };
        let signs = [1.0, q_sign].into_iter().cycle();
        let values: Vec<f64> = record
            .values
            .iter()
            .zip(signs)
            .map(|(&raw, sign)| sign * f64::from(raw))
            .collect();
        let powers = |frame: &[f64]| match settings.topology() {
            Topology::Dual => detector_powers(frame),
            _ => wave_powers(frame, settings),
        };
        let level = |power: f64| (10.0 * power.log10()).max(FLOOR_DBFS) as f32;
        let frames = values.chunks(frame_width(settings.topology()));
        let (incident_dbfs, reflected_dbfs) = frames
            .map(|frame| <(f32, f32)>::from(powers(frame).map(level)))
            .unzip();
        Self {
            trigger: record.trigger,
            frame_period_ns: settings.frame_period_ns,
            incident_dbfs,
            reflected_dbfs,
        }
    }
}

/// |a|² and |b|² against full scale.
fn wave_powers(frame: &[f64], settings: &Settings) -> [f64; 2] {
    let unit = FULL_SCALE * f64::from(settings.weight_exponent).exp2();
    let part = |row: usize| {
        let products = settings.weights[row]
            .iter()
            .zip(frame)
            .map(|(&weight, &value)| f64::from(weight) * value);
        (products.sum::<f64>() + f64::from(settings.offsets[row]) * f64::from(1 << WAVE_SHIFT))
            / unit
    };
    [0, 2].map(|row| part(row).powi(2) + part(row + 1).powi(2))
}

/// The detectors give I = P(1 − ρ²) and |Q| = 2Pρ, so √(I² + |Q|²) = P(1 + ρ²).
fn detector_powers(frame: &[f64]) -> [f64; 2] {
    let [i1, q1, i2, q2] = [0, 1, 2, 3].map(|n| frame[n] / FULL_SCALE);
    let difference = (i1 + i2) / 2.0;
    let sum = difference.hypot(q1.hypot(q2));
    [(sum + difference) / 2.0, (sum - difference) / 2.0]
}

#[cfg(test)]
mod tests {
    use quadprobe_fw::Method;

    use super::*;

    fn levels(frame: &[i16], settings: &Settings) -> [f32; 2] {
        let waveform = Waveform::new(
            &TripRecord {
                values: frame.to_vec(),
                trigger: 0,
            },
            settings,
        );
        [waveform.incident_dbfs[0], waveform.reflected_dbfs[0]]
    }

    /// The first frames of `power-step.csv` and `dual.csv`: 12000 counts into |Γ| = 0.333.
    #[test]
    fn gives_the_known_powers_of_both_topologies() {
        let mut settings = Settings::default();
        let switched = levels(
            &[-1361, 15936, -6597, 10751, -7971, -732, -4675, -11787],
            &settings,
        );
        settings.invert_q = true;
        let inverted = levels(
            &[-1361, -15936, -6597, -10751, -7971, 732, -4675, 11787],
            &settings,
        );
        assert_eq!(inverted, switched);
        settings.method = Method::Fit;
        let dual = levels(&[10669, 69, 10671, 7991], &settings);
        let (level_db, loss_db) = (
            10.0 * (12000.0f32 / 32768.0).log10(),
            -20.0 * 0.333f32.log10(),
        );
        for (found, incident) in [(switched, 2.0 * level_db), (dual, level_db)] {
            assert!((found[0] - incident).abs() < 0.01, "{found:?}");
            assert!((found[1] - (incident - loss_db)).abs() < 0.01, "{found:?}");
        }
    }

    #[test]
    fn offsets_remove_a_dark_level_and_nothing_is_minus_infinity() {
        let mut settings = Settings::default();
        // 1024 counts on I0 give 1024 · 2¹⁶ / 2⁹ units of both Re a and Re b.
        settings.offsets = [-1 << 17, 0, -1 << 17, 0];
        assert_eq!(
            levels(&[1024, 0, 0, 0, 0, 0, 0, 0], &settings),
            [FLOOR_DBFS as f32; 2]
        );
    }
}
