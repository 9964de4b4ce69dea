//! The outside programs, and where each comes from.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::cache::Entry;
use crate::error::Result;
use crate::process::{how_to_install, on_path, run};
use crate::progress::spinner;
use crate::python::{self, Packages};

/// An outside program. One on `PATH` is always preferred to a fetched one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tool {
    /// The program's file name.
    pub name: &'static str,
    /// What needs it.
    pub needed_by: &'static str,
    source: Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Source {
    /// The Debian and Ubuntu package that the user installs.
    Apt(&'static str),
    /// A WebAssembly build in [`Packages::Synthesis`]. It sees only relative paths.
    Wasm,
    /// A Python script in [`Packages::Synthesis`].
    Script,
}

macro_rules! tools {
    ($($constant:ident = $name:literal, $source:expr, $needed_by:literal;)*) => {
        impl Tool {
            $(
                #[doc = concat!("`", $name, "`, for ", $needed_by, ".")]
                pub const $constant: Self = Self { name: $name, needed_by: $needed_by, source: $source };
            )*
            /// Every tool.
            pub const ALL: &[Self] = &[$(Self::$constant),*];
        }
    };
}

tools! {
    VERILATOR = "verilator", Source::Apt("verilator"), "the rtl and soc engines, verify, serve";
    CXX = "g++", Source::Apt("g++"), "building simulators";
    PYTHON = "python3", Source::Apt(python::APT_PACKAGE), "fetching the soft core and other tools";
    IVERILOG = "iverilog", Source::Apt("iverilog"), "the second simulator of verify";
    VVP = "vvp", Source::Apt("iverilog"), "the second simulator of verify";
    Z3 = "z3", Source::Apt("z3"), "formal proofs";
    OPENFPGALOADER = "openFPGALoader", Source::Apt("openfpgaloader"), "flash";
    YOSYS = "yosys", Source::Wasm, "synth, formal proofs";
    NEXTPNR = "nextpnr-ecp5", Source::Wasm, "synth";
    ECPPACK = "ecppack", Source::Wasm, "synth";
    SBY = "sby", Source::Script, "formal proofs";
    SMTBMC = "yosys-smtbmc", Source::Script, "formal proofs";
    YOSYS_WITNESS = "yosys-witness", Source::Script, "formal proofs";
}

impl Tool {
    /// Those without which nothing can be simulated. The others each serve one command.
    pub const ESSENTIAL: &[Self] = &[Self::VERILATOR, Self::CXX, Self::PYTHON];

    /// Where the program is, if it is on `PATH` or has been fetched.
    pub fn installed(self) -> Option<PathBuf> {
        which::which(self.name).ok().or_else(|| {
            let folder = Packages::Synthesis.installed()?;
            self.is_fetched().then(|| self.fetched_into(&folder))
        })
    }

    /// Where the program is. It is fetched if it can be; otherwise the error says how to get it.
    pub fn path(self) -> Result<PathBuf> {
        if let Source::Apt(package) = self.source {
            return on_path(self.name, package);
        }
        if let Ok(path) = which::which(self.name) {
            return Ok(path);
        }
        let path = self.fetched_into(&Packages::Synthesis.bin()?);
        if self.source == Source::Wasm {
            self.compile(&path)?;
        }
        Ok(path)
    }

    /// A command that runs the program. Give it paths relative to its working folder.
    pub fn command(self) -> Result<Command> {
        self.command_at(&self.path()?)
    }

    /// Whether [`Tool::path`] fetches the program when it is missing.
    pub fn is_fetched(self) -> bool {
        !matches!(self.source, Source::Apt(_))
    }

    /// What a user who lacks the program does.
    pub fn how_to_get(self) -> String {
        match self.source {
            Source::Apt(package) => how_to_install(package),
            Source::Wasm | Source::Script => "it is fetched into the cache on first use".into(),
        }
    }

    fn command_at(self, path: &Path) -> Result<Command> {
        let mut command = Command::new(path);
        if self.is_fetched() {
            command.env("YOWASP_CACHE_DIR", machine_code_folder()?);
        }
        Ok(command)
    }

    /// On its first run a WebAssembly program writes its machine code to a file, with no lock. Two
    /// first runs would each take a minute, and one could cut that file short under a third.
    fn compile(self, path: &Path) -> Result<()> {
        let compile = |_: &Path| {
            let _progress = spinner(format!("preparing {} for this computer, once", self.name));
            run(self.command_at(path)?.arg("--version")).map(drop)
        };
        Entry(machine_code_folder()?.join(self.name)).ensure(|_| true, compile)
    }

    fn fetched_into(self, bin: &Path) -> PathBuf {
        bin.join(format!("yowasp-{}", self.name))
    }
}

/// Inside the environment, so that it goes when the runtime that made it does.
fn machine_code_folder() -> Result<PathBuf> {
    Ok(Packages::Synthesis.entry()?.0.join("machine-code"))
}
