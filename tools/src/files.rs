//! Files and folders, with errors that name them.

use std::path::Path;

use crate::error::{Error, Result};

/// Writes a file, with an error that names it.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    std::fs::write(path, contents).map_err(|cause| Error::file(path, cause))
}

/// A temporary folder, which is removed when it is dropped.
pub fn scratch() -> Result<tempfile::TempDir> {
    tempfile::tempdir().map_err(|cause| Error::file(&std::env::temp_dir(), cause))
}
