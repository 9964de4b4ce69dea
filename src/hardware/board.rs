//! What a board can be set to do.

use std::path::Path;

use quadprobe_fw::Settings;
use quadprobe_hdl::boards::Timing;

use crate::error::{Error, Result};
use crate::files::Setup;
use crate::measure;

/// The bitstream's name in the folder that `synth` writes.
pub(super) const BITSTREAM: &str = "quadprobe.bit";

/// By this time the ADC's input filter has left at most 2e-3 of a step.
const LEAST_SETTLING_NS: u32 = 100_000;

/// The settings to build in: the default method, and the calibration's channel 0.
pub(super) fn built_in(setup: &Setup, calibration: Option<&Path>) -> Result<Settings> {
    if setup.sampling.is_some() {
        let cause = "the board's ADC takes I and Q, and is too slow for real samples; remove if_hz";
        return Err(Error::file(setup.name(), cause));
    }
    measure::board_settings(setup, calibration, None, 0)
}

fn has_switch(settings: &Settings) -> bool {
    settings.topology().frame_samples() > 2
}

/// Warns, on standard error, if the ADC would convert too soon after the probe switch has moved.
pub(crate) fn warn_of_short_settling(setup: &Setup, settings: &Settings) {
    if has_switch(settings) && settings.switch_settling_ns < LEAST_SETTLING_NS {
        let cause = format!(
            "with switch_settling_us = {} the ADC's filter mixes each probe with the one before, \
             and readings are wrong with no flag; use at least {}",
            f64::from(settings.switch_settling_ns) / 1e3,
            LEAST_SETTLING_NS / 1000,
        );
        eprintln!("warning: {}", Error::file(setup.name(), cause));
    }
}

fn shortest_frame_ns(settings: &Settings, timing: Timing) -> u64 {
    let frame_samples = settings.topology().frame_samples();
    timing.shortest_frame_ns(frame_samples, settings.switch_settling_ns)
}

pub(super) fn keeps_frame_rate(settings: &Settings, timing: Timing) -> bool {
    shortest_frame_ns(settings, timing) <= u64::from(settings.frame_period_ns)
}

/// Refuses a frame rate that the ADC and the probe switch cannot keep, and warns of too short a wait.
pub(super) fn check_timing(setup: &Setup, settings: &Settings, timing: Timing) -> Result<()> {
    if !keeps_frame_rate(settings, timing) {
        let cause = format!(
            "the board makes at most {} frames a second at {} MHz; lower frame_rate_hz",
            1_000_000_000 / shortest_frame_ns(settings, timing),
            timing.clock_hz / 1_000_000,
        );
        return Err(Error::file(setup.name(), cause));
    }
    warn_of_short_settling(setup, settings);
    Ok(())
}
