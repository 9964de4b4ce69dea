//! The outside programs and files that the project needs, and the user's cache that holds them.

mod cache;
mod program;
mod python;

use std::io::IsTerminal;
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::{Error, Result};

pub use cache::{CACHE_VARIABLE, cache_folder, cached, sha256};
pub(crate) use program::run_unless;
pub use program::{Tool, run};
pub use python::{Packages, vexriscv};

/// Shows long work on a terminal until it is dropped. Anywhere else it shows nothing, so that a
/// failure stays the only line on standard error.
pub fn spinner(message: impl Into<String>) -> ProgressBar {
    if !std::io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{spinner} {elapsed:>4} {wide_msg}")
        .expect("the template is valid");
    let bar = ProgressBar::new_spinner()
        .with_style(style)
        .with_message(message.into());
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}

/// Writes a file, with an error that names it.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    std::fs::write(path, contents).map_err(|cause| Error::file(path, cause))
}

/// A temporary folder, which is removed when it is dropped.
pub fn scratch() -> Result<tempfile::TempDir> {
    tempfile::tempdir().map_err(|cause| Error::file(&std::env::temp_dir(), cause))
}
