//! `quadprobe generate`: the core's Verilog, and the files that describe it.

use std::path::PathBuf;

use quadprobe_hdl::{Feature, Prefix};

use super::options::core::CoreArgs;
use crate::error::Result;
use crate::files::Setup;
use crate::hardware::generate::{Bundle, Preset};
use crate::stdout::print;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    core: CoreArgs,
    /// Also write C headers with each channel's weights and limits for this setup
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// Take those weights from a calibration
    #[arg(long, value_name = "FILE", requires = "setup")]
    cal: Option<PathBuf>,
    /// Build them in, so that the core protects from reset with no bus master; as `armed = true` in
    /// the setup
    #[arg(long, requires = "setup")]
    armed: bool,
    /// The watchdog's period among those limits: a channel trips when no frame comes for that long
    #[arg(long, value_name = "N", requires = "setup", default_value_t = 1_000_000, value_parser = clap::value_parser!(u32).range(1..))]
    timeout_clocks: u32,
    /// Also write quadprobe_downconverter, which turns real samples into frames. A setup with
    /// `if_hz` implies it
    #[arg(long)]
    downconverter: bool,
    /// Begin the names of modules, files and C symbols with this, so that different cores can share
    /// a design
    #[arg(long, value_name = "NAME", default_value_t)]
    prefix: Prefix,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let setup = self.setup.as_deref().map(Setup::read).transpose()?;
        let mut choice = self.core.choice();
        choice.features.extend(self.armed.then_some(Feature::Armed));
        let parameters = choice.parameters(setup.as_ref())?;
        let preset =
            |setup| Preset::new(setup, self.cal.as_deref(), parameters, self.timeout_clocks);
        let preset = setup.as_ref().map(preset).transpose()?;
        let bundle =
            Bundle::new(parameters, preset.as_ref(), self.downconverter).with_prefix(self.prefix);
        let inputs: Vec<_> = (self.setup.iter().chain(&self.cal))
            .map(PathBuf::as_path)
            .collect();
        bundle.write(&self.output, &inputs)?;
        print(&bundle.summary(&self.output))
    }
}
