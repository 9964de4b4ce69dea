use std::path::Path;

use crate::common::{self, case, refusal};
use crate::outcome;

const DESIGN: &str = "
module mac(input clk, input [15:0] a, b, input [9:0] at, output reg [31:0] sum, output reg [15:0] old);
    reg [15:0] x, y;
    (* no_rw_check *) reg [15:0] store [0:1023];
    always @(posedge clk) begin
        x <= a; y <= b; sum <= sum + x * y;
        store[at] <= a; old <= store[b[9:0]];
    end
endmodule";

fn folder_with(name: &str, text: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    folder
}

fn synth(folder: &Path, args: &str) -> (i32, String, String) {
    outcome(
        common::command()
            .args(["synth", "--rtl"])
            .arg(folder)
            .args(args.split(' ')),
    )
}

#[test]
fn a_small_design_is_counted_and_timed() {
    let folder = folder_with("my mac.v", DESIGN);
    let (status, json, _) = synth(folder.path(), "--top mac --seeds 3 --json --min-mhz 60");
    assert_eq!(status, 0);
    let report: serde_json::Value = serde_json::from_str(&json).unwrap();
    let mut keys: Vec<_> = report
        .as_object()
        .unwrap()
        .keys()
        .map(String::as_str)
        .collect();
    keys.sort();
    let pinned =
        "block_rams clock_mhz clocks_mhz critical_path flip_flops luts multipliers part seed top";
    assert_eq!(keys.join(" "), pinned);
    let number = |value: &serde_json::Value| value.as_f64().unwrap();
    let counts = ["flip_flops", "multipliers", "block_rams"].map(|key| number(&report[key]));
    assert_eq!(counts, [64.0, 1.0, 1.0]);
    assert!(
        (32.0..64.0).contains(&number(&report["luts"])),
        "the adder's carry sites count"
    );

    let mut clocks: Vec<_> = report["clocks_mhz"]
        .as_array()
        .unwrap()
        .iter()
        .map(number)
        .collect();
    clocks.sort_by(f64::total_cmp);
    assert_eq!((clocks.len(), clocks[1]), (3, number(&report["clock_mhz"])));
    let steps = report["critical_path"].as_array().unwrap().iter();
    let path_ns: f64 = steps
        .map(|s| number(&s["logic_ns"]) + number(&s["routing_ns"]))
        .sum();
    assert!((path_ns - 1e3 / clocks[1]).abs() < 0.01, "{path_ns}");

    let (status, table, error) = synth(folder.path(), "--top mac --min-mhz 900");
    assert_eq!(status, 1);
    assert!(
        table.contains("multipliers  1") && error.contains("misses timing"),
        "{table}{error}"
    );
}

#[test]
fn bad_verilog_and_bad_names_are_refused() {
    for (file, text, top, cause) in [
        ("a.v", "module a;\nwire = ;\nendmodule", "a", "a.v:2"),
        ("a.v", DESIGN, "max", "max"),
        ("a.v", DESIGN, "mac;stat", "no module name"),
        ("a.txt", DESIGN, "mac", "no .v file"),
    ] {
        let error = refusal(&[
            &"synth",
            &"--rtl",
            &folder_with(file, text).path(),
            &"--top",
            &top,
        ]);
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_setup_that_the_board_cannot_run_is_refused_before_any_work() {
    let text = std::fs::read_to_string(case("switched.toml")).unwrap();
    let kept = text
        .lines()
        .filter(|line| !line.starts_with("frame_rate_hz"));
    let folder = folder_with(
        "fast.toml",
        &(kept.collect::<Vec<_>>().join("\n") + "\nframe_rate_hz = 5000"),
    );
    let output = folder.path().join("out");
    for (setup, cause) in [
        (folder.path().join("fast.toml"), "frames a second"),
        (case("slide.toml"), "slide"),
    ] {
        let error = refusal(&[
            &"synth",
            &"--board",
            &"ulx3s-85f",
            &"-o",
            &output,
            &"--setup",
            &setup,
        ]);
        assert!(error.contains(cause) && !output.exists(), "{error}");
    }
}

#[test]
#[ignore = "places and routes the whole board, which takes minutes"]
fn the_board_meets_timing_and_each_setup_gives_its_own_bitstream() {
    let folder = tempfile::tempdir().unwrap();
    let bitstreams = ["switched.toml", "dual.toml"].map(|setup| {
        let (output, setup) = (folder.path(), case(setup));
        let args: [&dyn AsRef<_>; _] = [
            &"synth",
            &"--board=ulx3s-85f",
            &"-o",
            &output,
            &"--setup",
            &setup,
            &"--json",
        ];
        let report = &common::json(&args)[0];
        assert!(report["clock_mhz"].as_f64().unwrap() >= 50.0);
        std::fs::read(report["bitstream"].as_str().unwrap()).unwrap()
    });
    assert_ne!(bitstreams[0], bitstreams[1]);

    crate::stand_in(folder.path(), "openFPGALoader", "");
    let mut flash = common::command();
    assert_eq!(
        outcome(
            flash
                .arg("flash")
                .arg(folder.path())
                .env("PATH", folder.path())
        )
        .0,
        0
    );
}
