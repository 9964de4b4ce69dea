//! The documented API of `quadprobe`, as released.

use std::fmt::Debug;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use quadprobe::{
    Complex64, Engine, Error, Flags, Measurement, Method, Reading, Readings, Result, Setup,
};
use quadprobe_golden::{Detector, Line, Topology};

traits! {
    Error: std::error::Error;
    Setup: Clone + Debug;
    Engine: Copy + Debug + Default + Eq;
    Measurement: Clone + Debug;
    Readings: Iterator + Debug;
    Reading: Clone + Debug + PartialEq;
}

fields! {
    Setup .. {
        topology: Topology, frequency_hz: Option<f64>, wavelength_mm: Option<f64>,
        probe_positions_mm: Vec<f64>, frame_rate_hz: Option<f64>, invert_q: bool,
        full_scale: Option<f64>, detector: Detector, velocity_factor: Option<f64>,
        cutoff_hz: Option<f64>, reference_ohms: f64, resonator_q1: f64, resonator_q4: f64,
        chopper_hz: Option<f64>, switch_settling_us: Option<f64>,
    }
    Reading .. {
        channel: u32, frequency_hz: Option<f64>, method: Option<Method>, first_frame: u64,
        frames: u64, gamma: Complex64, uncertainty: Option<f64>, residual: Option<f64>,
        incident: Option<f64>, incident_dbfs: Option<f64>, wavelength_mm: Option<f64>,
        reference_ohms: f64, flags: Flags,
    }
}

variants! {
    Engine _ => { Golden, Fixed, Rtl, Soc }
}

members! {
    Error { exit_status: fn(&Error) -> u8 }
    Setup {
        read: fn(&Path) -> Result<Setup>, parse: fn(&str, &str) -> Result<Setup>,
        name: fn(&Setup) -> &str, wavelength_mm_at: fn(&Setup, Option<f64>) -> Result<Option<f64>>,
    }
    Measurement {
        new: fn(PathBuf) -> Measurement, setup: fn(Measurement, PathBuf) -> Measurement,
        engine: fn(Measurement, Engine) -> Measurement,
        method: fn(Measurement, Method) -> Measurement,
        calibration: fn(Measurement, PathBuf) -> Measurement,
        every: fn(Measurement, NonZeroU64) -> Measurement,
        channel: fn(Measurement, u32) -> Measurement,
        short: fn(Measurement, PathBuf) -> Measurement,
        readings: fn(&Measurement) -> Result<Readings>,
    }
    Readings { warnings: fn(&mut Readings) -> Vec<String> }
    Reading {
        vswr: fn(&Reading) -> Option<f64>, return_loss_db: fn(&Reading) -> Option<f64>,
        impedance_ohms: fn(&Reading) -> Option<Complex64>,
    }
}
