//! `quadprobe verify` and `quadprobe mutate`.

#[path = "../common/mod.rs"]
mod common;
mod edited;
mod options;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Generated Verilog in a folder of its own, to be edited.
struct Generated(tempfile::TempDir);

impl Generated {
    /// The core that is quickest to build.
    fn small() -> Self {
        Self::new("dual", "2")
    }

    fn new(paths: &str, channels: &str) -> Self {
        let core = Self(tempfile::tempdir().unwrap());
        common::run(&[
            &"generate",
            &"--paths",
            &paths,
            &"--channels",
            &channels,
            &"-o",
            &core.rtl(),
        ]);
        core
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn rtl(&self) -> PathBuf {
        self.path("my rtl")
    }

    /// Replaces the last `old` in a module.
    fn edit(&self, module: &str, old: &str, new: &str) {
        let path = self.rtl().join(format!("quadprobe_{module}.v"));
        let text = fs::read_to_string(&path).unwrap();
        let (before, after) = text.rsplit_once(old).unwrap();
        fs::write(path, [before, new, after].concat()).unwrap();
    }
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

/// Expects success, and returns what was printed.
fn passes(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let stdout = String::from_utf8(output.stdout).unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{stdout}{stderr}");
    stdout
}

#[test]
fn the_generated_verilog_passes_the_suite() {
    let folder = tempfile::tempdir().unwrap();
    let junit = folder.path().join("results/junit.xml");
    let stdout = passes(
        common::command()
            .current_dir(&folder)
            .args(["verify", "--junit"])
            .arg(&junit),
    );
    let count = common::run(&[&"verify", &"--list"]).lines().count();
    assert!(
        stdout.ends_with(&format!("all {count} passed\n")),
        "{stdout}"
    );
    assert_eq!(read(&junit).matches("<testcase ").count(), count);
}

#[test]
#[ignore = "minutes: cargo test --workspace --test verification -- --ignored"]
fn every_choice_of_paths_passes_the_suite() {
    const PATHS: [&str; 5] = ["coherent", "spectrometric", "phase", "dual", "power"];
    let channels = [2, 1, 3, 64, 33, 5, 7, 1, 16, 64, 2, 1, 31, 8, 63];
    for (choice, channels) in (1..32).zip(channels.into_iter().cycle()) {
        let paths: Vec<_> = (0..PATHS.len())
            .filter(|n| choice >> n & 1 == 1)
            .map(|n| PATHS[n])
            .collect();
        let core = Generated::new(&paths.join(","), &channels.to_string());
        passes(
            common::command()
                .current_dir(core.path(""))
                .args(["verify", "--rtl"])
                .arg(core.rtl()),
        );
    }
}
