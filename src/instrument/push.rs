//! What is loaded into an instrument.

use std::path::Path;

use quadprobe_fw::Settings;
use quadprobe_golden::Method;

use crate::error::{Error, Result};
use crate::files::Setup;
use crate::measure;

/// A setup and its calibration as an instrument takes them, with `average` frames a reading.
pub fn settings(
    setup: &Setup,
    cal: Option<&Path>,
    method: Option<Method>,
    average: Option<u32>,
) -> Result<Settings> {
    let mut settings = measure::board_settings(setup, cal, method, 0)?;
    settings.average_frames = average.unwrap_or(settings.average_frames);
    match (1..=Settings::MAX_AVERAGE_FRAMES).contains(&settings.average_frames) {
        true => Ok(settings),
        false => Err(Error::input(format_args!(
            "a reading averages 1 to {} frames",
            Settings::MAX_AVERAGE_FRAMES
        ))),
    }
}
