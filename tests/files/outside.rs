//! Files that other programs write or read.

use std::path::Path;

use quadprobe_tools::{self as tools, Packages};

use crate::common::{case, run};
use crate::{DUAL, Folder, assert_rows, inspect_path};

/// Runs `outside.py`, and returns what it printed.
fn python(task: &str, path: &Path) -> String {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files/outside.py");
    let mut python = Packages::Checks.command("python").unwrap();
    tools::run(python.arg(script).arg(task).arg(path)).unwrap()
}

#[test]
fn what_python_libraries_write_is_read() {
    let folder = Folder::new();
    let written = python("write", &folder.path(""));
    let frames = [
        [256.0, -512.0, 1024.0, -32768.0],
        [-256.0, 0.0, 2048.0, 16384.0],
    ];
    assert_eq!(written.lines().count(), 34, "{written}");
    for name in written.lines() {
        if name.ends_with(".s1p") || name.ends_with(".ts") {
            let report = inspect_path(&folder.path(name), "");
            assert_rows(&report, &[[1e9, 0.3, 0.4], [2e9, -0.1, 0.0]], name);
            assert_eq!(report["reference_ohms"], 75.0, "{name}");
        } else {
            assert_rows(&inspect_path(&folder.path(name), DUAL), &frames, name);
        }
    }
}

#[test]
fn scikit_rf_opens_our_touchstone_output() {
    let folder = Folder::new();
    let load = folder.write("load.s1p", "# MHz S RI R 75\n1200 0.3 0.4\n1500.5 -0.1 0\n");
    let setup = std::fs::read_to_string(case("switched.toml")).unwrap() + "reference_ohms = 75\n";
    let setup = folder.write("s.toml", setup);
    let (capture, sweep) = (folder.path("c.csv"), folder.path("out.s1p"));
    run(&[
        &"simulate",
        &"--setup",
        &setup,
        &"--load",
        &load,
        &"-o",
        &capture,
    ]);
    run(&[&"measure", &capture, &"--setup", &setup, &"-o", &sweep]);
    let printed = python("read", &sweep);
    let numbers: Vec<f64> = printed
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    let expected = [1.2e9, 75.0, 0.3, 0.4, 1.5005e9, 75.0, -0.1, 0.0];
    assert_eq!(numbers.len(), expected.len(), "{printed}");
    // The capture is rounded to whole counts.
    assert!(
        numbers
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() < 2e-4),
        "{printed}"
    );
}
