//! `quadprobe verify`.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Instant;

use quadprobe_testbenches::suite::{self, External, Options, Outcome, Rtl, TestCase};
use quadprobe_testbenches::witness;
use quadprobe_tools as tools;

use super::options::regression::Regression;
use crate::error::{Error, Result};
use crate::stdout::print;
use crate::verification::report;
use crate::verification::verdicts::{self, Progress};

/// How many edited blocks a failure names.
const MOST_EDITS: usize = 4;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    common: Regression,
    /// Run many more cases, on more kinds of core
    #[arg(long)]
    long: bool,
    /// Instead of the benches, prove the handshakes, the interlock and saturation (needs z3)
    #[arg(long, conflicts_with_all = ["long", "report"])]
    formal: bool,
    /// Instead of the benches, run Icarus, cocotbext-axi and the synthesised netlist (needs iverilog)
    #[arg(long, conflicts_with_all = ["long", "report"])]
    witnesses: bool,
    /// Instead of checking, time the fixed and rtl engines and Icarus on the same frames
    #[arg(long, exclusive = true)]
    speed: bool,
    /// Run the check of this name, or those whose names contain it
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// Run the Kth of N equal parts, K being 1 to N
    #[arg(long, value_name = "K/N")]
    shard: Option<String>,
    /// Print the names of the checks instead of running them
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

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        if self.speed {
            let progress = tools::spinner("timing the simulators");
            let speed = witness::speed()?;
            drop(progress);
            return print(&speed.to_string());
        }
        let options = self.options()?;
        let cores = match &self.common.rtl {
            Some(folder) => vec![Rtl::read(folder)?],
            None => Rtl::generated(self.long),
        };
        let external = self.external(&cores[0], &options)?;
        let names = match &external {
            Some(checks) => checks.iter().map(|check| check.name.clone()).collect(),
            None => suite::names(&cores, &options)?,
        };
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
        let cases = match &external {
            Some(checks) => self.run_external(checks, &options, &progress)?,
            None => self.run_benches(&cores, &options, &progress)?,
        };
        progress.finish()?;
        verdicts::conclude(&cases, self.junit.as_deref())?;
        self.report
            .iter()
            .try_for_each(|folder| print(&report::make(&cores[0], &options, folder)?))
    }

    /// The proofs and witnesses to run, if any were asked for.
    fn external<'a>(&self, core: &'a Rtl, options: &Options) -> Result<Option<Vec<External<'a>>>> {
        let proofs = External::proofs(core).filter(|_| self.formal);
        let witnesses = External::witnesses(core).filter(|_| self.witnesses);
        let checks = (self.formal || self.witnesses).then(|| proofs.chain(witnesses).collect());
        Ok(checks
            .map(|all| External::select(all, options))
            .transpose()?)
    }

    fn run_benches(
        &self,
        cores: &[Rtl],
        options: &Options,
        progress: &Progress,
    ) -> Result<Vec<TestCase>> {
        let outcomes = suite::run(cores, options, |outcome| {
            progress.verdict(&self.case(outcome), &format!("{} clocks", outcome.clocks));
        })?;
        Ok(outcomes.iter().map(|outcome| self.case(outcome)).collect())
    }

    fn run_external(
        &self,
        checks: &[External],
        options: &Options,
        progress: &Progress,
    ) -> Result<Vec<TestCase>> {
        let cases = suite::parallel_map(checks, options.threads.get(), |check| {
            let start = Instant::now();
            let (note, failure) = match check.run(options) {
                Ok(summary) => (summary, None),
                Err(error) if error.is_failed_check() => (String::new(), Some(error)),
                Err(error) => return Err(error.into()),
            };
            let case = TestCase {
                name: check.name.clone(),
                duration: start.elapsed(),
                failure: failure
                    .map(|error| format!("{error}\nrepeat: {}", self.repeat(&check.name))),
            };
            progress.verdict(&case, &note);
            Ok(case)
        });
        cases.into_iter().collect()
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
            let mut text = format!("block {}, {failure}", outcome.module);
            for edit in outcome.edits.iter().take(MOST_EDITS) {
                text += &format!("\nedited: {edit}");
            }
            if outcome.edits.len() > MOST_EDITS {
                text += &format!("\nedited: {} more blocks", outcome.edits.len() - MOST_EDITS);
            }
            text += &format!("\nrepeat: {}", self.repeat(&outcome.name));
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

    /// The command that runs one check as this run did.
    fn repeat(&self, name: &str) -> String {
        let rtl = self
            .common
            .rtl
            .as_ref()
            .map(|folder| format!(" --rtl {}", shell_word(&folder.to_string_lossy())));
        let flags = [
            (self.long, " --long"),
            (self.formal, " --formal"),
            (self.witnesses, " --witnesses"),
        ];
        let flags: String = flags
            .iter()
            .filter_map(|&(given, flag)| given.then_some(flag))
            .collect();
        format!(
            "quadprobe verify{}{flags} --seed {} --only {name}",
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
