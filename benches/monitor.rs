//! One monitor, logging and scraped, with 100 stand-in instruments at 100 readings a second each.
//!
//! `cargo bench --bench monitor [-- SECONDS]`. It fails if a reading is lost, or if memory grows.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/monitor/process.rs"]
mod process;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/monitor/stand_in.rs"]
mod stand_in;

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::ExitCode;
use std::thread;
use std::time::{Duration, Instant};

use process::Monitor;
use stand_in::{PERIOD, StandIn};

const INSTRUMENTS: usize = 100;
/// Short, so that the history is full early and the rest of the run shows the steady state.
const HISTORY: &str = "5s";
/// Keeping 8 bytes of each reading would pass this in the second half of a minute's run.
const MAX_GROWTH_MB: f64 = 2.0;
const REPORT_PERIOD: Duration = Duration::from_secs(5);
/// As often as an open page asks.
const PAGE_PERIOD: Duration = Duration::from_millis(250);

fn main() -> ExitCode {
    let seconds = std::env::args()
        .find_map(|argument| argument.parse().ok())
        .unwrap_or(60);
    let length = Duration::from_secs(seconds);
    let each = length.div_duration_f64(PERIOD).round() as u32;
    let instruments: Vec<_> = (0..INSTRUMENTS).map(|_| StandIn::on_socket()).collect();
    instruments
        .iter()
        .for_each(|instrument| instrument.state().readings_left = each);

    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log.csv");
    let mut args = vec!["--history", HISTORY, "--log", log.to_str().unwrap()];
    args.extend(
        instruments
            .iter()
            .map(|instrument| instrument.address.as_str()),
    );
    let mut monitor = Monitor::start(&args);

    let sent = u64::from(each) * INSTRUMENTS as u64;
    let (received, memory_mb) = watch(&monitor, sent, length + REPORT_PERIOD);
    let growth_mb = memory_mb[memory_mb.len() - 1] - memory_mb[memory_mb.len() / 2];
    let gaps: f64 = monitor.metrics("lost_readings_total").iter().sum();
    let stopped = monitor.0.interrupt();
    let rows = BufReader::new(File::open(log).unwrap()).lines();
    let logged = rows
        .filter(|row| row.as_ref().unwrap().contains(",live,"))
        .count() as u64;

    println!(
        "sent {sent}, received {received}, logged {logged}: {} lost",
        sent - logged
    );
    println!("memory grew by {growth_mb:.1} MB in the second half of the run");
    let complete = stopped.success() && gaps == 0.0 && [received, logged] == [sent; 2];
    if complete && growth_mb <= MAX_GROWTH_MB {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

/// Plays a page and a Prometheus until all is received or time is up. Returns the readings
/// received, and the monitor's memory in MB at each look.
fn watch(monitor: &Monitor, sent: u64, limit: Duration) -> (u64, Vec<f64>) {
    println!(
        "{:>8} {:>10} {:>12} {:>8}",
        "time, s", "readings", "memory, MB", "CPU, s"
    );
    let began = Instant::now();
    let mut next_report = REPORT_PERIOD;
    let mut looks_mb = Vec::new();
    loop {
        thread::sleep(PAGE_PERIOD);
        monitor.state();
        let received = monitor.metrics("readings_total").iter().sum::<f64>() as u64;
        let (memory_mb, cpu_s) = usage(monitor.0.child.id());
        looks_mb.push(memory_mb);
        let done = received == sent || began.elapsed() > limit;
        if done || began.elapsed() >= next_report {
            next_report += REPORT_PERIOD;
            println!(
                "{:8.1} {received:10} {memory_mb:12.1} {cpu_s:8.1}",
                began.elapsed().as_secs_f64()
            );
        }
        if done {
            return (received, looks_mb);
        }
    }
}

/// A process's resident memory and its processor time, from Linux's `/proc`.
fn usage(pid: u32) -> (f64, f64) {
    const TICKS_A_SECOND: f64 = 100.0;
    let number = |text: &str, index| {
        text.split_whitespace()
            .nth(index)
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    let status = fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    let resident_kib = number(status.split_once("VmRSS:").unwrap().1, 0);
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).unwrap();
    (
        resident_kib * 1024.0 / 1e6,
        (number(&stat, 13) + number(&stat, 14)) / TICKS_A_SECOND,
    )
}
