use std::process::Command;

use crate::{common, outcome};

#[test]
fn bash_completes_commands_options_and_values() {
    let script = common::run(&[&"completions", &"bash"]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("quadprobe.bash");
    std::fs::write(&path, script).unwrap();
    let press_tab = r#"source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _quadprobe "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}""#;
    for (typed, offered) in [
        ("quadprobe sy", "synth\n"),
        ("quadprobe serve --sc", "--scenario\n"),
        ("quadprobe synth --board u", "ulx3s-85f\n"),
    ] {
        let mut bash = Command::new("bash");
        bash.args(["-c", press_tab]).arg(&path);
        assert_eq!(outcome(bash.args(typed.split(' '))).1, offered);
    }
}

#[test]
fn the_other_shells_get_scripts_that_know_the_options() {
    for shell in ["zsh", "fish", "elvish", "powershell"] {
        let script = common::run(&[&"completions", &shell]);
        assert!(script.contains("usb-serial"), "{shell}");
    }
}
