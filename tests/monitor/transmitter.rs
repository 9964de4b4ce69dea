//! Couplers, watts and the full interlock on the simulated board, and what the first firmware makes
//! of them.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common;
use crate::host::{ask, attempt, expect_refusal, interlock};
use crate::process::{Monitor, wait_until};
use crate::served::board;
use crate::stand_in::StandIn;

/// −9 dBFS is 100 W.
const LINE: &str = "frame_rate_hz = 1000\nfull_scale_dbm = 59\nreference_ohms = 75\n";
const LIMITS: &str = "[interlock]\nvswr = 8\nframes = 3\nblanking_frames = 4\nsmoothing_frames = 2\n\
    reflected_dbfs = -3\nreflected_frames = 5\nstuck_frames = 900\n";

/// Writes a setup, and returns the option that names it.
fn setup(folder: &TempDir, text: &str) -> String {
    let path = folder.path().join("setup.toml");
    fs::write(&path, text).unwrap();
    format!("--setup={}", path.display())
}

fn read(address: &str) -> Value {
    serde_json::from_str(&ask(address, &["read", "--json"])).unwrap()
}

#[track_caller]
fn assert_near(found: &Value, expected: &[(&str, f64)]) {
    for &(key, value) in expected {
        assert!(
            (found[key].as_f64().unwrap() / value - 1.0).abs() < 0.01,
            "{key}: {found}"
        );
    }
}

/// Makes the armed board trip under a monitor, and returns what `measure` and `protect` make of the
/// trip that it saves.
fn replay_a_trip(address: &str, folder: &TempDir) -> [Value; 2] {
    let store = format!("--store={}", folder.path().display());
    let mut monitor = Monitor::patient(&[address, &store]);
    monitor.wait_for("reference_ohms", 75.0);
    interlock(address, &["--vswr=1.5"]);
    wait_until("the frames are read", || {
        monitor.state()["trip"]["waveform"].is_object()
    });
    assert_eq!(monitor.metric("bad_lines_total"), Some(0.0));
    let id = monitor.state()["trip"]["id"].take();
    assert!(monitor.0.interrupt().success());
    let file = |ending| {
        folder
            .path()
            .join(format!("trips/{}.{ending}", id.as_str().unwrap()))
    };
    ["measure", "protect"].map(|verb| {
        common::json(&[&verb, &file("csv"), &"--setup", &file("toml"), &"--json"]).remove(0)
    })
}

#[test]
fn a_v_i_sensor_behind_a_lossy_line_is_read_recorded_and_protected() {
    let folder = tempfile::tempdir().unwrap();
    let board = board(&[
        &setup(
            &folder,
            "topology = 'vi'\ninvert_q = true\nframe_rate_hz = 1000",
        ),
        "--load=0.25@60",
    ]);
    let address = board.address.as_str();
    let lossy = setup(
        &folder,
        &format!("topology = 'vi'\ninvert_q = true\nline_loss_db = 3.0103\n{LINE}{LIMITS}"),
    );
    ask(address, &["push", &lossy, "--method=power", "--average=64"]);

    // The line hides half of |Γ|, and the watts are those at the sensor.
    let load = [
        ("gamma_mag", 0.5),
        ("gamma_deg", 60.0),
        ("impedance_re_ohms", 75.0),
        ("forward_w", 100.0),
        ("reflected_w", 6.25),
    ];
    let reading = read(address);
    assert_near(&reading, &load);
    assert_near(
        &reading,
        &[("peak_forward_w", 100.0), ("peak_reflected_w", 6.25)],
    );
    assert!(reading["uncertainty"].as_f64().unwrap() < 1e-3 && reading["flags"] == json!([]));
    assert!(ask(address, &["read"]).contains("\nforward          100.0 W\n"));

    let capture = folder.path().join("capture.csv");
    ask(address, &["send", "FORM INT"]);
    ask(
        address,
        &[
            "record",
            &lossy,
            "--frames=8",
            "-o",
            capture.to_str().unwrap(),
        ],
    );
    assert_near(
        &common::json(&[&"measure", &capture, &lossy, &"--json"])[0],
        &load,
    );

    let status = interlock(address, &["arm", &lossy, "--frames=6"]);
    let keys = [
        "frames",
        "recovery_frames",
        "blanking_frames",
        "smoothing_frames",
        "reflected_frames",
        "stuck_frames",
    ];
    assert_eq!(keys.map(|key| status[key].clone()), [6, 8, 4, 2, 5, 900]);
    assert_eq!([&status["vswr"], &status["reflected_dbfs"]], [8.0, -3.0]);

    let [reading, verdict] = replay_a_trip(address, &folder);
    assert_near(&reading, &load);
    assert_eq!(verdict["causes"], json!(["vswr"]));
}

#[test]
fn a_calibrated_coupler_s_trip_is_saved_as_the_board_saw_it() {
    let folder = tempfile::tempdir().unwrap();
    let coupler = setup(&folder, &format!("topology = 'coupler'\n{LINE}"));
    let cal = folder.path().join("cal.json");
    // By these standards the reflected arm reads half of the truth.
    let standards = [("short", -4000), ("open", 4000), ("load", 0)].map(|(what, reflected)| {
        let capture = folder.path().join(what).with_extension("csv");
        let rows = format!("8000,0,{reflected},0\n").repeat(16);
        fs::write(&capture, format!("fwd_i,fwd_q,refl_i,refl_q\n{rows}")).unwrap();
        format!("--standard={what}={}", capture.display())
    });
    let [short, open, load] = &standards;
    common::run(&[&"calibrate", &coupler, short, open, load, &"-o", &cal]);

    let board = board(&[&coupler, "--load=0.2@-30"]);
    ask(
        &board.address,
        &[
            "push",
            &coupler,
            "--cal",
            cal.to_str().unwrap(),
            "--average=64",
        ],
    );
    interlock(&board.address, &["arm"]);
    let [reading, verdict] = replay_a_trip(&board.address, &folder);
    assert_near(
        &reading,
        &[
            ("gamma_mag", 0.4),
            ("gamma_deg", -30.0),
            ("forward_w", 100.0),
        ],
    );
    assert_eq!(verdict["causes"], json!(["vswr"]));
    assert_eq!(folder.path().join("trips").read_dir().unwrap().count(), 4);
}

#[test]
fn the_first_firmware_gets_what_it_knows_and_nothing_else() {
    let (instrument, folder) = (StandIn::on_socket(), tempfile::tempdir().unwrap());
    let address = instrument.address.as_str();
    let switched =
        fs::read_to_string(common::case("switched.toml")).unwrap() + "full_scale_dbm = 59\n";
    let reading = read(address);
    assert_near(&reading, &[("vswr", 3.0), ("reflected_dbfs", -15.02)]);
    assert!(reading["forward_w"].is_null() && reading["impedance_re_ohms"].is_null());

    let coupler = setup(&folder, "topology = 'coupler'");
    expect_refusal(
        address,
        &["push", &coupler, "--disarm"],
        "this firmware lacks",
    );
    expect_refusal(address, &["interlock", &coupler], "no [interlock] table");
    expect_refusal(
        address,
        &["interlock", "--vswr=2", "--stuck-frames=9"],
        "no stuck_frames",
    );
    let full = setup(&folder, &format!("{switched}{LIMITS}"));
    expect_refusal(address, &["interlock", &full], "no blanking_frames");
    assert_eq!(instrument.state().settings, [""; 0]);

    let plain = setup(&folder, &format!("{switched}[interlock]\nvswr = 2"));
    for (action, warning) in [
        (["push", &plain, "--disarm"], "no watts"),
        (["interlock", &plain, "--json"], "no recovery_frames"),
    ] {
        let output = attempt(address, &action);
        assert!(
            output.status.success() && String::from_utf8_lossy(&output.stderr).contains(warning)
        );
    }
    let sent = instrument.state().settings.clone();
    assert_eq!(sent[0].len(), "SYST:SET \"\"".len() + 416);
    assert_eq!(
        sent[1..],
        [
            "INT:LIM:VSWR 2",
            "INT:LIM:REFL 20",
            "INT:LIM:GATE -40",
            "INT:LIM:COUN 1"
        ]
    );
    assert!(interlock(address, &[])["stuck_frames"].is_null());
}
