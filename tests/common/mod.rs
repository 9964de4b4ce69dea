//! What the tests of the command share.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn command() -> Command {
    Command::new(env!("CARGO_BIN_EXE_quadprobe"))
}

/// Runs `quadprobe`, expects success and returns what it printed.
pub fn run(args: &[&dyn AsRef<OsStr>]) -> String {
    let output = command().args(args).output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{}: {stderr}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

/// Runs `quadprobe` and parses its JSON Lines.
pub fn json(args: &[&dyn AsRef<OsStr>]) -> Vec<serde_json::Value> {
    let parse = |line| serde_json::from_str(line).unwrap();
    run(args).lines().map(parse).collect()
}

/// Runs `quadprobe`, expects exit status 2 with one line of error, and returns that line.
pub fn refusal(args: &[&dyn AsRef<OsStr>]) -> String {
    let output = command().args(args).output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{stderr}");
    assert_eq!(stderr.lines().count(), 1, "{stderr}");
    stderr
}

/// A capture or setup of `cases/`.
pub fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("cases")
        .join(name)
}

/// A public measurement file, which is kept outside the repository. Where the folder is absent,
/// says past the test harness's capture that the test is skipped.
pub fn public_data(name: &str) -> Option<PathBuf> {
    use std::io::Write;
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    if !folder.is_dir() {
        let notice = format!("SKIPPED: needs ../shared/data/{name}\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
        return None;
    }
    Some(folder.join(name))
}
