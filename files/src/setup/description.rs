//! What a setup says, once it has been read and checked.

use std::collections::BTreeMap;

use quadprobe_golden::{Detector, Line, Sensor, Spec, Topology};

use super::interlock::Interlock;
use super::mapping::Mapping;
use super::sampling::Sampling;
use crate::error::{Error, Result};
use crate::word::Word;

/// The counts at an ADC's full scale.
pub(crate) const FULL_SCALE_COUNTS: f64 = 32768.0;

/// A frequency in megahertz or gigahertz that was taken for hertz is below this.
pub(crate) const LOWEST_LIKELY_HZ: f64 = 1e5;

/// Columns that any capture may have, and those that a chopped source adds.
pub(crate) const RUN_COLUMNS: [&str; 2] = ["channel", "frequency_hz"];
pub(crate) const CHOPPER_COLUMNS: [&str; 2] = ["chopper", "time_s"];

/// The description of a reflectometer, as read from a setup file.
///
/// ```
/// use quadprobe_files::Setup;
///
/// let text = "topology = 'slide-pair'\nfrequency_hz = 1.5e9\nwavelength_mm = 200";
/// let setup = Setup::parse(text, "bench.toml")?;
/// let wavelength_mm = setup.wavelength_mm_at(Some(3e9))?.unwrap();
/// assert!((wavelength_mm - 100.0).abs() < 1e-9);
/// # Ok::<(), quadprobe_files::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// How probes and detectors are arranged.
    pub topology: Topology,
    /// The source's frequency, for captures that do not give their own.
    pub frequency_hz: Option<f64>,
    /// The wavelength in the line at `frequency_hz`.
    pub wavelength_mm: Option<f64>,
    /// The fixed probes' distances from the load plane, ascending.
    pub probe_positions_mm: Vec<f64>,
    /// Frames, or rows, a second.
    pub frame_rate_hz: Option<f64>,
    /// Whether the demodulator's Q has the opposite sign.
    pub invert_q: bool,
    /// The ADC's full scale in volts. With it, a capture's samples are volts.
    pub full_scale: Option<f64>,
    /// The law of scalar detectors.
    pub detector: Detector,
    /// The speed of light in the line's dielectric, over that in vacuum.
    pub velocity_factor: Option<f64>,
    /// A waveguide's cut-off.
    pub cutoff_hz: Option<f64>,
    /// The impedance to which Γ refers.
    pub reference_ohms: f64,
    /// The quality of the resonator at harmonic 1.
    pub resonator_q1: f64,
    /// The quality of the resonator at harmonic 4.
    pub resonator_q4: f64,
    /// The rate at which a chopped source is keyed.
    pub chopper_hz: Option<f64>,
    /// How long a board waits after it moves the probe switch.
    pub switch_settling_us: Option<f64>,
    /// Present where a capture's rows are real samples of a carrier, and not I and Q.
    pub sampling: Option<Sampling>,
    /// The forward power that reads 0 dBFS.
    pub full_scale_dbm: Option<f64>,
    /// The loss from the sensor to the load, one way.
    pub line_loss_db: f64,
    /// The size of sample from which the ADC counts as clipped.
    pub clip_counts: u16,
    /// The `[interlock]` table, if the setup has one.
    pub interlock: Option<Interlock>,
    pub(crate) sample_format: Option<Word>,
    pub(crate) sheet: Option<String>,
    pub(crate) decimal_mark: Option<u8>,
    pub(crate) columns: BTreeMap<String, Mapping>,
    /// Whether a sliding probe is said to have a scalar detector.
    pub(super) scalar: bool,
    pub(super) name: String,
    pub(super) warnings: Vec<String>,
}

impl Setup {
    /// What messages call this setup.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The `[interlock]` table, or else what an empty one would give.
    pub fn interlock_or_default(&self) -> Interlock {
        self.interlock
            .unwrap_or(Interlock::default_for(self.topology))
    }

    /// Values that are allowed but probably not meant, a line each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The wavelength in the line at `frequency_hz`, or at the setup's own frequency. `None` is
    /// for a `slide` whose wavelength is to be fitted, and for a sensor that needs none.
    pub fn wavelength_mm_at(&self, frequency_hz: Option<f64>) -> Result<Option<f64>> {
        let fail = |cause: &dyn std::fmt::Display| Error::file(&self.name, cause);
        let (spec, frequency_hz) = (self.topology.spec(), frequency_hz.or(self.frequency_hz));
        let line = match (self.wavelength_mm, self.frequency_hz) {
            (Some(mm), own_hz) if own_hz == frequency_hz => return Ok(Some(mm)),
            (Some(mm), Some(own_hz)) => self.line().and_then(|l| l.with_wavelength(mm, own_hz)),
            (Some(_), None) => {
                return Err(fail(
                    &"add frequency_hz, the frequency at which wavelength_mm holds",
                ));
            }
            (None, _) if fits_wavelength(spec) => return Ok(None),
            (None, _) if spec.has_arms() && frequency_hz.is_none() => return Ok(None),
            (None, _) => self.line(),
        };
        let hz = frequency_hz.ok_or_else(|| fail(&"add frequency_hz or wavelength_mm"))?;
        let wavelength_mm = line.and_then(|line| line.wavelength_mm(hz));
        wavelength_mm.map(Some).map_err(|cause| fail(&cause))
    }

    pub(super) fn line(&self) -> quadprobe_golden::Result<Line> {
        Line::new(
            self.velocity_factor.unwrap_or(1.0),
            self.cutoff_hz.unwrap_or(0.0),
        )
    }

    /// What a capture's column `key` must hold in order to be read as `value`.
    #[doc(hidden)]
    pub fn file_value(&self, key: &str, value: f64) -> f64 {
        let value = value / self.counts_per_unit(key, self.full_scale);
        match self.columns.get(key).filter(|_| !self.renames_columns()) {
            Some(mapping) => (value - mapping.offset) / mapping.scale.unwrap_or(1.0),
            None => value,
        }
    }

    /// The factor that `full_scale` and `invert_q` put on column `key`.
    pub(crate) fn counts_per_unit(&self, key: &str, full_scale: Option<f64>) -> f64 {
        if !is_sample(key) {
            return 1.0;
        }
        let sign = if self.invert_q && self.topology.spec().is_quadrature(key) {
            -1.0
        } else {
            1.0
        };
        sign * full_scale.map_or(1.0, |volts| FULL_SCALE_COUNTS / volts)
    }

    /// Whether `[columns]` describes a file whose names are not ours.
    pub(crate) fn renames_columns(&self) -> bool {
        let renames = |(key, mapping): (&String, &Mapping)| {
            mapping
                .name
                .as_ref()
                .is_some_and(|name| !name.eq_ignore_ascii_case(key))
        };
        self.columns.iter().any(renames)
    }

    /// The sets of columns that a capture may have, the expected one first.
    pub(crate) fn column_sets(&self) -> Vec<Vec<String>> {
        let spec = self.topology.spec();
        let sets = match (self.sampling, self.scalar) {
            (Some(_), _) => [spec.real_columns, &[]],
            (None, true) => [spec.scalar_columns, spec.columns],
            (None, false) => [spec.columns, spec.scalar_columns],
        };
        let sets = sets.iter().filter(|set| !set.is_empty());
        let mut sets: Vec<Vec<String>> = sets
            .map(|set| set.iter().map(|&key| key.into()).collect())
            .collect();
        if sets.is_empty() {
            sets.push(
                (0..self.probe_positions_mm.len())
                    .map(|n| format!("u{n}"))
                    .collect(),
            );
        }
        sets
    }
}

/// Whether our column `key` comes from a detector.
pub(crate) fn is_sample(key: &str) -> bool {
    key != "position_mm" && !RUN_COLUMNS.contains(&key) && !CHOPPER_COLUMNS.contains(&key)
}

/// The columns of a capture for `setup`.
pub fn column_names(setup: &Setup) -> Vec<String> {
    setup.column_sets().swap_remove(0)
}

/// Whether the wavelength is fitted to a sweep, unless the setup gives it.
pub(crate) fn fits_wavelength(spec: &Spec) -> bool {
    spec.sensor == Sensor::Sliding { probes: 1 }
}
