//! The boards, and what they can be set to do.

use std::path::Path;

use quadprobe_fw::Settings;
use quadprobe_hdl::board::Timing;

use crate::files::Setup;
use crate::{Error, Result, measure};

/// The bitstream's name in the folder that `synth` writes.
pub(super) const BITSTREAM: &str = "quadprobe.bit";

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(super) enum Board {
    /// The ULX3S with an LFE5U-85F
    #[default]
    #[value(name = "ulx3s-85f")]
    Ulx3s85F,
}

impl Board {
    pub(super) fn pins(self) -> &'static str {
        include_str!("../../constraints/ulx3s-85f.lpf")
    }

    /// The board's name in openFPGALoader.
    pub(super) fn loader_name(self) -> &'static str {
        "ulx3s"
    }

    /// The JTAG identity of the FPGA.
    pub(super) fn idcode(self) -> u32 {
        0x4111_3043
    }
}

/// The settings to build in: the default method, and the calibration's channel 0.
pub(super) fn built_in(setup: &Setup, calibration: Option<&Path>) -> Result<Settings> {
    measure::board_settings(setup, calibration, None, 0)
}

fn shortest_frame_ns(settings: &Settings, timing: Timing) -> u64 {
    timing.shortest_frame_ns(settings.topology(), settings.switch_settling_ns)
}

pub(super) fn keeps_frame_rate(settings: &Settings, timing: Timing) -> bool {
    shortest_frame_ns(settings, timing) <= u64::from(settings.frame_period_ns)
}

/// Refuses a frame rate that the ADC and the probe switch cannot keep.
pub(super) fn check_frame_rate(setup: &Setup, settings: &Settings, timing: Timing) -> Result<()> {
    if keeps_frame_rate(settings, timing) {
        return Ok(());
    }
    let cause = format!(
        "the board makes at most {} frames a second at {} MHz; lower frame_rate_hz or switch_settling_us",
        1_000_000_000 / shortest_frame_ns(settings, timing),
        timing.clock_hz / 1_000_000,
    );
    Err(Error::file(setup.name(), cause))
}
