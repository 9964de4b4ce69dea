//! `generate`: what it writes is accepted by the tools that it is written for.

mod armed;
#[path = "../common/mod.rs"]
mod common;
mod portable;
mod prefix;
mod readable;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use quadprobe_registers::MAP;
use tempfile::{TempDir, tempdir};

const ALL_PATHS: &str = "coherent,spectrometric,phase,dual";

fn generate(paths: &str, channels: usize) -> TempDir {
    let folder = tempdir().unwrap();
    let flags = [format!("--paths={paths}"), format!("--channels={channels}")];
    common::run(&[&"generate", &flags[0], &flags[1], &"-o", &folder.path()]);
    folder
}

fn verilog(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = paths
        .filter(|path| path.extension().unwrap() == "v")
        .collect();
    files.sort();
    files
}

/// Runs a tool that must succeed without a warning, and returns its output.
fn quietly(command: &mut Command) -> String {
    let output = (command.output()).unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let (stdout, stderr) = (text(output.stdout), text(output.stderr));
    assert!(
        output.status.success() && stderr.is_empty(),
        "{command:?}\n{stdout}{stderr}"
    );
    stdout
}

#[test]
fn every_kind_of_core_is_lint_free_verilog_2005_with_prefixed_names() {
    let cores = [
        (ALL_PATHS, 1),
        (ALL_PATHS, 64),
        ("coherent", 3),
        ("spectrometric", 5),
        ("phase", 2),
        ("dual", 33),
        ("power", 1),
        ("coherent,power", 3),
    ];
    for (paths, channels) in cores {
        let folder = generate(paths, channels);
        let files = verilog(folder.path());
        quietly(
            Command::new("verilator")
                .args(["--lint-only", "-Wall"])
                .args(&files),
        );
        quietly(
            Command::new("iverilog")
                .args(["-g2005", "-tnull"])
                .args(&files),
        );
        for file in files {
            let text = fs::read_to_string(&file).unwrap();
            let name = file.file_stem().unwrap().to_str().unwrap();
            let modules: Vec<_> = text.lines().filter(|l| l.starts_with("module ")).collect();
            assert_eq!(modules, [format!("module {name} (")]);
            assert!(
                name.starts_with("quadprobe_") && !text.contains("lint_off"),
                "{name}"
            );
        }
    }
}

#[test]
fn the_ports_of_release_0_1_are_all_there() {
    let folder = generate(ALL_PATHS, 4);
    let top = fs::read_to_string(folder.path().join("quadprobe_core.v")).unwrap();
    let declared: Vec<_> = top
        .lines()
        .map(|l| l.trim().trim_end_matches(','))
        .collect();
    for port in include_str!("ports-v1.txt").lines() {
        assert!(declared.contains(&port), "{port}");
    }
    let is_input = |line: &&str| line.starts_with("input ");
    let released = include_str!("ports-v1.txt").lines().filter(is_input);
    assert_eq!(
        declared.into_iter().filter(is_input).count(),
        released.count()
    );
}

#[test]
fn illegal_parameters_are_refused_and_nothing_is_written() {
    let folder = tempdir().unwrap();
    let output = folder.path().join("core");
    for (flag, cause) in [
        ("--channels=0", "1 to 64"),
        ("--channels=65", "1 to 64"),
        ("--channels=-1", "--channels"),
        ("--paths=coherent,fast", "fast"),
        ("--paths=", "--paths"),
        ("--topology=slide", "slide"),
        ("--armed", "--setup"),
        ("--setup=absent.toml", "absent.toml"),
    ] {
        let line = common::refusal(&[&"generate", &flag, &"-o", &output]);
        assert!(line.contains(cause) && !output.exists(), "{flag}: {line}");
    }
}

#[test]
fn a_smaller_core_replaces_a_larger_one_and_spares_other_files() {
    let (folder, fresh) = (generate(ALL_PATHS, 2), generate("dual", 1));
    for root in [&folder, &fresh] {
        fs::write(root.path().join("quadprobe_mine.v"), "// mine").unwrap();
    }
    common::run(&[&"generate", &"--paths=dual", &"-o", &folder.path()]);
    let contents = |root: &TempDir| -> Vec<_> {
        let files = verilog(root.path()).into_iter();
        files
            .map(|file| fs::read_to_string(file).unwrap())
            .collect()
    };
    assert!(contents(&folder) == contents(&fresh));
}

/// `NAME address` for the last element of each register, and `NAME_FIELD mask` for each field.
fn expected_map() -> String {
    let mut text = String::new();
    for register in MAP {
        let name = register.name.to_uppercase();
        text += &format!("{name} {}\n", register.element(register.count - 1));
        for field in register.fields {
            text += &format!("{name}_{} {}\n", field.name, field.mask());
        }
    }
    text
}

#[test]
fn the_c_header_gives_the_register_map() {
    let folder = generate("coherent", 1);
    let mut program = String::from(
        "#include <stdio.h>\n#include \"quadprobe_core.h\"\n\
         static void show(const char *name, unsigned value) { printf(\"%s %u\\n\", name, value); }\n\
         int main(void) {\n",
    );
    for register in MAP {
        let name = register.name.to_uppercase();
        let index = match register.count {
            1 => String::new(),
            _ => format!("(QUADPROBE_{name}_ELEMENTS - 1)"),
        };
        program += &format!("show(\"{name}\", QUADPROBE_{name}{index});\n");
        for field in register.fields {
            let field = format!("{name}_{}", field.name);
            program += &format!("show(\"{field}\", QUADPROBE_PUT({field}, ~0u));\n");
        }
    }
    fs::write(folder.path().join("map.c"), program + "}\n").unwrap();
    let flags = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "map.c"];
    quietly(Command::new("cc").args(flags).current_dir(&folder));
    let printed = quietly(&mut Command::new(folder.path().join("a.out")));
    assert_eq!(printed, expected_map());
}

#[test]
fn the_svd_gives_the_register_map() {
    let folder = generate("coherent", 1);
    let mut reader = Command::new("python3");
    reader.args(["-c", include_str!("read_svd.py"), "quadprobe_core.svd"]);
    assert_eq!(quietly(reader.current_dir(&folder)), expected_map());
}

#[test]
fn the_fusesoc_file_lists_every_file_that_it_needs() {
    let folder = generate("coherent,phase", 2);
    let core = fs::read_to_string(folder.path().join("quadprobe_core.core")).unwrap();
    let names = core
        .lines()
        .filter_map(|line| line.trim().strip_prefix("- "));
    let mut listed: Vec<_> = names.map(|name| folder.path().join(name)).collect();
    assert_eq!(listed.pop(), Some(folder.path().join("quadprobe_core.h")));
    listed.sort();
    assert_eq!(listed, verilog(folder.path()));
}

#[test]
fn the_embedding_example_protects_its_transmitter() {
    let mut example = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/embed/run"));
    let printed = quietly(example.env("QUADPROBE", env!("CARGO_BIN_EXE_quadprobe")));
    assert!(
        printed.ends_with("ok: clearing it turns the amplifier on again\n"),
        "{printed}"
    );
}
