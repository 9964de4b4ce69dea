//! A capture in place of an instrument.

use crate::common::{case, refusal, run};
use crate::log::rows;
use crate::process::{Monitor, wait_until};

#[test]
fn a_replay_gives_the_capture_s_load_and_is_stale_at_its_end() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log.csv");
    let mut monitor = Monitor::patient(&[
        "--replay=cases/power-step.csv",
        "--setup=cases/switched.toml",
        "--every=100",
        "--log",
        log.to_str().unwrap(),
    ]);
    wait_until("it ends", || {
        monitor.state()["instruments"][0]["problem"] == "the capture has ended"
    });
    assert_eq!(monitor.metric("vswr"), None);
    let held = monitor.state()["hold"]["incident_dbfs"].take();
    assert!(
        (held[1].as_f64().unwrap() - held[0].as_f64().unwrap() - 6.0).abs() < 0.05,
        "{held}"
    );
    assert!(monitor.0.interrupt().success());

    let mut rows = rows(&log);
    assert_eq!(rows.pop().unwrap()["status"], "stale");
    let frames = std::fs::read_to_string(case("power-step.csv"))
        .unwrap()
        .lines()
        .count()
        - 1;
    assert_eq!(rows.len(), frames.div_ceil(100));
    for row in rows {
        assert!(
            (row["gamma_mag"].parse::<f64>().unwrap() - 0.333).abs() < 1e-3,
            "{row:?}"
        );
        assert_eq!(row["frequency_hz"], "1500000000");
    }
}

#[test]
fn each_channel_is_an_instrument_and_a_loop_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let capture = folder.path().join("two.csv");
    std::fs::write(
        &capture,
        "channel,i1,q1,i2,q2\n0,9000,0,9000,0\n5,7500,0,7500,10000\n",
    )
    .unwrap();
    let setup = folder.path().join("75.toml");
    let text = std::fs::read_to_string(case("dual.toml")).unwrap() + "reference_ohms = 75\n";
    std::fs::write(&setup, text).unwrap();
    let monitor = Monitor::patient(&[
        "--replay",
        capture.to_str().unwrap(),
        "--setup",
        setup.to_str().unwrap(),
        "--every=1",
        "--loop",
    ]);
    monitor.wait_for("vswr{instrument=\"replay\"}", 1.0);
    monitor.wait_for("vswr{instrument=\"replay, channel 5\"}", 3.0);
    monitor.wait_for_more("readings_total", 10.0);
    assert_eq!(monitor.metric("interlock_permit"), None);
    assert_eq!(monitor.state()["reference_ohms"], 75.0);
}

#[test]
fn a_pulsed_capture_behind_a_lossy_line_gives_the_watts_at_the_sensor() {
    let folder = tempfile::tempdir().unwrap();
    let [capture, setup] = ["pulse.csv", "setup.toml"].map(|name| folder.path().join(name));
    let pulse = "fwd_i,fwd_q,refl_i,refl_q\n16384,0,4096,0\n".to_owned() + &"0,0,0,0\n".repeat(3);
    std::fs::write(&capture, pulse).unwrap();
    std::fs::write(
        &setup,
        "topology = 'coupler'\nfull_scale_dbm = 60\nline_loss_db = 3",
    )
    .unwrap();
    let [capture, setup] = [&capture, &setup].map(|path| path.to_str().unwrap());
    let monitor = Monitor::patient(&[
        "--replay",
        capture,
        "--setup",
        setup,
        "--method=power",
        "--every=4",
        "--loop",
    ]);
    for (series, value) in [
        ("forward_watts", 62.5),
        ("forward_peak_watts", 250.0),
        ("reflected_watts", 3.90625),
        ("reflected_peak_watts", 15.625),
        ("reflected_dbfs", 10.0 * 3.90625e-3f64.log10()),
        ("gamma_real", 0.25 * 10f64.powf(0.3)),
    ] {
        monitor.wait_for(series, value);
    }
}

#[test]
fn a_run_can_be_timed() {
    let said = run(&[
        &"monitor",
        &"--replay=cases/match.csv",
        &"--setup=cases/switched.toml",
        &"--loop",
        &"--listen=127.0.0.1:0",
        &"--duration=0.2",
    ]);
    assert!(said.starts_with("watching on http://127.0.0.1:"));
}

#[test]
fn a_bad_capture_is_refused_and_never_logged_over() {
    let folder = tempfile::tempdir().unwrap();
    let capture = folder.path().join("capture.csv");
    let refused = |more: &str| {
        refusal(&[
            &"monitor",
            &"--replay",
            &capture,
            &"--setup=cases/dual.toml",
            &"--listen=127.0.0.1:0",
            &more,
        ])
    };
    assert!(refused("--loop").contains("capture.csv"));
    std::fs::write(&capture, "i1,q1,i2,q2\n9000,0,9000,0\n9000,0,,0\n").unwrap();
    assert!(refused("--every=1").contains("capture.csv line 3"));

    let sound = "i1,q1,i2,q2\n9000,0,9000,0\n";
    std::fs::write(&capture, sound).unwrap();
    refused(&format!("--log={}", capture.display()));
    assert_eq!(std::fs::read_to_string(&capture).unwrap(), sound);
}
