//! The metrics and the alert rules, by Prometheus's own tools.

use std::fs::{self, File};
use std::process::Command;

use serde_json::Value;

use crate::process::{Monitor, Server, wait_until};
use crate::stand_in::{Mood, StandIn};

const AWKWARD_NAME: &str = "mast \"A\\B\"} 1\nquadprobe_live{x=\"é";

fn promtool(command: &mut Command) {
    let output = command
        .output()
        .expect("promtool is missing; run scripts/setup");
    let said = [output.stdout, output.stderr].concat();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&said)
    );
}

fn trip(instrument: &StandIn) {
    let mut state = instrument.state();
    (state.gamma, state.flags, state.interlock, state.trips) = ([-1.0, 0.0], 16, 0x12, 1);
}

#[test]
fn each_rule_fires_when_it_should_and_not_before() {
    promtool(Command::new("promtool").args(["test", "rules", "tests/monitor/alerts-test.yml"]));
}

/// Dashboards and rules depend on these names, labels and types.
#[test]
fn the_metrics_are_pinned_and_pass_the_linter() {
    let (instrument, folder) = (StandIn::on_socket(), tempfile::tempdir().unwrap());
    trip(&instrument);
    instrument.state().readings_left = 4;
    let log = folder.path().join("log.csv");
    let monitor = Monitor::patient(&[
        &format!("mast={}", instrument.address),
        "--log",
        log.to_str().unwrap(),
    ]);
    monitor.wait_for("readings_total", 4.0);

    let metrics = monitor
        .0
        .get("/metrics")
        .replace(&instrument.address, "ADDRESS");
    let without_help: Vec<_> = metrics
        .lines()
        .filter(|line| !line.starts_with("# HELP"))
        .collect();
    assert_eq!(
        without_help.join("\n"),
        include_str!("metrics-v1.txt").trim_end()
    );

    let site = crate::store::Site::new();
    let with_watts = site.start();
    with_watts.wait_for("live", 1.0);
    [metrics, with_watts.0.get("/metrics")]
        .iter()
        .for_each(|text| lint(text));
}

fn lint(metrics: &str) {
    let path = tempfile::NamedTempFile::new().unwrap();
    fs::write(&path, metrics).unwrap();
    promtool(
        Command::new("promtool")
            .args(["check", "metrics"])
            .stdin(File::open(&path).unwrap()),
    );
}

#[test]
fn a_real_prometheus_scrapes_and_alerts() {
    let (instrument, folder) = (StandIn::on_socket(), tempfile::tempdir().unwrap());
    let monitor = Monitor::patient(&[&format!("{AWKWARD_NAME}={}", instrument.address)]);
    let configuration = format!(
        "global: {{ scrape_interval: 1s, evaluation_interval: 1s }}\n\
         rule_files: [alerts.yml]\n\
         scrape_configs: [{{ job_name: quadprobe, static_configs: [{{ targets: ['{}'] }}] }}]\n",
        monitor.0.address
    );
    fs::write(folder.path().join("prometheus.yml"), configuration).unwrap();
    fs::write(
        folder.path().join("alerts.yml"),
        monitor.0.get("/alerts.yml"),
    )
    .unwrap();
    let mut command = Command::new("prometheus");
    command.current_dir(folder.path());
    command.args([
        "--config.file=prometheus.yml",
        "--storage.tsdb.path=data",
        "--web.listen-address=127.0.0.1:0",
    ]);
    let prometheus = Server::start(command, "msg=\"Listening on\" address=127.0.0.1:");

    let query = |series: &str| {
        let (_, body) = prometheus
            .exchange(&format!(
                "GET /api/v1/query?query={series} HTTP/1.0\r\n\r\n"
            ))
            .unwrap();
        serde_json::from_str(&body).map_or(Value::Null, |answer: Value| {
            answer["data"]["result"][0].clone()
        })
    };
    wait_until("it has the VSWR", || {
        query("quadprobe_vswr")["value"][1] == "3"
    });
    assert_eq!(
        query("quadprobe_live")["metric"]["instrument"],
        AWKWARD_NAME
    );

    let tripped = "ALERTS%7Balertname=%22QuadprobeInterlockTripped%22%7D";
    assert!(query(tripped).is_null());
    trip(&instrument);
    wait_until("the alert fires", || {
        query(tripped)["metric"]["alertstate"] == "firing"
    });
    wait_until("the VSWR is infinite", || {
        query("quadprobe_vswr")["value"][1] == "+Inf"
    });

    instrument.state().mood = Mood::Gone;
    wait_until("the VSWR is withdrawn", || {
        query("quadprobe_live")["value"][1] == "0" && query("quadprobe_vswr").is_null()
    });
}
