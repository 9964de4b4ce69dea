//! nextpnr's placers, and the guard that one of them needs.

use std::path::Path;
use std::process::Command;

use serde::Serialize;

use crate::error::Result;
use crate::process;

/// The static placer settles in about 500 iterations. On some small designs it never does.
const MOST_ITERATIONS: usize = 2000;

/// How nextpnr places the cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Placer {
    /// Keeps multipliers close to their registers. Where it does not settle, `Heap` takes over.
    Static,
    /// nextpnr's default, which often leaves a multiplier half a chip away from its registers.
    Heap,
}

impl Placer {
    /// nextpnr's name for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Static => "static",
            Self::Heap => "heap",
        }
    }

    /// Runs the command that `nextpnr` makes, which writes `log`. Returns the placer that finished.
    /// Iterations are counted, not seconds, so that every machine gives the same result.
    pub(super) fn run(self, nextpnr: impl Fn() -> Result<Command>, log: &Path) -> Result<Self> {
        let is_adrift = || {
            let text = std::fs::read_to_string(log).unwrap_or_default();
            self == Self::Static && text.matches("Info: iter=").count() > MOST_ITERATIONS
        };
        match process::run_unless(nextpnr()?.args(["--placer", self.name()]), is_adrift)? {
            Some(_) => Ok(self),
            None => Self::Heap.run(nextpnr, log),
        }
    }
}
