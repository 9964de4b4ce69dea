//! `quadprobe inspect`.

use std::path::PathBuf;

use quadprobe_files::{Result, Setup, inspect};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A capture, a setup or a Touchstone file; - reads standard input
    file: PathBuf,
    /// Read the capture as `measure` would with this setup
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// The port of a Touchstone file, from 1 [default: 1]
    #[arg(long, value_name = "N")]
    port: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let setup = self.setup.as_deref().map(Setup::read).transpose()?;
        let report = inspect(&self.file, setup.as_ref(), self.port)?;
        crate::stdout::print(&if self.json {
            report.json()
        } else {
            report.text()
        })
    }
}
