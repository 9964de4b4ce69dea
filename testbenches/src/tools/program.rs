//! Finding and running outside programs.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use super::cache::Entry;
use super::{Packages, spinner};
use crate::{Error, Result};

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
    PYTHON = "python3", Source::Apt("python3-venv"), "fetching the soft core and other tools";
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
        if let Ok(path) = which::which(self.name) {
            return Ok(path);
        }
        if !self.is_fetched() {
            let (name, advice) = (self.name, self.how_to_get());
            return Err(Error::input(format!("{name} is not on PATH: {advice}")));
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
            Source::Apt(package) => {
                format!("install it (on Debian or Ubuntu: sudo apt-get install {package})")
            }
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

/// Runs `command` to its end and returns its standard output. If it fails, the error quotes its
/// most telling line.
pub fn run(command: &mut Command) -> Result<String> {
    let output = command.stdin(Stdio::null()).output();
    verdict(command, output)
}

/// As [`run`], but ends the program and returns `None` if `is_futile` says so, then or at its end.
pub(crate) fn run_unless(
    command: &mut Command,
    is_futile: impl Fn() -> bool,
) -> Result<Option<String>> {
    let scratch = super::scratch()?;
    // Files, since a pipe that nobody reads would fill.
    let paths = ["stdout", "stderr"].map(|name| scratch.path().join(name));
    let mut watch = || {
        command
            .stdout(File::create(&paths[0])?)
            .stderr(File::create(&paths[1])?);
        let mut child = command.stdin(Stdio::null()).spawn()?;
        loop {
            let status = child.try_wait()?;
            if is_futile() {
                return child.kill().and_then(|()| child.wait()).map(|_| None);
            }
            if let Some(status) = status {
                let (stdout, stderr) = (fs::read(&paths[0])?, fs::read(&paths[1])?);
                return Ok(Some(Output {
                    status,
                    stdout,
                    stderr,
                }));
            }
            std::thread::sleep(Duration::from_millis(100));
        }
    };
    let output = watch().transpose();
    output.map(|output| verdict(command, output)).transpose()
}

fn verdict(command: &Command, output: io::Result<Output>) -> Result<String> {
    let program = PathBuf::from(command.get_program());
    let output = output.map_err(|e| Error::file(&program, e))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let name = program.file_name().unwrap_or_default().display();
    Err(Error::input(format!("{name} failed: {}", cause(&output))))
}

/// The first line that speaks of an error, or else the last line, or else the exit status.
fn cause(output: &Output) -> String {
    let bytes = [&output.stderr[..], b"\n", &output.stdout].concat();
    let text = String::from_utf8_lossy(&bytes);
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_error = |line: &&str| line.to_lowercase().contains("error") && !line.starts_with("WARN");
    let line = lines.clone().find(is_error).or_else(|| lines.next_back());
    line.map_or_else(|| output.status.to_string(), str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_quotes_its_most_telling_line() {
        for (script, cause) in [
            ("echo a; echo 'ERROR: b' >&2; echo c; exit 1", "ERROR: b"),
            ("echo a; echo c; exit 1", "c"),
            ("exit 3", "exit status: 3"),
        ] {
            let error = run(Command::new("sh").args(["-c", script])).unwrap_err();
            assert_eq!(error.to_string(), format!("sh failed: {cause}"));
        }
    }
}
