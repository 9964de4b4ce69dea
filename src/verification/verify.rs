//! `quadprobe verify`.

use std::num::NonZero;
use std::path::PathBuf;

use quadprobe_testbenches::suite::{self, Options, Outcome, Rtl, TestCase};

use super::verdicts::{self, Progress};
use super::{Common, report};
use crate::cli::print;
use crate::{Error, Result};

#[derive(clap::Args)]
pub(crate) struct Verify {
    #[command(flatten)]
    common: Common,
    /// Run many more cases, on more kinds of core
    #[arg(long)]
    long: bool,
    /// Run the bench of this name, or those whose names contain it
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// Run the Kth of N equal parts, K being 1 to N
    #[arg(long, value_name = "K/N")]
    shard: Option<String>,
    /// Print the names of the benches instead of running them
    #[arg(long, conflicts_with = "junit")]
    list: bool,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// After a pass, write a page with accuracy plots and coverage
    #[arg(long, value_name = "DIR", conflicts_with_all = ["list", "only", "shard"])]
    report: Option<PathBuf>,
    /// Where failures leave their waveforms
    #[arg(long, value_name = "DIR", default_value = "verify-waveforms")]
    waveforms: PathBuf,
}

impl Verify {
    pub(super) fn run(self) -> Result<()> {
        let options = self.options()?;
        let cores = match &self.common.rtl {
            Some(folder) => vec![Rtl::read(folder)?],
            None => Rtl::generated(self.long),
        };
        let names = suite::names(&cores, &options)?;
        if self.list {
            return names
                .iter()
                .try_for_each(|name| print(&format!("{name}\n")));
        }
        // A file that cannot be written is found out before the run, and an old one is not left.
        let page = self.report.as_deref().map(report::page_path);
        self.junit
            .iter()
            .chain(&page)
            .try_for_each(|path| verdicts::write(path, ""))?;
        let progress = Progress::new(names.len());
        let outcomes = suite::run(&cores, &options, |outcome| {
            progress.verdict(&self.case(outcome), &format!("{} clocks", outcome.clocks));
        })?;
        progress.finish()?;
        let cases: Vec<_> = outcomes.iter().map(|outcome| self.case(outcome)).collect();
        verdicts::conclude(&cases, self.junit.as_deref())?;
        self.report
            .iter()
            .try_for_each(|folder| print(&report::make(&cores[0], &options, folder)?))
    }

    fn options(&self) -> Result<Options> {
        let mut options = self.common.options();
        options.long = self.long;
        options.only = self.only.clone();
        options.waveforms = Some(self.waveforms.clone());
        if let Some(text) = &self.shard {
            let fault = || {
                Error::input(format_args!(
                    "--shard {text}: give K/N with K from 1 to N, such as 2/4"
                ))
            };
            options.shard = parse_shard(text).ok_or_else(fault)?;
        }
        Ok(options)
    }

    fn case(&self, outcome: &Outcome) -> TestCase {
        let describe = |failure| {
            let mut text = format!(
                "block {}, {failure}\nrepeat: {}",
                outcome.module,
                self.repeat(&outcome.name)
            );
            match &outcome.waveform {
                Some(Ok(path)) => text += &format!("\nwaveform: {}", path.display()),
                Some(Err(cause)) => text += &format!("\nno waveform: {cause}"),
                None => {}
            }
            text
        };
        TestCase {
            name: outcome.name.clone(),
            duration: outcome.duration,
            failure: outcome.failure.as_ref().map(describe),
        }
    }

    /// The command that runs one bench as this run did.
    fn repeat(&self, name: &str) -> String {
        let rtl = self
            .common
            .rtl
            .as_ref()
            .map(|folder| format!(" --rtl {}", shell_word(&folder.to_string_lossy())));
        let long = if self.long { " --long" } else { "" };
        format!(
            "quadprobe verify{}{long} --seed {} --only {name}",
            rtl.unwrap_or_default(),
            self.common.seed
        )
    }
}

fn parse_shard(text: &str) -> Option<(usize, NonZero<usize>)> {
    let (part, parts) = text.split_once('/')?;
    let (part, parts): (NonZero<usize>, NonZero<usize>) =
        (part.trim().parse().ok()?, parts.trim().parse().ok()?);
    (part <= parts).then(|| (part.get() - 1, parts))
}

/// A path as one word of a shell's command.
fn shell_word(path: &str) -> String {
    let path = if path.starts_with('-') {
        format!("./{path}")
    } else {
        path.into()
    };
    if path
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-+,".contains(c))
    {
        return path;
    }
    format!("'{}'", path.replace('\'', r"'\''"))
}
