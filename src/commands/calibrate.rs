//! `quadprobe calibrate`.

use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::measure::{Calibrating, Load};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The setup of the captures; raw Touchstone sweeps need none
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// A standard and its capture or raw sweep; three or more. WHAT is short, open, load, MAG@DEG,
    /// a resistance such as 49.8ohm, a Touchstone file, or a name in the kit
    #[arg(long = "standard", value_name = "WHAT=CAPTURE", num_args = 1..)]
    standards: Vec<String>,
    /// A capture with the source off, which gives the DC offset. It needs no standards
    #[arg(long, value_name = "CAPTURE")]
    dark: Option<PathBuf>,
    /// The standards as their maker defines them, as TOML
    #[arg(long, value_name = "FILE")]
    kit: Option<PathBuf>,
    /// The port of Touchstone files that have several [default: 1]
    #[arg(long, value_name = "N")]
    port: Option<usize>,
    /// The calibration to write, as JSON
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let standards: Result<Vec<_>> = self.standards.iter().map(|text| split(text)).collect();
        let calibrating = Calibrating {
            setup: self.setup.as_deref(),
            standards: &standards?,
            dark: self.dark.as_deref(),
            kit: self.kit.as_deref(),
            port: self.port,
        };
        calibrating.write(&self.output)
    }
}

/// Either side may be a path with `=` in it, so the split is at the first that follows a load.
fn split(text: &str) -> Result<(String, PathBuf)> {
    let splits = || {
        text.match_indices('=')
            .map(|(at, _)| (&text[..at], &text[at + 1..]))
    };
    match splits()
        .find(|split| Load::is_named(split.0))
        .or_else(|| splits().next())
    {
        Some((what, capture)) if !capture.is_empty() => Ok((what.into(), capture.into())),
        _ => Err(Error::input(format_args!(
            "--standard {text}: write WHAT=CAPTURE, such as short=short.csv"
        ))),
    }
}
