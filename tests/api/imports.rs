//! `scripts/check-imports`, on small workspaces with a fault planted in each.

use std::fs;
use std::process::Command;

const CRATES: &str = "hdl/registers golden-model fw-soft hdl tools engines testbenches files .";
const SOUND: &[(&str, &str)] = &[
    ("src/lib.rs", "mod a; mod b; pub use a::A;"),
    ("src/a.rs", "use crate::b::{inner::{self, C as D}, B};"),
    (
        "src/b/mod.rs",
        "pub mod inner; mod other; pub use other::B;",
    ),
    ("src/b/other.rs", "use super::inner::C;"),
    (
        "src/b/inner.rs",
        r#"// crate::a::A
        const TEXT: (char, &str) = ('"', "crate::a::A");
        pub(in crate::b) mod nested { use super::*; }
        #[cfg(test)] mod tests { use crate::A; }"#,
    ),
];

/// The exit status and the report, once `line` is appended to `file` of a sound workspace.
fn check(file: &str, line: &str) -> (Option<i32>, String) {
    let root = tempfile::tempdir().unwrap();
    let append = |file: &str, text: &str| {
        let path = root.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        let before = fs::read_to_string(&path).unwrap_or_default();
        fs::write(path, format!("{before}{text}\n")).unwrap();
    };
    for folder in CRATES.split(' ') {
        append(&format!("{folder}/Cargo.toml"), "[dependencies]");
        append(&format!("{folder}/src/lib.rs"), "");
    }
    SOUND.iter().for_each(|(file, text)| append(file, text));
    append(file, line);
    let output = Command::new("python3")
        .args([
            concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/check-imports"),
            ".",
        ])
        .current_dir(&root)
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    (
        output.status.code(),
        String::from_utf8(output.stdout).unwrap(),
    )
}

#[test]
fn a_sound_workspace_passes() {
    assert_eq!(
        check("hdl/Cargo.toml", "quadprobe-registers.workspace = true"),
        (Some(0), String::new())
    );
}

#[test]
fn each_planted_fault_is_named_with_its_place() {
    for (file, line, finding) in [
        (
            "src/b/other.rs",
            "fn f() { crate::a::g() }",
            "src/b/other.rs:2 imports crate::a::g",
        ),
        (
            "src/b/inner.rs",
            "use super::other::B;",
            "b::other → b::inner",
        ),
        (
            "src/b/other.rs",
            "use super::*;",
            "src/b/other.rs:2: imports from crate::b,",
        ),
        (
            "src/b/other.rs",
            "use crate::{A};",
            "src/b/other.rs:2: imports from crate,",
        ),
        (
            "src/a.rs",
            "#[derive(clap::Args)] struct A;",
            "src/a.rs:2: clap belongs in src/commands",
        ),
        (
            "hdl/Cargo.toml",
            "quadprobe-fw.workspace = true",
            "hdl/Cargo.toml:2: this crate may not",
        ),
    ] {
        let (status, report) = check(file, line);
        assert!(
            status == Some(1) && report.contains(finding),
            "{line}: {report}"
        );
    }
}
