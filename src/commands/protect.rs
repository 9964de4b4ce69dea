//! `quadprobe protect`.

use std::path::PathBuf;

use super::options::measuring::EngineOption;
use crate::error::{Error, Result};
use crate::measure::print_warnings;
use crate::protect::Protection;
use crate::stdout;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A capture such as CSV, WAV or SigMF, or - for standard input
    capture: PathBuf,
    /// The setup, as TOML, whose interlock table has the limits
    #[arg(long, value_name = "FILE")]
    setup: PathBuf,
    #[command(flatten)]
    engine: EngineOption,
    /// A calibration that `quadprobe calibrate` wrote
    #[arg(long, value_name = "FILE")]
    cal: Option<PathBuf>,
    /// Replay only this channel
    #[arg(long, value_name = "N")]
    channel: Option<u32>,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
    /// Draw the powers, the count, the blanking and the trip, as .png or .svg
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let mut protection = Protection::new(self.capture).setup(self.setup);
        protection = protection.engine(self.engine.engine);
        protection = (self.cal.into_iter()).fold(protection, Protection::calibration);
        protection = (self.channel.into_iter()).fold(protection, Protection::channel);
        protection = (self.plot.into_iter()).fold(protection, Protection::plot);
        let verdicts = protection.verdicts()?;
        print_warnings(verdicts.warnings);
        for verdict in verdicts.list {
            let line = match self.json {
                true => serde_json::to_string(&verdict).map_err(Error::input)?,
                false => verdict.to_string(),
            };
            stdout::print(&format!("{line}\n"))?;
        }
        Ok(())
    }
}
