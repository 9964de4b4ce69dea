//! `doctor`, `synth`, `flash`, `serve`, `completions` and `scripts/setup`, as a user runs them.

#[path = "../common/mod.rs"]
mod common;

mod completions;
mod doctor;
mod flash;
mod serve;
mod setup;
mod synth;

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Puts a stand-in for the program `name` into `folder`.
fn stand_in(folder: &Path, name: &str, script: &str) {
    // Written by another process: a child that another test forks must not inherit it open.
    let mut writer = Command::new("sh");
    writer.args(["-c", r#"printf '#!/bin/sh\n%s\n' "$1" > "$0""#]);
    assert!(
        writer
            .arg(folder.join(name))
            .arg(script)
            .status()
            .unwrap()
            .success()
    );
    std::fs::set_permissions(folder.join(name), PermissionsExt::from_mode(0o755)).unwrap();
}

/// Runs `command`, and gives its exit status, its standard output and its standard error.
fn outcome(command: &mut Command) -> (i32, String, String) {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

/// Calibrates the flawed head of `cases/`, into `folder`.
fn calibration(folder: &Path) -> PathBuf {
    let path = folder.join("cal.json");
    let standards = ["short", "open", "load"].map(|n| format!("--standard={n}=flawed-{n}.csv"));
    let mut calibrate = common::command();
    calibrate.current_dir(common::case("")).args([
        "calibrate",
        "--setup=switched.toml",
        "--dark=flawed-dark.csv",
    ]);
    let (status, _, error) = outcome(calibrate.args(standards).arg("-o").arg(&path));
    assert_eq!(status, 0, "{error}");
    path
}
