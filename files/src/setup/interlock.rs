//! The `[interlock]` table.

use std::ops::RangeInclusive;

use quadprobe_golden::Topology;
use serde::{Deserialize, Serialize};

use super::file::{File, Key};
use crate::error::Result;

const DBFS: RangeInclusive<f64> = -100.0..=20.0;

/// When the interlock trips.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interlock {
    /// The largest allowed VSWR.
    pub vswr: f64,
    /// The forward power from which the source counts as on.
    pub gate_dbfs: f64,
    /// The count of frames over the VSWR limit that trips.
    pub frames: u16,
    /// The good frames that take one off that count. With 0, any good frame clears it.
    pub recovery_frames: u16,
    /// The frames after the source comes on in which the VSWR is not judged.
    pub blanking_frames: u16,
    /// The time constant over which both powers are smoothed: a power of two, and 1 for none.
    pub smoothing_frames: u16,
    /// The largest allowed reflected power.
    pub reflected_dbfs: Option<f64>,
    /// The count of frames over that limit that trips.
    pub reflected_frames: u16,
    /// The frames in a row for which an input may hold one word; 0 for any number.
    pub stuck_frames: u16,
    /// The largest allowed residual of the probes' fit to a standing wave.
    pub self_check: Option<f64>,
    /// Whether a board arms itself at power-up.
    pub armed: bool,
}

impl Default for Interlock {
    fn default() -> Self {
        Self {
            vswr: 3.0,
            gate_dbfs: -40.0,
            frames: 1,
            recovery_frames: 8,
            blanking_frames: 0,
            smoothing_frames: 1,
            reflected_dbfs: None,
            reflected_frames: 1,
            stuck_frames: 0,
            self_check: None,
            armed: false,
        }
    }
}

impl Interlock {
    /// The limits that a table may leave out. The dual detectors give a power and not an
    /// amplitude, so the same counts at the ADC are half as many decibels there.
    pub(super) fn default_for(topology: Topology) -> Self {
        let mut limits = Self::default();
        if topology.spec().multiplies() {
            limits.gate_dbfs /= 2.0;
        }
        limits
    }
}

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a table that starts with the line [interlock]"
)]
pub(super) struct InterlockKeys {
    vswr: Key<f64>,
    gate_dbfs: Key<f64>,
    frames: Key<f64>,
    recovery_frames: Key<f64>,
    blanking_frames: Key<f64>,
    smoothing_frames: Key<f64>,
    reflected_dbfs: Key<f64>,
    reflected_frames: Key<f64>,
    stuck_frames: Key<f64>,
    self_check: Key<f64>,
    #[serde(default)]
    armed: bool,
}

impl InterlockKeys {
    pub fn values(&self, file: &File, topology: Topology) -> Result<Interlock> {
        let default = Interlock::default_for(topology);
        macro_rules! number {
            ($key:ident, $range:expr) => {
                file.number(stringify!($key), &self.$key, $range)?
            };
        }
        macro_rules! count {
            ($key:ident, $least:expr) => {
                file.count(stringify!($key), &self.$key, $least..=u16::MAX)?
                    .unwrap_or(default.$key)
            };
        }
        // As for `stuck_frames`, 0 is off.
        let self_check = self.self_check.clone().filter(|key| *key.get_ref() != 0.0);
        let values = Interlock {
            vswr: number!(vswr, 1.01..=1000.0).unwrap_or(default.vswr),
            gate_dbfs: number!(gate_dbfs, DBFS).unwrap_or(default.gate_dbfs),
            frames: count!(frames, 1),
            recovery_frames: count!(recovery_frames, 0),
            blanking_frames: count!(blanking_frames, 0),
            smoothing_frames: count!(smoothing_frames, 1),
            reflected_dbfs: number!(reflected_dbfs, DBFS),
            reflected_frames: count!(reflected_frames, 1),
            stuck_frames: count!(stuck_frames, 0),
            self_check: file.number("self_check", &self_check, 1e-3..=1.0)?,
            armed: self.armed,
        };
        match &self.smoothing_frames {
            Some(key) if !values.smoothing_frames.is_power_of_two() => {
                let given = values.smoothing_frames;
                let cause = format!("smoothing_frames must be a power of two, not {given}");
                Err(file.fault(key, cause))
            }
            _ => Ok(values),
        }
    }
}
