use std::path::Path;

use quadprobe_testbenches::tools::Tool;

use crate::{common, outcome, stand_in};

/// `doctor` with nothing but `folder` on PATH, and a cache inside it.
fn doctor(folder: &Path, args: &[&str]) -> (i32, String, String) {
    let mut command = common::command();
    command
        .env("PATH", folder)
        .env("QUADPROBE_CACHE", folder.join("cache"));
    outcome(command.arg("doctor").args(args))
}

#[test]
fn each_missing_tool_is_named_with_its_package() {
    let folder = tempfile::tempdir().unwrap();
    stand_in(folder.path(), "g++", "");
    stand_in(folder.path(), "yosys", "");
    let (status, report, error) = doctor(folder.path(), &[]);
    let row = |name| {
        report
            .lines()
            .find(|row| row.split_whitespace().nth(1) == Some(name))
            .unwrap()
    };
    assert_eq!(
        (status, error.as_str()),
        (2, "error: missing: verilator, python3\n")
    );
    assert!(
        row("verilator").starts_with("MISSING") && row("verilator").contains("install verilator")
    );
    assert!(
        row("openFPGALoader").starts_with("absent")
            && row("openFPGALoader").contains("openfpgaloader")
    );
    assert!(row("g++").starts_with("ok") && row("yosys").starts_with("ok"));
    assert!(row("nextpnr-ecp5").starts_with("later"));
    assert!(report.contains(folder.path().join("cache").to_str().unwrap()));
}

#[test]
fn the_essential_tools_are_enough_to_pass() {
    let folder = tempfile::tempdir().unwrap();
    for tool in Tool::ESSENTIAL {
        stand_in(folder.path(), tool.name, "");
    }
    assert_eq!(doctor(folder.path(), &[]).0, 0);
}

/// A Python whose `-m venv DIR` copies itself, and which otherwise runs `rest`.
fn python(folder: &Path, rest: &str) {
    let venv = r#"[ "$2" = venv ] && /bin/mkdir "$3/bin" && exec /bin/cp "$0" "$3/bin/python""#;
    stand_in(folder, "python3", &format!("{venv}\n{rest}"));
}

#[test]
fn a_failed_fetch_is_one_line_and_the_next_run_heals_it() {
    let folder = tempfile::tempdir().unwrap();
    let fetch = || doctor(folder.path(), &["--fetch", "synthesis"]);
    assert!(fetch().2.contains("apt-get install python3-venv"));

    python(
        folder.path(),
        "echo retrying; echo 'ERROR: no route' >&2; exit 1",
    );
    let (status, _, error) = fetch();
    assert_eq!((status, error.lines().count()), (2, 1));
    assert!(
        error.contains("synthesis") && error.contains("no route"),
        "{error}"
    );

    python(folder.path(), "exit 0");
    let (status, bin, _) = fetch();
    assert_eq!(status, 0);
    assert!(Path::new(bin.trim_end()).join("python").exists());
}

#[test]
fn a_soft_core_with_the_wrong_hash_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let forged = folder.path().join("VexRiscv.v");
    std::fs::write(&forged, "module VexRiscv; endmodule").unwrap();
    python(folder.path(), &format!("echo {}", forged.display()));
    let (status, _, error) = doctor(folder.path(), &["--fetch", "soft-core"]);
    assert_eq!(status, 2);
    assert!(error.contains("SHA-256"), "{error}");
}
