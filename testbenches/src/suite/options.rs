//! What to run, and how.

use std::num::NonZero;
use std::path::PathBuf;

use quadprobe_tools::{Error, Result};

/// How to run the suite.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Decides every random stimulus.
    pub seed: u64,
    /// Run many more cases.
    pub long: bool,
    /// Checks that run at once.
    pub threads: NonZero<usize>,
    /// Run the check of this name, or else those whose names contain it.
    pub only: Option<String>,
    /// `(k, n)` runs the `k`th of `n` parts, counting from 0.
    pub shard: (usize, NonZero<usize>),
    /// Where failures leave waveforms.
    pub waveforms: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            long: false,
            threads: std::thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN),
            only: None,
            shard: (0, NonZero::<usize>::MIN),
            waveforms: None,
        }
    }
}

impl Options {
    /// The checks that `only` and `shard` leave.
    pub(super) fn select<T>(&self, mut checks: Vec<T>, name: fn(&T) -> &String) -> Result<Vec<T>> {
        if let Some(only) = &self.only {
            let is_whole_name = checks.iter().any(|check| name(check) == only);
            checks.retain(|check| match is_whole_name {
                true => name(check) == only,
                false => name(check).contains(only),
            });
            if checks.is_empty() {
                return Err(Error::input(format_args!(
                    "no check has \"{only}\" in its name; --list shows the names"
                )));
            }
        }
        let (first, step) = self.shard;
        Ok(checks.into_iter().skip(first).step_by(step.get()).collect())
    }

    /// Where the check of this name leaves its waveform.
    pub(super) fn waveform(&self, name: &str) -> Option<PathBuf> {
        let folder = self.waveforms.as_ref()?;
        Some(folder.join(name.replace('/', ".") + ".vcd"))
    }
}
