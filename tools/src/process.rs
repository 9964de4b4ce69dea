//! Finding and running a program.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use crate::error::{Error, Result};
use crate::files;

/// Where the program `name` is on `PATH`. The error advises the Debian `package` that has it.
pub(crate) fn on_path(name: &str, package: &str) -> Result<PathBuf> {
    which::which(name).map_err(|_| {
        Error::input(format!(
            "{name} is not on PATH: {}",
            how_to_install(package)
        ))
    })
}

pub(crate) fn how_to_install(package: &str) -> String {
    format!("install it (on Debian or Ubuntu: sudo apt-get install {package})")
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
    let scratch = files::scratch()?;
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
