use std::collections::BTreeSet;
use std::path::Path;

use quadprobe_hdl::boards::{self, Description};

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
    let pinned = "block_rams clock_mhz clocks_mhz critical_path flip_flops luts multipliers part placer seed top";
    assert_eq!(keys.join(" "), pinned);
    assert_eq!(
        report["placer"], "heap",
        "the static placer never settles on this design"
    );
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
fn each_board_s_pin_file_places_each_of_its_ports_once() {
    boards::ALL.iter().for_each(check_pins);
    assert_eq!(
        boards::DEFAULT.pins,
        include_str!("../../constraints/ulx3s-85f.lpf")
    );
}

fn check_pins(board: &Description) {
    let verilog = (board.verilog)();
    let top = verilog.iter().find(|file| file.module() == board.top);
    let mut ports = Vec::new();
    for line in top.unwrap().text.lines().take_while(|line| *line != ");") {
        let code = line.split("//").next().unwrap().trim_end();
        match code
            .trim_end_matches(',')
            .split_whitespace()
            .collect::<Vec<_>>()[..]
        {
            [_, "wire", name] => ports.push(name.to_owned()),
            [_, "wire", range, name] => {
                let last: u32 = range[1..].trim_end_matches(":0]").parse().unwrap();
                ports.extend((0..=last).map(|bit| format!("{name}[{bit}]")));
            }
            _ => {}
        }
    }
    ports.sort();
    let quoted = |keyword, nth| {
        let lines = board.pins.lines();
        let lines = lines.filter(|line| line.starts_with(keyword));
        let mut names: Vec<_> = lines.map(|l| l.split('"').nth(nth).unwrap()).collect();
        names.sort();
        names
    };
    assert_eq!(quoted("LOCATE", 1), ports);
    assert_eq!(quoted("IOBUF", 1), ports);
    let mut sites = quoted("LOCATE", 3);
    sites.dedup();
    assert_eq!(sites.len(), ports.len());
}

#[test]
#[ignore = "places and routes the whole board, which takes minutes"]
fn the_board_meets_timing_and_each_setup_and_calibration_gives_its_own_bitstream() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, file) = (folder.path(), folder.path().join("quadprobe.bit"));
    let synth = |options: &str| {
        let mut command = common::command();
        command
            .current_dir(case(""))
            .args(["synth", "--json", "--board=ulx3s-85f", "-o"]);
        outcome(command.arg(folder).args(options.split(' ')))
    };
    let (status, _, error) = synth("--min-mhz=900");
    assert!(status == 1 && !file.exists(), "{error}");

    let calibrated = format!(
        "--setup=switched.toml --cal={}",
        crate::calibration(folder).display()
    );
    let variants = ["--setup=switched.toml", "--setup=dual.toml", &calibrated];
    let bitstreams = variants.map(|options| {
        let (status, json, error) = synth(options);
        assert_eq!(status, 0, "{error}");
        let report: serde_json::Value = serde_json::from_str(&json).unwrap();
        assert!(report["clock_mhz"].as_f64().unwrap() >= 50.0);
        assert_eq!(report["bitstream"], file.to_str().unwrap());
        std::fs::read(&file).unwrap()
    });
    assert_eq!(BTreeSet::from(bitstreams).len(), variants.len());

    crate::stand_in(folder, "openFPGALoader", "");
    let mut flash = common::command();
    assert_eq!(
        outcome(flash.arg("flash").arg(folder).env("PATH", folder)).0,
        0
    );
}
