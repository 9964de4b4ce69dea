//! The monitor on the simulated board: its RTL and its firmware.

use std::process::Command;

use serde_json::Value;

use crate::browser::Browser;
use crate::common::{command, run};
use crate::log::rows;
use crate::process::{Monitor, Server, wait_until};

/// Starts `quadprobe serve`.
pub fn board(args: &[&str]) -> Server {
    let mut serve = command();
    serve.args(["serve", "--listen=127.0.0.1:0"]).args(args);
    Server::start(serve, "listening on 127.0.0.1:")
}

#[test]
fn an_arc_trips_the_interlock_and_shows_on_the_page() {
    let board = board(&[
        "--setup=cases/switched.toml",
        "--scenario=cases/scenarios/arc.toml",
        "--arm=3",
    ]);
    let monitor = Monitor::patient(&[&board.address]);
    monitor.wait_for("interlock_fault{cause=\"vswr\"", 1.0);
    wait_until("the waveform is read", || {
        monitor.state()["trip"]["waveform"].is_object()
    });

    // The scenario's |Γ| steps from 0.2 to 0.95, at −9 dBFS. The frame that trips may hold both.
    let waveform = monitor.state()["trip"]["waveform"].take();
    let trigger = waveform["trigger"].as_u64().unwrap() as usize;
    let level = |wave: &str, frame: usize| waveform[wave][frame].as_f64().unwrap();
    for (frame, gamma) in [(trigger - 2, 0.2f64), (trigger + 1, 0.95)] {
        assert!(
            (level("incident_dbfs", frame) + 9.0).abs() < 0.05,
            "{waveform}"
        );
        assert!(
            (level("reflected_dbfs", frame) + 9.0 - 20.0 * gamma.log10()).abs() < 0.05,
            "{waveform}"
        );
    }

    let browser = Browser::open(&monitor);
    browser.wait_for("#interlock", "Tripped");
    browser.wait_for("#vswr", "1.50");
    assert_eq!(browser.text("#interlock-detail"), "VSWR limit · permit low");
    assert_eq!(browser.summary(), "1 tripped");
    let about = browser.text("#trip-about");
    let highest: f64 = about.rsplit(' ').next().unwrap().parse().unwrap();
    assert!(
        about.starts_with("VSWR limit") && (highest - 39.0).abs() < 1.0,
        "{about}"
    );
    assert_eq!(browser.count("#trip-power .band"), 2);

    // The record of the trip outlasts the fault.
    run(&[
        &"instrument",
        &board.address,
        &"--timeout=2min",
        &"interlock",
        &"disarm",
        &"clear",
    ]);
    browser.wait_for("#interlock", "Disarmed");
    assert_eq!(browser.count("#trip-power .band"), 2);
    browser.assert_clean();
    assert_eq!(monitor.metric("bad_lines_total"), Some(0.0));
    assert_eq!(monitor.metric("connections_total"), Some(1.0));
}

#[test]
fn a_dual_board_is_followed_through_a_reset() {
    let board = board(&["--setup=cases/dual.toml", "--load=0.5@-120"]);
    let monitor = Monitor::patient(&[&board.address]);
    monitor.wait_for("live", 1.0);
    run(&[
        &"instrument",
        &board.address,
        &"--timeout=2min",
        &"send",
        &"*RST",
    ]);
    monitor.wait_for("connections_total", 2.0);
    monitor.wait_for("live", 1.0);
    for (series, expected, tolerance) in [
        ("gamma_real", -0.25, 1e-3),
        ("gamma_imaginary", -0.433, 1e-3),
        ("incident_dbfs", -9.0, 0.05),
    ] {
        assert!(
            (monitor.metric(series).unwrap() - expected).abs() < tolerance,
            "{series}"
        );
    }
}

#[test]
fn the_demo_shows_two_boards_and_stops_them() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("demo.csv");
    let mut demo = Command::new("scripts/demo-monitor");
    demo.env("QUADPROBE", env!("CARGO_BIN_EXE_quadprobe"))
        .env("DEMO_LOG", &log)
        .arg("--listen=127.0.0.1:0");
    let mut monitor = Monitor(Server::start(demo, "watching on http://127.0.0.1:"));
    wait_until("both are live", || monitor.metrics("live") == [1.0, 1.0]);
    let instruments = monitor.state()["instruments"].take();
    // A script cannot catch SIGINT if the tests were started in the background.
    monitor.0.stop("TERM");

    for instrument in instruments.as_array().unwrap() {
        assert!(
            rows(&log)
                .iter()
                .any(|row| instrument["name"] == *row["instrument"])
        );
        let address = Value::as_str(&instrument["source"]).unwrap();
        assert!(std::net::TcpStream::connect(address).is_err());
    }
}
