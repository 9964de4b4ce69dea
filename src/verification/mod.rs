//! Regression of the Verilog against the models, and mutation, which tests the regression.

mod mutate;
mod report;
mod verdicts;
mod verify;

use std::num::NonZero;
use std::path::PathBuf;

use quadprobe_testbenches::suite::Options;

use crate::Result;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Check the core's Verilog against the bit-accurate and golden models
    Verify(verify::Verify),
    /// Make small faults in the core's Verilog, and count those that verify catches
    Mutate(mutate::Mutate),
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        match self {
            Self::Verify(command) => command.run(),
            Self::Mutate(command) => command.run(),
        }
    }
}

/// What both commands take.
#[derive(clap::Args)]
struct Common {
    /// The folder that generate wrote, edited or not [default: freshly generated Verilog]
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// Decides everything random
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many to run at once [default: one a processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
}

impl Common {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.seed = self.seed;
        options.threads = self.jobs.unwrap_or(options.threads);
        options
    }
}
