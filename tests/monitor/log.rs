//! The CSV log: kills, full disks, appending, and text that stays text.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::common::refusal;
use crate::process::{Monitor, wait_until};
use crate::stand_in::{Mood, StandIn};

const FIXTURE: &str = include_str!("log-v1.csv");

/// The rows of a log, all of which must be whole.
pub fn rows(path: &Path) -> Vec<HashMap<String, String>> {
    let text = fs::read(path).unwrap();
    assert_eq!(text.last(), Some(&b'\n'));
    csv::Reader::from_reader(&text[..])
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

struct Bench {
    instrument: StandIn,
    path: PathBuf,
    _folder: TempDir,
}

impl Bench {
    fn new(readings: u32) -> Self {
        let (instrument, folder) = (StandIn::on_socket(), tempfile::tempdir().unwrap());
        instrument.state().readings_left = readings;
        Self {
            instrument,
            path: folder.path().join("log.csv"),
            _folder: folder,
        }
    }

    fn args(&self) -> [&str; 3] {
        [
            &self.instrument.address,
            "--log",
            self.path.to_str().unwrap(),
        ]
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.path).unwrap()).into_owned()
    }

    fn wait_for_live_rows(&self, rows: usize) {
        let live = format!("{},live,", self.instrument.address);
        wait_until("the rows are written", || {
            self.text().matches(&live).count() >= rows
        });
    }

    fn live_rows(&self) -> usize {
        rows(&self.path)
            .iter()
            .filter(|row| row["status"] == "live")
            .count()
    }
}

#[test]
fn the_log_survives_a_kill_and_is_appended_to() {
    let bench = Bench::new(30);
    let mut monitor = Monitor::patient(&bench.args());
    bench.wait_for_live_rows(30);
    monitor.0.child.kill().unwrap();
    monitor.0.child.wait().unwrap();
    let before = bench.text();

    *bench.instrument.state() = crate::stand_in::State {
        readings_left: 20,
        ..Default::default()
    };
    let mut monitor = Monitor::patient(&bench.args());
    monitor.wait_for("readings_total", 20.0);
    assert!(monitor.0.interrupt().success());
    assert!(bench.text().starts_with(&before));
    assert_eq!(bench.live_rows(), 50);
    let last = rows(&bench.path).pop().unwrap();
    assert_eq!(
        [&last["gamma_im"], &last["vswr"], &last["interlock"]],
        ["-0.4000000", "3.00000", "permit"]
    );
    humantime::parse_rfc3339(&last["time"]).unwrap();
}

#[test]
fn a_log_is_continued_in_its_own_version_however_it_ends() {
    let torn = format!("{FIXTURE}2027-01-15T08:00:01.000Z,\"cut, short");
    let saved_on_windows = format!("\u{feff}{}", FIXTURE.replace('\n', "\r\n"));
    let second = include_str!("log-v2.csv");
    let second_torn = format!(
        "{second}{}",
        &second
            .lines()
            .nth(1)
            .unwrap()
            .replace("0.0001250", "0.0001")
    );
    for (old, kept, version) in [
        (FIXTURE, 4, "1"),
        (&torn, 4, "1"),
        (FIXTURE.trim_end(), 4, "1"),
        (&saved_on_windows, 4, "1"),
        (second.trim_end(), 4, "2"),
        (&second_torn, 4, "2"),
        ("time,inst", 0, "2"),
    ] {
        let bench = Bench::new(2);
        fs::write(&bench.path, old).unwrap();
        let mut monitor = Monitor::patient(&bench.args());
        monitor.wait_for("readings_total", 2.0);
        assert!(monitor.0.interrupt().success());
        let rows = rows(&bench.path);
        assert!(
            rows.iter().all(|row| row["log_version"] == version),
            "{old}"
        );
        assert_eq!(
            rows.iter()
                .filter(|row| row["instrument"] != bench.instrument.address)
                .count(),
            kept,
            "{old}"
        );
    }
}

#[test]
fn other_files_are_refused_unchanged() {
    let bench = Bench::new(0);
    let refused = |log: &Path| {
        refusal(&[
            &"monitor",
            &bench.instrument.address,
            &"--listen=127.0.0.1:0",
            &"--log",
            &log,
        ])
    };
    let wider = FIXTURE.replacen("log_version", "log_version,more", 1);
    for text in ["i0,q0\n1,2", &wider] {
        fs::write(&bench.path, text).unwrap();
        assert!(refused(&bench.path).contains("log.csv: line 1 is not the header"));
        assert_eq!(bench.text(), text);
    }
    assert!(refused(bench.path.parent().unwrap()).contains("ordinary file"));

    fs::remove_file(&bench.path).unwrap();
    let _first = Monitor::patient(&bench.args());
    assert!(refused(&bench.path).contains("another monitor"));
}

#[test]
fn a_full_disk_stops_nothing_and_loses_nothing() {
    ["", FIXTURE].into_iter().for_each(fills_the_disk_after);
}

fn fills_the_disk_after(old: &str) {
    let bench = Bench::new(100);
    fs::write(&bench.path, old).unwrap();
    let mut monitor = Monitor::on_small_disk(1000, &bench.args());
    monitor.wait_for("log_ok", 0.0);
    monitor.wait_for("readings_total", 100.0);
    assert!(
        monitor.state()["log_error"]
            .as_str()
            .unwrap()
            .contains("log.csv")
    );

    monitor.resize_disk(1_000_000);
    monitor.wait_for("log_ok", 1.0);
    assert!(monitor.0.interrupt().success());
    assert_eq!(bench.live_rows(), 100 + old.matches(",live,").count());
}

#[test]
fn stopping_on_a_full_disk_leaves_whole_rows_and_fails() {
    let bench = Bench::new(50);
    let mut monitor = Monitor::on_small_disk(1000, &bench.args());
    monitor.wait_for("readings_total", 50.0);
    assert_eq!(monitor.0.interrupt().code(), Some(1));
    assert!((1..10).contains(&bench.live_rows()));
}

#[test]
fn a_log_that_is_truncated_renamed_or_removed_starts_again() {
    let bench = Bench::new(5);
    let mut monitor = Monitor::patient(&bench.args());
    bench.wait_for_live_rows(5);
    let rotations: [fn(&Path) -> std::io::Result<()>; 3] = [
        |path| fs::write(path, ""),
        |path| fs::rename(path, path.with_extension("old")),
        |path| fs::remove_file(path),
    ];
    for rotate in rotations {
        rotate(&bench.path).unwrap();
        wait_until("there is a new log", || bench.path.exists());
        bench.instrument.state().readings_left = 3;
        bench.wait_for_live_rows(3);
        assert_eq!(bench.live_rows(), 3);
    }
    assert!(monitor.0.interrupt().success());
}

#[test]
fn watts_and_the_uncertainty_reach_the_log_and_the_metrics() {
    let bench = Bench::new(1);
    bench.instrument.state().extended = true;
    let monitor = Monitor::patient(&bench.args());
    bench.wait_for_live_rows(1);
    let row = rows(&bench.path).pop().unwrap();
    for (column, series, expected) in [
        ("forward_w", "forward_watts", 125.89),
        ("reflected_w", "reflected_watts", 10.0),
        ("peak_forward_w", "forward_peak_watts", 1000.0),
        ("peak_reflected_w", "reflected_peak_watts", 100.0),
        ("reference_ohms", "reference_ohms", 75.0),
        ("uncertainty", "gamma_uncertainty", 0.002),
    ] {
        assert_eq!(row[column].parse(), Ok(expected));
        assert!(
            (monitor.metric(series).unwrap() / expected - 1.0).abs() < 1e-4,
            "{series}"
        );
    }
}

#[test]
fn no_signal_is_not_logged_as_a_perfect_match() {
    let bench = Bench::new(1);
    bench.instrument.state().flags = 4;
    let _monitor = Monitor::patient(&bench.args());
    bench.wait_for_live_rows(1);
    let row = rows(&bench.path).pop().unwrap();
    assert_eq!(
        [&row["gamma_re"], &row["vswr"], &row["flags"]],
        ["", "", "weak_signal"]
    );
}

#[test]
fn an_outage_is_one_row_without_values_and_a_formula_is_text() {
    let bench = Bench::new(u32::MAX);
    let named = format!("=SUM(1,\"2\")={}", bench.instrument.address);
    let mut monitor = Monitor::patient(&[&[named.as_str()], &bench.args()[1..]].concat());
    for (mood, live) in [
        (Mood::Healthy, 1.0),
        (Mood::Gone, 0.0),
        (Mood::Healthy, 1.0),
    ] {
        bench.instrument.state().mood = mood;
        monitor.wait_for("live", live);
    }
    assert!(monitor.0.interrupt().success());

    let rows = rows(&bench.path);
    assert!(rows.iter().all(|row| row["instrument"] == "'=SUM(1,\"2\")"));
    let from_first_reading = rows.iter().skip_while(|row| row["status"] == "stale");
    let outages: Vec<_> = from_first_reading
        .filter(|row| row["status"] == "stale" && row["interlock"].is_empty())
        .collect();
    assert_eq!(outages.len(), 1);
    assert!(outages[0]["vswr"].is_empty() && outages[0]["note"].contains("connection"));
}
