//! The options of the commands that run the regression.

use std::num::NonZero;
use std::path::PathBuf;

use quadprobe_testbenches::suite::Options;

#[derive(clap::Args)]
pub(crate) struct Regression {
    /// The folder that generate wrote, edited or not [default: freshly generated Verilog]
    #[arg(long, value_name = "DIR")]
    pub rtl: Option<PathBuf>,
    /// Decides everything random
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// How many to run at once [default: one a processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
}

impl Regression {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.seed = self.seed;
        options.threads = self.jobs.unwrap_or(options.threads);
        options
    }
}
