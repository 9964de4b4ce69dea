//! `instrument push`: loading a setup and a calibration.

use std::path::PathBuf;

use quadprobe_fw::Settings;
use quadprobe_golden::Method;

use super::{Interlock, Target};
use crate::files::Setup;
use crate::{Result, measure, stdout};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The head's description
    #[arg(long, value_name = "FILE")]
    setup: PathBuf,
    /// A calibration of that head
    #[arg(long, value_name = "FILE")]
    cal: Option<PathBuf>,
    /// The method [default: the topology's first]
    #[arg(long, value_parser = crate::commands::options::measuring::method_parser())]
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
        let mut settings = measure::board_settings(&setup, self.cal.as_deref(), self.method, 0)?;
        settings.average_frames = self.average.unwrap_or(settings.average_frames);

        let mut session = target.connect()?;
        if !self.disarm && Interlock::new(session.ask("INT:STAT?")?).armed() {
            return Err(session.error("the interlock is armed, and a new setup would lower its permit; add --disarm to go on"));
        }
        session.run(&settings.scpi_command().to_string())?;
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
