//! `instrument push`: loading a setup and a calibration.

use std::path::PathBuf;

use quadprobe_fw::Settings;
use quadprobe_golden::Method;

use crate::commands::options::link::Target;
use crate::commands::options::measuring::method_parser;
use crate::error::Result;
use crate::files::Setup;
use crate::hardware::board::warn_of_short_settling;
use crate::{instrument, measure, stdout};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The head's description
    #[arg(long, value_name = "FILE")]
    setup: PathBuf,
    /// A calibration of that head
    #[arg(long, value_name = "FILE")]
    cal: Option<PathBuf>,
    /// The method [default: the topology's first]
    #[arg(long, value_parser = method_parser())]
    method: Option<Method>,
    /// Frames a reading
    #[arg(long, value_name = "FRAMES")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(Settings::MAX_AVERAGE_FRAMES)))]
    average: Option<u32>,
    /// Go on although the interlock is armed. Loading disarms it, which lowers the permit
    #[arg(long)]
    disarm: bool,
}

impl Args {
    pub(super) fn run(self, target: &Target) -> Result<()> {
        let setup = Setup::read(&self.setup)?;
        let settings =
            instrument::settings(&setup, self.cal.as_deref(), self.method, self.average)?;
        warn_of_short_settling(&setup, &settings);
        measure::print_warnings(target.connect()?.push(&settings, self.disarm)?);
        let calibration = if settings.calibrated {
            "with"
        } else {
            "without"
        };
        stdout::print(&format!(
            "Loaded the setup, {calibration} a calibration; {} frames a reading. The interlock is disarmed.\n",
            settings.average_frames
        ))
    }
}
