//! `--prefix`: different cores in one design, and in one program.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::tempdir;

use crate::{common, quietly, verilog};

/// As long as a prefix may be.
const LONG: &str = "North_tower_main_feeder_line_no2";

fn generate(folder: &Path, flags: &str) -> String {
    let mut command = common::command();
    command.arg("generate").args(flags.split(' '));
    quietly(command.arg("-o").arg(folder))
}

#[test]
fn two_cores_share_a_folder_a_design_and_a_program() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    generate(folder, "--prefix south --paths phase --channels 3");
    let flags = format!("--prefix {LONG} --paths coherent --channels 2 --downconverter");
    let said = generate(folder, &flags);
    assert!(
        said.starts_with(&format!("Wrote {LONG}_core and {LONG}_down")),
        "{said}"
    );
    generate(folder, "--prefix south --paths dual --channels 3");
    assert!(!folder.join("south_cordic.v").exists());

    let files = verilog(folder);
    for file in &files {
        let text = fs::read_to_string(file).unwrap();
        let is_clean = !text.contains("quadprobe_") && text.lines().all(|line| line.len() <= 120);
        assert!(is_clean, "{}", file.display());
    }
    let mut lint = Command::new("verilator");
    quietly(
        lint.args(["--lint-only", "-Wall", "-Wno-MULTITOP"])
            .args(&files),
    );
    let top = fs::read_to_string(folder.join("south_core.v")).unwrap();
    assert!(top.contains("`quadprobe generate --prefix south --paths dual --channels 3`"));
    let listing = fs::read_to_string(folder.join("south_core.core")).unwrap();
    assert!(listing.contains("name: quadprobe:south:core:"), "{listing}");
    assert_eq!(listing.matches("toplevel: south_core\n").count(), 2);

    let north = LONG.to_uppercase();
    let program = format!(
        "#include \"south_core.h\"\n#include \"{LONG}_core.h\"\n\
         south_result first; {LONG}_result second;\n\
         _Static_assert(SOUTH_CHANNELS == 3 && {north}_CHANNELS == 2, \"each its own\");\n\
         _Static_assert(SOUTH_PUT(COMMAND_TAG, 7) == {north}_PUT(COMMAND_TAG, 7), \"one map\");\n"
    );
    fs::write(folder.join("both.c"), program).unwrap();
    let flags = ["-std=c11", "-Wall", "-fsyntax-only", "both.c"];
    quietly(Command::new("cc").args(flags).current_dir(folder));

    let refusal = common::refusal(&[&"verify", &"--rtl", &folder]);
    assert!(
        refusal.contains(&format!("{LONG}_core and south_core")),
        "{refusal}"
    );
}

#[test]
fn a_prefix_that_is_no_name_is_refused() {
    let folder = tempdir().unwrap();
    let output = folder.path().join("core");
    for prefix in ["", "2nd", "../up", "a b", "süd", &format!("{LONG}x")] {
        let flag = format!("--prefix={prefix}");
        let line = common::refusal(&[&"generate", &flag, &"-o", &output]);
        assert!(
            line.contains("a prefix is a letter") && !output.exists(),
            "{line}"
        );
    }
}
