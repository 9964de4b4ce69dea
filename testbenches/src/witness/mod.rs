//! Independent witnesses: other people's simulator, bus models and synthesis, on the same Verilog.
//!
//! All three play one [`script`] of register accesses and frames, and must hear from the core what
//! its model says.

mod cocotb;
mod icarus;
mod netlist;
mod script;
mod speed;
#[cfg(test)]
mod tests;
mod transcript;

use std::path::Path;

use tempfile::TempDir;

use crate::suite::Rtl;
use crate::{Error, Result, tools};
use script::Script;
pub use speed::{Speed, speed};

/// One independent check of a core.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Witness {
    /// Its name on the command line.
    pub name: &'static str,
    /// Says in a line what it saw. A disagreement is a failed check.
    pub run: fn(&Rtl) -> Result<String>,
}

/// Every witness, the quickest first.
pub(crate) const WITNESSES: &[Witness] = &[
    Witness {
        name: "icarus",
        run: icarus::witness,
    },
    Witness {
        name: "cocotb",
        run: cocotb::witness,
    },
    Witness {
        name: "netlist",
        run: netlist::witness,
    },
];

/// A folder to work in, with the core's files in `rtl/`.
struct Scratch {
    folder: TempDir,
    /// The files to compile, relative to the folder. The others are there to be included.
    sources: Vec<String>,
}

impl Scratch {
    fn new(rtl: &Rtl) -> Result<Self> {
        let folder = tools::scratch()?;
        let inner = folder.path().join("rtl");
        std::fs::create_dir(&inner).map_err(|e| Error::file(&inner, e))?;
        rtl.sources.write(&inner)?;
        let sources = rtl.sources.compiled();
        let sources = sources.map(|name| format!("rtl/{name}")).collect();
        Ok(Self { folder, sources })
    }

    fn path(&self) -> &Path {
        self.folder.path()
    }

    fn write(&self, name: &str, text: &str) -> Result<()> {
        tools::write(&self.path().join(name), text)
    }

    fn read(&self, name: &str) -> Result<String> {
        let path = self.path().join(name);
        std::fs::read_to_string(&path).map_err(|e| Error::file(&path, e))
    }
}
