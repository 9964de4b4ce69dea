//! Verdicts on the screen as they come, and their sum at the end.

use std::io::IsTerminal;
use std::path::Path;
use std::sync::OnceLock;

use indicatif::ProgressBar;
use quadprobe_testbenches::suite::{TestCase, junit};

use crate::error::{Error, Result};
use crate::stdout::print;

/// Lines on standard output from any thread, above a progress bar if there is a terminal.
pub(crate) struct Progress {
    bar: ProgressBar,
    error: OnceLock<Error>,
}

impl Progress {
    pub fn new(steps: usize) -> Self {
        let bar = match std::io::stderr().is_terminal() {
            true => ProgressBar::new(steps as u64),
            false => ProgressBar::hidden(),
        };
        Self {
            bar: bar.with_finish(indicatif::ProgressFinish::AndClear),
            error: OnceLock::new(),
        }
    }

    pub fn line(&self, text: &str, is_step: bool) {
        // The text quotes the user's Verilog, whose control characters must not reach a terminal.
        let text = text.replace(|c: char| c.is_control() && c != '\n', " ");
        if let Err(error) = self.bar.suspend(|| print(&(text + "\n"))) {
            self.error.get_or_init(|| error);
        }
        self.bar.inc(is_step.into());
    }

    /// `note` stands beside a pass.
    pub fn verdict(&self, case: &TestCase, note: &str) {
        let line = match &case.failure {
            None => format!(
                "ok    {:<52}{:>6.1} s  {note}",
                case.name,
                case.duration.as_secs_f64()
            ),
            Some(failure) => format!(
                "FAIL  {}\n      {}",
                case.name,
                failure.replace('\n', "\n      ")
            ),
        };
        self.line(&line, true);
    }

    pub fn finish(self) -> Result<()> {
        self.error.into_inner().map_or(Ok(()), Err)
    }
}

/// Writes the JUnit file, and fails if any case did.
pub(crate) fn conclude(cases: &[TestCase], junit_file: Option<&Path>) -> Result<()> {
    if let Some(path) = junit_file {
        write(path, &junit(cases))?;
    }
    let failed: Vec<_> = cases.iter().filter(|case| case.failure.is_some()).collect();
    match failed.first() {
        None => print(&format!("all {} passed\n", cases.len())),
        Some(first) => Err(Error::check(format_args!(
            "{} of {} failed, first {}",
            failed.len(),
            cases.len(),
            first.name
        ))),
    }
}

/// Makes the file's folder if need be.
pub(crate) fn write(path: &Path, text: &str) -> Result<()> {
    let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    folder
        .and_then(|()| std::fs::write(path, text))
        .map_err(|cause| Error::file(path.display(), cause))
}
