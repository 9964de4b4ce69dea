//! Verilator and the C++ compiler.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::error::{Error, Result};
use crate::program::Tool;
use crate::{cache, process};

const COMPILER_FLAGS: [&str; 7] = [
    "-std=gnu++17",
    "-w",
    "-pipe",
    "-fPIC",
    "-pthread",
    "-fvisibility=hidden",
    "-faligned-new",
];

pub(super) struct Toolchain {
    verilator: PathBuf,
    compiler: PathBuf,
}

impl Toolchain {
    pub fn find() -> Result<Self> {
        Ok(Self {
            verilator: Tool::VERILATOR.path()?,
            compiler: Tool::CXX.path()?,
        })
    }

    /// The cache's folder for what these tools make of `recipe`.
    pub fn cached(
        &self,
        name: &str,
        recipe: &str,
        make: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<PathBuf> {
        // Size and date tell versions apart, without the cost of running either tool.
        let stamps = [&self.verilator, &self.compiler].map(|tool| {
            tool.metadata()
                .ok()
                .map(|file| (file.len(), file.modified().ok()))
        });
        let hash = cache::sha256(format!("{stamps:?}{COMPILER_FLAGS:?}{recipe}"));
        cache::cached(&format!("simulators/{name}-{}", &hash[..24]), make)
    }

    pub fn verilate(&self, folder: &Path, arguments: &[String]) -> Result<()> {
        let mut command = Command::new(&self.verilator);
        let output = command
            .args(arguments)
            .current_dir(folder)
            .stdin(Stdio::null())
            .output();
        let output = output.map_err(|cause| Error::file(&self.verilator, cause))?;
        let log = String::from_utf8_lossy(&output.stderr);
        if output.status.success() {
            Ok(())
        } else if log.contains("Invalid option: --no-timing") {
            Err(Error::file(
                &self.verilator,
                "Verilator 5 or later is needed",
            ))
        } else {
            let first = log
                .lines()
                .find(|line| line.starts_with("%Error"))
                .or(log.lines().next());
            Err(first.map_or_else(
                || Error::file(&self.verilator, output.status),
                verilog_error,
            ))
        }
    }

    pub fn compile(&self, folder: &Path, arguments: impl FnOnce(&mut Command)) -> Result<()> {
        let root =
            process::run(Command::new(&self.verilator).args(["--getenv", "VERILATOR_ROOT"]))?;
        let include = Path::new(root.trim()).join("include");
        let mut command = Command::new(&self.compiler);
        command.args(COMPILER_FLAGS).current_dir(folder);
        command
            .arg("-I")
            .arg(include.join("vltstd"))
            .arg("-I")
            .arg(include);
        arguments(&mut command);
        process::run(&mut command).map(drop)
    }
}

/// Rewords `%Error: ./a.v:2:6: syntax error` as `a.v line 2: syntax error`.
fn verilog_error(line: &str) -> Error {
    let message = line.split_once(": ").map_or(line, |(_, message)| message);
    match message
        .trim_start_matches("./")
        .splitn(4, ':')
        .collect::<Vec<_>>()[..]
    {
        [file, line, _column, cause] if line.parse::<u32>().is_ok() => {
            Error::verilog(format_args!("{file} line {line}:{cause}"))
        }
        _ => Error::verilog(format_args!("Verilator: {message}")),
    }
}
