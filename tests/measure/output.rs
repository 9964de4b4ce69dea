//! The formats of readings, and what happens to files.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use quadprobe_tools::{self as tools, Packages};
use serde_json::Value;

use crate::support::*;

const VSWR_2: &str = "cases/vswr-2.0.csv --setup cases/switched.toml";

#[test]
fn json_keeps_its_keys_and_their_meaning() {
    let folder = Folder::new();
    let pinned: Value = serde_json::from_str(&folder.read("fixtures/reading.json")).unwrap();
    let reading = folder.reading(VSWR_2);
    for (key, value) in pinned.as_object().unwrap() {
        match value.as_f64() {
            Some(value) => assert!(
                (number(&reading, key) - value).abs() <= 1e-3 * value.abs(),
                "{key}: {reading}"
            ),
            None => assert_eq!(&reading[key], value, "{key}"),
        }
    }
}

#[test]
fn csv_keeps_its_columns_and_has_the_values_of_json() {
    let folder = Folder::new();
    let measure = format!("measure {VSWR_2} --method average --every 32");
    assert_eq!(folder.run(&format!("{measure} -o out.csv")).out, "");
    folder.run(&format!("{measure} -o out.jsonl"));
    let (csv, json) = (folder.read("out.csv"), folder.read("out.jsonl"));
    assert!(csv.starts_with(folder.read("fixtures/columns.csv").trim_end()));
    assert_eq!((csv.lines().count(), json.lines().count()), (17, 16));
    assert_eq!(csv, folder.run(&format!("{measure} --format csv")).out);
    let header = csv.lines().next().unwrap();
    for (row, line) in csv.lines().skip(1).zip(json.lines()) {
        let reading: Value = serde_json::from_str(line).unwrap();
        for (key, cell) in header.split(',').zip(row.split(',')) {
            match key {
                "flags" => assert_eq!(cell, flags(&reading).join(" ")),
                "method" => assert_eq!(cell, "average"),
                _ => assert_eq!(cell.parse().ok(), reading[key].as_f64(), "{key}"),
            }
        }
    }
}

#[test]
fn the_table_is_readable() {
    let folder = Folder::new();
    assert_eq!(
        folder.run(&format!("measure {VSWR_2}")).out,
        folder.read("fixtures/table.txt")
    );
    let short = folder
        .run("measure cases/short.csv --setup cases/switched.toml")
        .out;
    assert!(
        short.contains("1.00000   180.000        ∞    0.00    0.000 + j0.000"),
        "{short}"
    );
}

#[test]
fn scikit_rf_opens_the_touchstone_output() {
    let folder = Folder::new();
    folder.write(
        "75.toml",
        folder.read("cases/switched.toml") + "reference_ohms = 75\n",
    );
    folder.run("simulate --setup 75.toml --load 0.5@-90 --load 1.1@0 --frequencies-hz 2e9:1e9:3 -o two.csv");
    folder.refuses("measure two.csv --setup 75.toml -o out.s1p", "--channel");
    for (channel, expected) in [(0, "0.5 -90"), (1, "1.1 0")] {
        let printed = folder.run(&format!(
            "measure two.csv --setup 75.toml --channel {channel} -o out.s1p"
        ));
        assert_eq!(printed.warnings.contains("full_reflection"), channel == 1);
        let script = "import skrf, sys; n = skrf.Network(sys.argv[1]); \
                      print(*n.f, n.z0[0, 0].real, round(n.s_mag[1, 0, 0], 4), round(n.s_deg[1, 0, 0]))";
        let mut python = Packages::Checks.command("python").unwrap();
        let opened = tools::run(python.args(["-c", script]).arg(folder.path("out.s1p"))).unwrap();
        assert!(
            opened.trim().ends_with(&format!(
                "1000000000.0 1500000000.0 2000000000.0 75.0 {expected}"
            )),
            "{opened}"
        );
    }
}

#[test]
fn no_input_is_overwritten() {
    let folder = Folder::new();
    let inputs = [
        ("in.csv", folder.read("cases/match.csv")),
        ("setup.json", folder.read("cases/switched.toml")),
        ("cal.json", folder.read("fixtures/head-v1.json")),
        ("load.s1p", "# GHz S RI R 50\n1.5 0.1 0.2\n".into()),
    ];
    inputs
        .iter()
        .for_each(|(name, text)| folder.write(name, text));
    folder.link("link.svg", &folder.path("in.csv"));
    let measure = "measure in.csv --setup setup.json --cal cal.json";
    let calibrate = "calibrate --setup setup.json --standard short=cases/short.csv open=cases/vswr-2.0.csv load.s1p=in.csv";
    let lines = [
        format!("{measure} -o ./in.csv"),
        format!("{measure} -o setup.json"),
        format!("{measure} -o cal.json"),
        format!("{measure} --plot link.svg"),
        format!("{calibrate} -o in.csv"),
        format!("{calibrate} -o load.s1p"),
        "measure load.s1p -o load.s1p".into(),
        "simulate --setup setup.json --load short -o setup.json".into(),
    ];
    lines
        .iter()
        .for_each(|line| folder.refuses(line, "also an input"));
    inputs
        .iter()
        .for_each(|(name, text)| assert_eq!(&folder.read(name), text));
}

#[test]
fn plots_show_the_standing_wave_or_a_smith_chart() {
    let folder = Folder::new();
    folder.run("measure cases/slide.csv --setup cases/slide.toml --plot wave.svg");
    assert!(folder.read("wave.svg").contains("mm"));
    folder.run(&format!("measure {VSWR_2} --every 64 --plot smith.svg"));
    assert!(folder.read("smith.svg").contains("vswr-2.0.csv"));
    folder.run(
        "simulate --setup cases/switched.toml --load 0.3@0 --frequencies-hz 1e9,5.9e9 -o sweep.csv",
    );
    folder.run("measure sweep.csv --setup cases/switched.toml --plot sweep.svg");
    let svg = folder.read("sweep.svg");
    assert!(
        ["1 GHz", "5.9 GHz", "flagged"]
            .iter()
            .all(|text| svg.contains(text))
    );
    folder.run(&format!("measure {VSWR_2} --plot smith.png"));
    assert!(
        std::fs::read(folder.path("smith.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}

#[test]
fn a_pipe_is_answered_before_it_ends_and_may_be_left() {
    let folder = Folder::new();
    let mut command = folder.command("measure - --setup cases/switched.toml --every 1 --json");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let capture = folder.read("cases/vswr-2.0.csv");
    let writer = std::thread::spawn(move || {
        let (header, rows) = capture.split_once('\n').unwrap();
        writeln!(stdin, "{header}").unwrap();
        while stdin.write_all(rows.as_bytes()).is_ok() {}
    });
    let first = BufReader::new(stdout).lines().next().unwrap().unwrap();
    assert_near(
        &serde_json::from_str(&first).unwrap(),
        polar(0.333, 107.5),
        1e-3,
    );
    let output = child.wait_with_output().unwrap();
    writer.join().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}
