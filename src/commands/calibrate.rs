//! `quadprobe calibrate`.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::files::Touchstone;
use crate::measure::{calibrate, parse_gamma};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The setup of the captures; raw Touchstone sweeps need none
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// A standard and its capture or raw sweep; three or more. WHAT is short, open, load, MAG@DEG
    /// or a Touchstone file
    #[arg(long = "standard", value_name = "WHAT=CAPTURE", num_args = 1..)]
    standards: Vec<String>,
    /// A capture with the source off, which gives the DC offset
    #[arg(long, value_name = "CAPTURE")]
    dark: Option<PathBuf>,
    /// The calibration to write, as JSON
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let standards: Result<Vec<_>> = self.standards.iter().map(|text| split(text)).collect();
        calibrate(
            self.setup.as_deref(),
            &standards?,
            self.dark.as_deref(),
            &self.output,
        )
    }
}

/// Either side may be a path with `=` in it, so the split is at the first that follows a load.
fn split(text: &str) -> Result<(String, PathBuf)> {
    let splits = || {
        text.match_indices('=')
            .map(|(at, _)| (&text[..at], &text[at + 1..]))
    };
    let is_load = |what: &str| parse_gamma(what).is_ok() || Touchstone::is_named(Path::new(what));
    match splits()
        .find(|split| is_load(split.0))
        .or_else(|| splits().next())
    {
        Some((what, capture)) if !capture.is_empty() => Ok((what.into(), capture.into())),
        _ => Err(Error::input(format_args!(
            "--standard {text}: write WHAT=CAPTURE, such as short=short.csv"
        ))),
    }
}
