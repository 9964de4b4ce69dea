//! `budget`, `filter` and `thesis`, through the command.

mod budget;
#[path = "../common/mod.rs"]
mod common;
mod filter;
mod plots;
mod thesis;

use std::ffi::OsStr;

use serde_json::Value;

/// Calls one of `common`'s runners with a command line that needs no quoting.
fn with<T>(runner: fn(&[&dyn AsRef<OsStr>]) -> T, line: &str) -> T {
    let words: Vec<_> = line.split_whitespace().collect();
    let args: Vec<_> = words.iter().map(|word| word as &dyn AsRef<OsStr>).collect();
    runner(&args)
}

fn number(record: &Value, key: &str) -> f64 {
    record[key]
        .as_f64()
        .unwrap_or_else(|| panic!("no {key} in {record}"))
}

/// A record's keys, in alphabetical order.
fn keys(record: &Value) -> String {
    let mut keys: Vec<_> = record.as_object().unwrap().keys().cloned().collect();
    keys.sort();
    keys.join(" ")
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not {expected} ± {tolerance}"
    );
}

fn assert_refusals(command: &str, cases: &[(&str, &str)]) {
    for (options, cause) in cases {
        let message = with(common::refusal, &format!("{command} {options}"));
        assert!(message.contains(cause), "{options}: {message}");
    }
}
