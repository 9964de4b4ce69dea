//! Regression of the Verilog against the models, and mutation, which tests the regression.

pub(crate) mod mutate;
mod report;
mod verdicts;
pub(crate) mod verify;

use std::num::NonZero;
use std::path::PathBuf;

use quadprobe_testbenches::suite::Options;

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
