//! The documented API of `quadprobe_fw`, as released.

use std::fmt::{Debug, Display};

use fixed::types::*;
use quadprobe_fw::{
    Filters, Flags, Method, Reading, Settings, SettingsError, Solver, Topology, fixed,
};
use quadprobe_registers::{Path, Record};

traits! {
    Flags: Copy + Debug + Default + Eq + std::ops::BitOr + std::ops::BitOrAssign;
    Reading: Copy + Debug + Default + Eq;
    Topology: Copy + Debug + Eq;
    Method: Copy + Debug + Eq;
    Filters: Copy + Debug + Default + Eq;
    Settings: Copy + Debug + Eq + Default;
    SettingsError: Copy + Debug + Eq + Display + core::error::Error;
    Solver: Clone + Debug;
}

fields! {
    Reading .. {
        gamma: [I8F24; 2], magnitude: I8F24, angle_deg: I10F22, vswr: Option<U32F32>,
        return_loss_db: Option<I12F20>, incident_dbfs: Option<I12F20>, flags: Flags, frames: u32,
    }
    Filters .. {
        first_b1: i32, first_b2: i32, fourth_b2: i32, shifts: [u8; 2], settling_frames: u32,
    }
    Settings .. {
        method: Method, average_frames: u32, frequency_hz: u64, frame_period_ns: u32,
        switch_settling_ns: u32, invert_q: bool, eighth_wave: bool, calibrated: bool,
        ill_conditioned: bool, clip_level: u16, weights: [[i32; 8]; 4], weight_exponent: u8,
        offsets: [i32; 4], rotation: [I2F30; 2], filters: Filters,
    }
}

variants! {
    Topology _ => { Switched, Dual }
    Method _ => { Coherent, Spectrometric, Phase, Average, Fit, Analytic }
    SettingsError _ => { Format, Version, Checksum, Range }
}

members! {
    Settings {
        BYTES: usize, encode: fn(&Settings) -> [u8; Settings::BYTES],
        decode: fn(&[u8]) -> Result<Settings, SettingsError>, scpi_command: fn(&Settings) -> _,
        MAX_AVERAGE_FRAMES: u32, MAX_WEIGHT_EXPONENT: u8, topology: fn(&Settings) -> Topology,
        allows: fn(&Settings, Method) -> bool, check: fn(&Settings) -> Result<(), SettingsError>,
    }
    Flags {
        NONE: Flags, SETTLING: Flags, CLIPPED: Flags, WEAK_SIGNAL: Flags, SELF_CHECK: Flags,
        FULL_REFLECTION: Flags, SINGULAR: Flags, SATURATED: Flags, ILL_CONDITIONED: Flags,
        OVERRUN: Flags, BAD_FRAME: Flags, from_bits: fn(u16) -> Flags, bits: fn(Flags) -> u16,
        contains: fn(Flags, Flags) -> bool,
    }
    Reading { from_reply: fn(&str) -> Option<Reading> }
    Topology { frame_samples: fn(Topology) -> usize }
    Method {
        ALL: &[Method], topology: fn(Method) -> Topology, paths: fn(Method) -> &'static [Path],
    }
    Solver {
        new: fn(&Settings) -> Result<Solver, SettingsError>,
        solve: fn(&Solver, &[Record], u32) -> Reading,
    }
}
