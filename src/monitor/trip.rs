//! A trip of an interlock, and the two waves' powers around it. This is also its stored form.

use std::time::SystemTime;

use quadprobe_fw::Settings;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::extremes::FLOOR_DBFS;
use super::waves;
use crate::instrument::{Interlock, TripRecord};

pub(super) const VERSION: u32 = 1;
/// Of an instrument's name, in the names of its files.
const MAX_NAME_CHARS: usize = 40;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Waveform {
    trigger: usize,
    frame_period_ns: u32,
    full_scale_dbm: Option<f64>,
    line_loss_db: f64,
    /// At the sensor, for each frame.
    incident_dbfs: Vec<f32>,
    reflected_dbfs: Vec<f32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Trip {
    pub(super) version: u32,
    /// The start of its files' names. Ids sort by time.
    pub(super) id: String,
    pub(super) instrument: String,
    /// When the monitor learnt of it.
    pub(super) seen: String,
    /// The instrument's count of trips since its power-up.
    pub(super) number: u32,
    /// None if the fault was cleared before the monitor learnt of it.
    pub(super) causes: Vec<String>,
    /// The endings of the files that hold its frames.
    pub(super) files: Vec<String>,
    pub(super) waveform: Option<Waveform>,
}

impl Trip {
    pub(super) fn new(instrument: &str, interlock: Interlock, number: u32) -> Self {
        let seen = humantime::format_rfc3339_millis(SystemTime::now()).to_string();
        let time = seen.replace(['-', ':', '.'], "");
        Self {
            version: VERSION,
            id: format!("{time}-{}-{number}", in_file_name(instrument)),
            instrument: instrument.to_owned(),
            seen,
            number,
            causes: interlock.causes(),
            files: Vec::new(),
            waveform: None,
        }
    }
}

/// Letters that every file system takes and tells apart, and a digest if `name` has others.
fn in_file_name(name: &str) -> String {
    let plain = |c: char| {
        if c.is_ascii_alphanumeric() {
            c.to_ascii_lowercase()
        } else {
            '-'
        }
    };
    let short: String = name.chars().take(MAX_NAME_CHARS).map(plain).collect();
    match short == name {
        true => short,
        false => format!("{short}-{:.6}", format!("{:x}", Sha256::digest(name))),
    }
}

impl Waveform {
    pub(super) fn new(record: &TripRecord, settings: &Settings) -> Self {
        let level = |power: f64| (10.0 * power.log10()).max(FLOOR_DBFS) as f32;
        let levels = |frame| <(f32, f32)>::from(waves::powers(frame, settings).map(level));
        let (incident_dbfs, reflected_dbfs) = record.frames.rows().map(levels).unzip();
        Self {
            trigger: record.trigger,
            frame_period_ns: settings.frame_period_ns,
            full_scale_dbm: settings.full_scale_dbm.map(|dbm| dbm.to_num()),
            line_loss_db: settings.line_loss_db.to_num(),
            incident_dbfs,
            reflected_dbfs,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::Frames;

    #[test]
    fn any_name_gives_a_plain_file_name_of_its_own() {
        assert_eq!(in_file_name("mast-2"), "mast-2");
        let names = ["Mast", "mast", "../mast", "北", "南", &"w".repeat(200)].map(in_file_name);
        for (index, name) in names.iter().enumerate() {
            assert!(name.len() < 50 && name.chars().all(|c| c == '-' || c.is_ascii_alphanumeric()));
            assert!(!names[..index].contains(name), "{name}");
        }
    }

    #[test]
    fn no_level_is_minus_infinity() {
        let frames = Frames {
            values: vec![0; 8],
            width: 8,
        };
        let waveform = Waveform::new(&TripRecord { frames, trigger: 0 }, &Settings::default());
        assert_eq!(waveform.incident_dbfs, [FLOOR_DBFS as f32]);
    }
}
