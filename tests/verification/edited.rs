//! What `verify --rtl` makes of edited Verilog.

use std::fs;
use std::process::Command;

use crate::common::{command, refusal, run};
use crate::{Generated, read};

/// Expects exit status 1, and returns what was printed.
fn failure(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let stdout = String::from_utf8(output.stdout).unwrap();
    assert_eq!(
        output.status.code(),
        Some(1),
        "{stdout}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    stdout
}

fn verify(core: &Generated, only: &str) -> Command {
    let mut verify = command();
    verify
        .current_dir(core.path(""))
        .args(["verify", "--only", only, "--rtl"])
        .arg(core.rtl());
    verify
}

fn after<'a>(text: &'a str, label: &str) -> &'a str {
    text.split_once(label).unwrap().1.lines().next().unwrap()
}

#[test]
fn a_fault_is_named_recorded_and_repeatable() {
    let core = Generated::small();
    core.edit("accumulator", " + ", " - ");
    let printed =
        failure(verify(&core, "accumulator").args(["--seed", "7", "--junit", "junit.xml"]));
    let finding = after(&printed, "block quadprobe_accumulator, cycle ");
    let (cycle, values) = finding.split_once(": sum: expected ").unwrap();
    assert!(values.contains(", actual "), "{finding}");
    let waveform = read(&core.path(after(&printed, "waveform: ")));
    assert!(waveform.contains(" sum [") && waveform.contains(&format!("\n#{cycle}0\n")));
    assert!(read(&core.path("junit.xml")).contains(&format!(
        "<failure message=\"block quadprobe_accumulator, cycle {finding}\""
    )));

    let repeat = after(&printed, "repeat: quadprobe ");
    let mut shell = Command::new("sh");
    shell.current_dir(core.path("")).args([
        "-c",
        &format!("\"$0\" {repeat}"),
        env!("CARGO_BIN_EXE_quadprobe"),
    ]);
    assert_eq!(failure(&mut shell), printed);
}

#[test]
fn a_fault_in_the_wiring_fails_at_the_ports_and_its_block_is_named() {
    let core = Generated::small();
    core.edit("readback", "51505242", "51505243");
    let printed = failure(&mut verify(&core, "registers-read-back"));
    assert!(printed.contains("register ID at 0x000"), "{printed}");
    let line = after(
        &printed,
        "edited: block quadprobe_readback, quadprobe_readback.v line ",
    );
    let text = read(&core.rtl().join("quadprobe_readback.v"));
    let line = text
        .lines()
        .nth(line.parse::<usize>().unwrap() - 1)
        .unwrap();
    assert!(line.contains("51505243"), "{line}");
    assert_eq!(printed.matches("edited: ").count(), 1, "{printed}");
}

#[test]
fn a_core_with_a_prefix_is_verified_and_its_own_files_are_named() {
    let core = Generated(tempfile::tempdir().unwrap());
    run(&[
        &"generate",
        &"--paths=dual",
        &"--prefix=s",
        &"-o",
        &core.rtl(),
    ]);
    run(&[&"verify", &"--rtl", &core.rtl(), &"--only", &"counter"]);
    let file = core.rtl().join("s_counter.v");
    fs::write(&file, read(&file).replace("total + ", "total - ")).unwrap();
    let printed = failure(&mut verify(&core, "counter"));
    assert!(printed.contains(", s_counter.v line "), "{printed}");
}

#[test]
fn a_counter_that_stops_short_fails_its_proof() {
    let core = Generated::small();
    core.edit("counter", "32'hffffffff", "32'hfffffffe");
    let printed = failure(verify(&core, "counter").arg("--formal"));
    assert!(
        after(&printed, "block quadprobe_counter: `").contains("` does not hold"),
        "{printed}"
    );
    assert!(read(&core.path(after(&printed, "waveform: "))).contains(" count "));
    assert!(
        after(&printed, "repeat: ").ends_with("--formal --seed 1 --only dual-2/formal/counter")
    );
}

#[test]
fn a_register_that_powers_up_unknown_fails_in_icarus() {
    let core = Generated::small();
    core.edit("sender", "snapshot_frames = 32'd0", "snapshot_frames");
    let printed = failure(verify(&core, "icarus").arg("--witnesses"));
    assert!(printed.contains("_frames is bx after reset"), "{printed}");
}

#[test]
fn a_design_that_stops_or_hangs_fails() {
    for (statement, finding) in [
        ("$finish", "quadprobe_counter.v line"),
        // Verilator removes a loop that has no effect.
        (
            "while (spin != 1) if (spin[0]) $finish; else spin = spin + {30'd0, events[1], 1'b0}",
            "a loop that never ends",
        ),
    ] {
        let core = Generated::small();
        let addition = format!(
            "integer spin = 0; always @(posedge clk) if (count > 9) {statement};\nendmodule"
        );
        core.edit("counter", "endmodule", &addition);
        let printed = failure(&mut verify(&core, "counter"));
        assert!(printed.contains(finding), "{printed}");
    }
}

#[test]
fn verilog_as_editors_save_it_passes_even_without_its_comments() {
    let core = Generated::small();
    for entry in fs::read_dir(core.rtl()).unwrap() {
        let path = entry.unwrap().path();
        let text = read(&path);
        let lines: Vec<_> = text
            .lines()
            .filter(|line| !line.starts_with("//"))
            .collect();
        fs::write(&path, format!("\u{feff}{}", lines.join("\r\n"))).unwrap();
    }
    fs::write(core.rtl().join("._quadprobe_core.v"), [0, 5, 22, 7]).unwrap();
    let printed = run(&[&"verify", &"--rtl", &core.rtl(), &"--only", &"core"]);
    assert!(printed.contains("ok    dual-2/core/channels"), "{printed}");
}

#[test]
fn verilog_that_cannot_be_built_is_refused() {
    let core = Generated::small();
    let refused = || refusal(&[&"verify", &"--rtl", &core.rtl(), &"--only", &"counter"]);
    core.edit("counter", "endmodule", "wire = ;\nendmodule");
    assert!(refused().contains("quadprobe_counter.v line "));
    fs::copy(
        core.rtl().join("quadprobe_clip.v"),
        core.rtl().join("old.v"),
    )
    .unwrap();
    assert!(refused().contains("module quadprobe_clip is in both old.v and quadprobe_clip.v"));
    fs::remove_dir_all(core.rtl()).unwrap();
    assert!(refused().contains("my rtl: "));
    fs::create_dir(core.rtl()).unwrap();
    assert!(refused().contains("no file defines module quadprobe_core"));
}

#[test]
fn a_watchdog_or_a_count_that_is_too_narrow_fails() {
    for (module, old, new, bench) in [
        (
            "timer",
            "elapsed + 32'd1",
            "{16'd0, elapsed[15:0] + 16'd1}",
            "timer/periods",
        ),
        (
            "tally",
            "? place__past + 16'd1",
            "? {4'd0, place__past[11:0] + 12'd1}",
            "tally/counts",
        ),
    ] {
        let core = Generated::new("coherent", "1");
        core.edit(module, old, new);
        let printed = failure(&mut verify(&core, bench));
        assert!(
            printed.contains(&format!("block quadprobe_{module}, cycle")),
            "{printed}"
        );
    }
}
