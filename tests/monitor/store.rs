//! The store: history and trips through kills, restarts and full disks, and imported logs.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{self, refusal, run};
use crate::process::{Monitor, wait_until};
use crate::stand_in::{StandIn, TRIP_FRAME};

pub struct Site {
    pub instrument: StandIn,
    folder: TempDir,
}

impl Site {
    pub fn new() -> Self {
        let instrument = StandIn::on_socket();
        instrument.state().extended = true;
        Self {
            instrument,
            folder: tempfile::tempdir().unwrap(),
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn store(&self) -> String {
        format!("--store={}", self.path("store").display())
    }

    pub fn start(&self) -> Monitor {
        Monitor::patient(&[&format!("mast={}", self.instrument.address), &self.store()])
    }

    /// Sends just one reading of this Γ.
    fn send(&self, monitor: &Monitor, gamma: f64) {
        let before = monitor.metric("readings_total").unwrap();
        let mut state = self.instrument.state();
        (state.gamma, state.readings_left) = ([gamma, 0.0], 1);
        drop(state);
        monitor.wait_for("readings_total", before + 1.0);
    }

    /// Latches another trip, whose frames can be read or not.
    pub fn trip(&self, interlock: u16, has_record: bool) {
        let mut state = self.instrument.state();
        (state.interlock, state.has_record) = (interlock, has_record);
        state.trips += 1;
    }

    fn assert_sound(&self) {
        let database = rusqlite::Connection::open(self.path("store/history.sqlite")).unwrap();
        let verdict = database.query_row("PRAGMA integrity_check", [], |row| row.get(0));
        assert_eq!(verdict, Ok(String::from("ok")));
    }

    pub fn import(&self, log: impl AsRef<[u8]>) -> String {
        fs::write(self.path("log.csv"), log).unwrap();
        run(&[
            &"monitor",
            &self.store(),
            &"--import",
            &self.path("log.csv"),
        ])
    }
}

fn stored(monitor: &Monitor, part: &str) -> Value {
    serde_json::from_str(&monitor.0.get(&format!("/state/0/{part}"))).unwrap()
}

/// The greatest value of a figure in the last day, month and year.
fn greatest(monitor: &Monitor, figure: &str) -> [Option<f32>; 3] {
    ["day", "month", "year"].map(|span| {
        let history = stored(monitor, span);
        let points = history["points"].as_array().unwrap().iter();
        let values = points.filter_map(|point| Some(point[figure][1].as_f64()? as f32));
        values.reduce(f32::max)
    })
}

fn wait_for_trips(monitor: &Monitor, files: &[&[&str]]) -> Vec<Value> {
    let trips = || stored(monitor, "trips").as_array().unwrap().clone();
    wait_until("the trips are saved", || {
        trips()
            .iter()
            .map(|trip| trip["files"].clone())
            .collect::<Value>()
            == json!(files)
    });
    trips()
}

/// A pinned log, as if it had been written so many days ago.
pub fn aged(log: &str, days: u64) -> String {
    let time = SystemTime::now() - Duration::from_secs(86_400 * days);
    log.replace(
        "2027-01-15T08:00:00.250Z",
        &humantime::format_rfc3339_millis(time).to_string(),
    )
}

#[test]
fn one_bad_reading_outlasts_kills_in_the_middle_of_writing() {
    let site = Site::new();
    site.instrument.state().readings_left = 0;
    let monitor = site.start();
    [0.25, 0.75, 0.25]
        .into_iter()
        .for_each(|gamma| site.send(&monitor, gamma));
    wait_until("it is saved", || {
        greatest(&monitor, "gamma_mag") == [Some(0.75); 3]
    });
    drop(monitor);

    site.instrument.state().readings_left = u32::MAX;
    for readings in [1.0, 9.0, 14.0] {
        let monitor = site.start();
        site.trip(0x12, false);
        monitor.wait_for_more("readings_total", readings);
    }
    site.assert_sound();
    let monitor = site.start();
    assert_eq!(greatest(&monitor, "gamma_mag"), [Some(0.75); 3]);
    assert_eq!(greatest(&monitor, "peak_forward_w"), [Some(1000.0); 3]);
}

#[test]
fn each_trip_is_saved_once_as_a_capture_that_measure_and_protect_open() {
    let site = Site::new();
    let monitor = site.start();
    monitor.wait_for("live", 1.0);
    site.trip(3, false);
    wait_for_trips(&monitor, &[&[]]);
    site.trip(0x12, true);
    let saved: [&[&str]; 2] = [&["csv", "toml"], &[]];
    let trips = wait_for_trips(&monitor, &saved);
    assert_eq!(
        [&trips[0]["causes"], &trips[1]["causes"]],
        [&json!(["vswr"]), &json!([])]
    );
    drop(monitor);

    // The fault is still latched, and its frames are read again.
    site.instrument.state().records_read = 0;
    let mut monitor = site.start();
    wait_until("they are read", || site.instrument.state().records_read > 0);
    monitor.wait_for_more("readings_total", 5.0);
    let id = trips[0]["id"].as_str().unwrap();
    assert_eq!(monitor.state()["trip"]["id"], id);
    let [capture, setup] = ["csv", "toml"].map(|ending| {
        let path = site.path(&format!("store/trips/{id}.{ending}"));
        assert_eq!(
            monitor.0.get(&format!("/trips/{id}.{ending}")),
            fs::read_to_string(&path).unwrap()
        );
        path
    });
    let (head, _) = monitor
        .0
        .exchange("GET /trips/../history.sqlite HTTP/1.0\r\n\r\n")
        .unwrap();
    assert!(head.contains(" 404 "));
    assert!(monitor.0.interrupt().success());
    assert_eq!(site.path("store/trips").read_dir().unwrap().count(), 4);

    let every = format!("--every={TRIP_FRAME}");
    let readings = common::json(&[&"measure", &capture, &"--setup", &setup, &every, &"--json"]);
    for (reading, gamma) in readings.iter().zip([0.0, -0.9]) {
        assert!(
            (reading["gamma_re"].as_f64().unwrap() - gamma).abs() < 1e-3,
            "{reading}"
        );
    }
    let verdict = &common::json(&[&"protect", &capture, &"--setup", &setup, &"--json"])[0];
    assert_eq!(
        verdict["trip_frame"],
        TRIP_FRAME + 1,
        "the instrument counts to 2"
    );
}

#[test]
fn a_full_disk_stops_nothing_and_loses_no_history_or_trip() {
    let site = Site::new();
    site.instrument.state().readings_left = 0;
    let address = format!("mast={}", site.instrument.address);
    let mut monitor = Monitor::on_small_disk(
        1 << 30,
        &[&address, &site.store(), "--stale-after=1h", "--timeout=1h"],
    );
    monitor.resize_disk(100);
    site.trip(0x12, true);
    [0.25, 0.75, 0.25]
        .into_iter()
        .for_each(|gamma| site.send(&monitor, gamma));
    monitor.wait_for("store_ok", 0.0);
    wait_until("the frames are read", || {
        monitor.state()["trip"]["waveform"].is_object()
    });
    assert_eq!(stored(&monitor, "trips"), json!([]));

    monitor.resize_disk(1 << 30);
    monitor.wait_for("store_ok", 1.0);
    wait_for_trips(&monitor, &[&["csv", "toml"]]);
    assert_eq!(greatest(&monitor, "gamma_mag"), [Some(0.75); 3]);

    monitor.resize_disk(100);
    site.send(&monitor, 0.875);
    assert_eq!(monitor.0.interrupt().code(), Some(1));
    site.assert_sound();
    assert_eq!(site.path("store/trips").read_dir().unwrap().count(), 3);
    assert_eq!(greatest(&site.start(), "gamma_mag"), [Some(0.75); 3]);
}

#[test]
fn logs_of_both_versions_are_imported_as_people_save_them() {
    let site = Site::new();
    site.instrument.state().readings_left = 0;
    let first = aged(include_str!("log-v1.csv"), 100);
    let windows = format!("\u{feff}{}\r\n", first.replace('\n', "\r\n"));
    let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let torn = format!("{first}{}", &first.lines().nth(1).unwrap()[..50]);
    for log in [first.as_bytes(), windows.as_bytes(), &wide, torn.as_bytes()] {
        assert!(site.import(log).ends_with("log.csv: imported 2 rows\n"));
    }
    let monitor = site.start();
    assert_eq!(greatest(&monitor, "gamma_mag"), [None, None, Some(0.5)]);
    assert_eq!(greatest(&monitor, "forward_w"), [None; 3]);

    let second = include_str!("log-v2.csv");
    let said = site.import(aged(second, 400) + &aged(second, 3));
    assert!(said.contains("imported 2 rows; left out 2"), "{said}");
    assert_eq!(
        greatest(&monitor, "forward_w"),
        [None, Some(134.12), Some(134.12)]
    );

    let formula = format!("=1+1, \"north\"={}", StandIn::on_socket().address);
    let other = Monitor::patient(&[&formula, &site.store()]);
    let point = stored(&other, "year")["points"][0].take();
    assert_eq!(
        [&point["tripped"], &point["flags"]],
        [&json!(true), &json!(["clipped", "full_reflection"])]
    );
}

#[test]
fn bad_logs_and_foreign_stores_are_refused_unchanged() {
    let site = Site::new();
    let (log, good) = (site.path("log.csv"), aged(include_str!("log-v1.csv"), 1));
    let refused = || refusal(&[&"monitor", &site.store(), &"--import", &log]);
    for (text, cause) in [
        ("", "line 1: not the header of a monitor log"),
        ("i0,q0\n1,2\n", "line 1: not the header of a monitor log"),
        (
            &good.replace("0.3000000", "NaN"),
            "line 2: column gamma_re is not a number",
        ),
        (
            &good.replace("0.3000000,", ""),
            "line 2: the row has 15 cells, not 16",
        ),
        (&good.replace("Z,mast", "x,mast"), "line 2: the time is not"),
        (&"x".repeat(20_000), "line 1: the line is longer"),
    ] {
        fs::write(&log, text).unwrap();
        assert!(refused().contains(&format!("log.csv {cause}")), "{cause}");
    }

    let history = site.path("store/history.sqlite");
    for (change, cause) in [
        ("PRAGMA user_version = 2", "a history of version 2"),
        ("PRAGMA application_id = 0", "not a monitor's history"),
    ] {
        rusqlite::Connection::open(&history)
            .unwrap()
            .execute_batch(change)
            .unwrap();
        let before = fs::read(&history).unwrap();
        assert!(refused().contains(cause), "{cause}");
        assert_eq!(fs::read(&history).unwrap(), before);
    }
    fs::write(&history, &good).unwrap();
    assert!(refused().contains("history.sqlite: file is not a database"));
}
