//! The keys of a setup file, and the values that each may have.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

use quadprobe_golden::{Detector, Topology};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::description::{CHOPPER_COLUMNS, LOWEST_LIKELY_HZ, RUN_COLUMNS, Setup};
use super::file::{File, HERTZ, Key};
use super::interlock::InterlockKeys;
use super::mapping::{Mapping, mapping};
use crate::error::{Error, Result};
use crate::table::MAX_COLUMNS;
use crate::text::{read_text, shortened};
use crate::toml_file::{parse_toml, unknown};
use crate::word::Word;

/// The newest version of the format.
const VERSION: i64 = 1;

const MILLIMETRES: RangeInclusive<f64> = 1e-6..=1e12;
const QUALITY: RangeInclusive<f64> = 1.0..=1e4;

/// Keys whose values look like a column's name, when they are typed at the end of the file.
const TEXT_KEYS: [&str; 4] = ["detector", "decimal_mark", "sample_format", "sheet"];

/// Read alone at first, since a later version may have keys that this one lacks.
#[derive(Deserialize)]
struct Version {
    version: Key<i64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    #[serde(rename = "version")]
    _version: Option<i64>,
    topology: Spanned<String>,
    frequency_hz: Key<f64>,
    wavelength_mm: Key<f64>,
    probe_positions_mm: Key<Vec<f64>>,
    frame_rate_hz: Key<f64>,
    #[serde(default)]
    invert_q: bool,
    full_scale: Key<f64>,
    detector: Key<String>,
    velocity_factor: Key<f64>,
    cutoff_hz: Key<f64>,
    reference_ohms: Key<f64>,
    resonator_q1: Key<f64>,
    resonator_q4: Key<f64>,
    chopper_hz: Key<f64>,
    switch_settling_us: Key<f64>,
    if_hz: Key<f64>,
    sample_rate_hz: Key<f64>,
    frame_samples: Key<f64>,
    full_scale_dbm: Key<f64>,
    line_loss_db: Key<f64>,
    clip_counts: Key<f64>,
    interlock: Option<InterlockKeys>,
    sample_format: Key<String>,
    sheet: Option<String>,
    decimal_mark: Key<String>,
    #[serde(default)]
    columns: BTreeMap<Spanned<String>, Value>,
}

impl Setup {
    /// Reads a setup file.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&read_text(path)?, &path.display().to_string())
    }

    /// Reads a setup from its text. Errors call it `name`.
    pub fn parse(text: &str, name: &str) -> Result<Self> {
        parse(text, name)
    }
}

fn parse(text: &str, name: &str) -> Result<Setup> {
    let file = File { text, name };
    let Version { version } = parse_toml(text, name)?;
    if let Some(version) = version.filter(|version| !(1..=VERSION).contains(version.get_ref())) {
        let given = version.get_ref();
        let cause = format!("this quadprobe reads setups of version {VERSION}, not {given}");
        return Err(file.fault(&version, cause));
    }
    let keys: Keys = parse_toml(text, name)?;
    let mut setup = file.values(&keys)?;
    setup.columns = file.columns(&keys, &setup)?;
    let maps = |key| setup.columns.contains_key(key);
    setup.scalar = maps("u") || (keys.detector.is_some() && !maps("i"));
    file.check_line(&keys, &setup)?;
    setup.warnings.extend(file.doubt_frequency(&keys, &setup));
    Ok(setup)
}

impl File<'_> {
    fn values(&self, keys: &Keys) -> Result<Setup> {
        macro_rules! number {
            ($key:ident, $range:expr) => {
                self.number(stringify!($key), &keys.$key, $range)?
            };
        }
        let topology = self.choice("topology", &keys.topology, Topology::ALL, Topology::name)?;
        let detector = |key| self.choice("detector", key, Detector::ALL, Detector::name);
        let decimal_mark = |key: &Spanned<String>| match key.get_ref().as_bytes() {
            &[mark @ (b'.' | b',')] => Ok(mark),
            _ => Err(self.fault(key, "decimal_mark must be \".\" or \",\"")),
        };
        let word = |key: &Spanned<String>| {
            let rule = "sample_format must be a type like \"i16\", \"u8\", \"f32\" or \"i16_be\"";
            Word::named(key.get_ref()).ok_or_else(|| self.fault(key, rule))
        };
        let sampling = self.sampling(
            topology,
            &keys.if_hz,
            &keys.sample_rate_hz,
            &keys.frame_samples,
        )?;
        let clip_counts = self.count("clip_counts", &keys.clip_counts, 1..=32767)?;
        let interlock = keys
            .interlock
            .as_ref()
            .map(|table| table.values(self, topology));
        Ok(Setup {
            topology,
            frequency_hz: number!(frequency_hz, HERTZ),
            wavelength_mm: number!(wavelength_mm, MILLIMETRES),
            probe_positions_mm: self.positions(topology, &keys.probe_positions_mm)?,
            frame_rate_hz: self.frame_rate(&keys.frame_rate_hz, sampling)?,
            invert_q: keys.invert_q,
            full_scale: number!(full_scale, 1e-12..=1e12),
            detector: keys
                .detector
                .as_ref()
                .map(detector)
                .transpose()?
                .unwrap_or_default(),
            velocity_factor: number!(velocity_factor, 1e-3..=1.0),
            cutoff_hz: number!(cutoff_hz, 0.0..=1e15),
            reference_ohms: number!(reference_ohms, 1e-3..=1e6).unwrap_or(50.0),
            resonator_q1: number!(resonator_q1, QUALITY).unwrap_or(30.0),
            resonator_q4: number!(resonator_q4, QUALITY).unwrap_or(120.0),
            chopper_hz: number!(chopper_hz, HERTZ),
            switch_settling_us: number!(switch_settling_us, 0.0..=1e6),
            sampling,
            full_scale_dbm: number!(full_scale_dbm, -200.0..=200.0),
            line_loss_db: number!(line_loss_db, 0.0..=40.0).unwrap_or(0.0),
            clip_counts: clip_counts.unwrap_or(32767),
            interlock: interlock.transpose()?,
            sample_format: keys.sample_format.as_ref().map(word).transpose()?,
            sheet: keys.sheet.clone(),
            decimal_mark: keys.decimal_mark.as_ref().map(decimal_mark).transpose()?,
            columns: BTreeMap::new(),
            scalar: false,
            name: self.name.to_owned(),
            warnings: Vec::new(),
        })
    }

    fn positions(&self, topology: Topology, key: &Key<Vec<f64>>) -> Result<Vec<f64>> {
        let Some(counts) = topology.spec().fixed_probes() else {
            return Ok(Vec::new());
        };
        let counts = *counts.start()..=MAX_COLUMNS.min(*counts.end());
        let count = match counts.clone().into_inner() {
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} to {most}"),
        };
        let needs = format!("topology {topology} needs {count} probe_positions_mm");
        let key = key.as_ref().ok_or_else(|| Error::file(self.name, &needs))?;
        let positions = key.get_ref();
        let cause = if !counts.contains(&positions.len()) {
            format!("{needs}, not {}", positions.len())
        } else if let Some(mm) = positions.iter().find(|mm| !(0.0..=1e12).contains(*mm)) {
            format!("probe_positions_mm are distances from the load plane, so {mm:?} is impossible")
        } else if let Some([a, b]) = positions.windows(2).find(|pair| pair[0] >= pair[1]) {
            format!("probe_positions_mm must ascend, but {b} follows {a}")
        } else {
            return Ok(positions.clone());
        };
        Err(self.fault(key, cause))
    }

    fn columns(&self, keys: &Keys, setup: &Setup) -> Result<BTreeMap<String, Mapping>> {
        let mut known = setup.column_sets().concat();
        known.extend(
            RUN_COLUMNS
                .iter()
                .chain(&CHOPPER_COLUMNS)
                .map(|&key| key.into()),
        );
        known.sort();
        known.dedup();
        let entry = |(key, value): (&Spanned<String>, &Value)| {
            let name = shortened(key.get_ref(), 40).to_lowercase();
            let is_bare_value = !value.is_table() && !value.is_str();
            let mapping = match known.contains(&name) {
                // A bare number would be taken for a column's place.
                _ if is_bare_value => Err(format!(
                    "{name} is under [columns]; move it above, or write {name} = {{ name = \"...\" }}"
                )),
                true => mapping(value),
                false if TEXT_KEYS.contains(&name.as_str()) => {
                    Err(format!("{name} is under [columns]; move it above"))
                }
                false if setup.topology.spec().real_columns.contains(&name.as_str()) => {
                    Err(format!(
                        "column {name} holds real samples; add if_hz, sample_rate_hz and frame_samples"
                    ))
                }
                false => Err(unknown("column", &name, &known)),
            };
            Ok((name, mapping.map_err(|cause| self.fault(key, cause))?))
        };
        keys.columns.iter().map(entry).collect()
    }

    /// Warns of a frequency that seems to be in another unit.
    fn doubt_frequency(&self, keys: &Keys, setup: &Setup) -> Option<String> {
        let key = keys.frequency_hz.as_ref()?;
        let hz = *key.get_ref();
        let in_line_mm = setup.line().ok()?.wavelength_mm(hz).ok()?;
        let span_mm = match setup.probe_positions_mm[..] {
            [first, .., last] => Some(last - first),
            _ => None,
        };
        let evidence = match (setup.wavelength_mm, span_mm) {
            (Some(mm), _) if (0.01..100.0).contains(&(mm / in_line_mm)) => return None,
            (Some(mm), _) => format!("does not fit wavelength_mm = {mm}"),
            (None, Some(mm)) if mm < 1e-3 * in_line_mm => "is too low for these probes".into(),
            _ if hz < LOWEST_LIKELY_HZ => "is very low".into(),
            _ => return None,
        };
        let cause =
            format!("frequency_hz = {hz} {evidence}; it is in hertz, so 1500 MHz is 1500e6");
        Some(self.fault(key, cause).to_string())
    }

    fn check_line(&self, keys: &Keys, setup: &Setup) -> Result<()> {
        let (Some(key), Ok(line)) = (&keys.frequency_hz, setup.line()) else {
            return Ok(());
        };
        let expected = line.wavelength_mm(*key.get_ref());
        let expected = expected.map_err(|cause| self.fault(key, cause))?;
        match (&keys.velocity_factor, setup.wavelength_mm) {
            (Some(key), Some(mm)) if (mm / expected - 1.0).abs() > 0.02 => {
                let cause = format!(
                    "velocity_factor gives a wavelength of {expected:.2} mm, \
                     but wavelength_mm is {mm}; keep one of the two"
                );
                Err(self.fault(key, cause))
            }
            _ => Ok(()),
        }
    }
}
