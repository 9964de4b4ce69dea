//! Where a witness works.

use std::path::Path;

use quadprobe_tools::{self as tools, Error, Result};
use tempfile::TempDir;

use crate::harness::Rtl;

/// A folder to work in, with the core's files in `rtl/`.
pub(super) struct Scratch {
    pub folder: TempDir,
    /// The files to compile, relative to the folder. The others are there to be included.
    pub sources: Vec<String>,
}

impl Scratch {
    pub fn new(rtl: &Rtl) -> Result<Self> {
        let folder = tools::scratch()?;
        let inner = folder.path().join("rtl");
        std::fs::create_dir(&inner).map_err(|e| Error::file(&inner, e))?;
        rtl.sources.write(&inner)?;
        let sources = rtl.sources.compiled();
        let sources = sources.map(|name| format!("rtl/{name}")).collect();
        Ok(Self { folder, sources })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        tools::write(&self.path().join(name), text)
    }

    pub fn read(&self, name: &str) -> Result<String> {
        let path = self.path().join(name);
        std::fs::read_to_string(&path).map_err(|e| Error::file(&path, e))
    }
}
