//! `scripts/setup`, on a PATH that has only stand-ins.

use std::path::Path;
use std::process::Command;

use crate::{outcome, stand_in};

const VERILATOR: &str = "echo Verilator 5.006 2023-01-22";

/// Rust, Python and the few system programs that the script uses.
fn machine() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in ["cargo", "python3"] {
        stand_in(folder.path(), name, "");
    }
    stand_in(folder.path(), "sudo", r#"[ "$1" = true ] || exec "$@""#);
    folder
}

fn setup(folder: &Path) -> (i32, String, String) {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("scripts/setup");
    outcome(
        Command::new("/bin/bash")
            .arg(script)
            .arg("demo")
            .env("PATH", folder),
    )
}

#[test]
fn only_what_is_missing_is_installed() {
    let folder = machine();
    stand_in(folder.path(), "later", VERILATOR);
    let apt = r#"echo "apt-get $*"; /bin/cp "$PATH/later" "$PATH/verilator""#;
    stand_in(folder.path(), "apt-get", apt);
    stand_in(folder.path(), "g++", "");
    let (status, _, log) = setup(folder.path());
    assert_eq!(status, 0, "{log}");
    assert!(
        log.ends_with("install --no-install-recommends verilator\n"),
        "{log}"
    );
    assert_eq!(setup(folder.path()), (0, String::new(), String::new()));
}

#[test]
fn what_cannot_be_installed_is_named() {
    let folder = machine();
    let (status, _, log) = setup(folder.path());
    assert!(status == 2 && log.ends_with("g++ verilator\n"), "{log}");

    stand_in(folder.path(), "apt-get", "exit 100");
    let (status, _, log) = setup(folder.path());
    let advice = "have root run: apt-get update && apt-get install --no-install-recommends g++";
    assert!(status == 2 && log.contains(advice), "{log}");

    stand_in(folder.path(), "g++", "");
    stand_in(
        folder.path(),
        "verilator",
        "echo Verilator 4.038 2020-07-11",
    );
    let (status, _, log) = setup(folder.path());
    assert!(
        status == 2 && log.contains("Verilator 5 is needed"),
        "{log}"
    );
}
