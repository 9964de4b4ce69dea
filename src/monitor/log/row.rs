//! The log's format: one CSV row a line.

use std::borrow::Cow;
use std::time::SystemTime;

use quadprobe_golden::Estimate;

use crate::instrument::{Interlock, Reading};

/// `log_version` is last, so a row that ends with it is whole.
pub(super) const HEADER: &str = "time,instrument,status,frequency_hz,gamma_re,gamma_im,gamma_mag,\
    gamma_deg,vswr,return_loss_db,incident_dbfs,flags,interlock,trip_causes,note,log_version";
const VERSION: &str = "1";

/// What a row records.
pub(in crate::monitor) enum Entry<'a> {
    Live {
        reading: &'a Reading,
        frequency_hz: Option<f64>,
    },
    /// There is no reading from now on, for this reason.
    Stale(&'a str),
    /// So many rows before this one could not be kept.
    Dropped(u64),
}

pub(super) fn format(
    time: SystemTime,
    name: &str,
    entry: &Entry,
    interlock: Option<Interlock>,
) -> Vec<u8> {
    let (status, values, note) = match *entry {
        Entry::Live {
            reading,
            frequency_hz,
        } => ("live", values(reading, frequency_hz), String::new()),
        Entry::Stale(problem) => ("stale", Default::default(), problem.to_owned()),
        Entry::Dropped(rows) => ("gap", Default::default(), format!("{rows} rows dropped")),
    };
    let time = humantime::format_rfc3339_millis(time).to_string();
    let causes = interlock
        .map(|interlock| interlock.causes().join(" "))
        .unwrap_or_default();
    let (name, note) = (as_text(name), as_text(&note));
    let fields = [&time, name.as_ref(), status]
        .into_iter()
        .chain(values.iter().map(String::as_str))
        .chain([
            interlock.map_or("", Interlock::state),
            &causes,
            &note,
            VERSION,
        ]);
    let mut writer = csv::WriterBuilder::new()
        .buffer_capacity(256)
        .from_writer(Vec::new());
    writer
        .write_record(fields)
        .expect("memory takes every write");
    writer.into_inner().expect("memory takes every write")
}

fn values(reading: &Reading, frequency_hz: Option<f64>) -> [String; 9] {
    let known = |value: Option<f64>, decimals: usize| {
        value.map_or_else(String::new, |value| format!("{value:.decimals$}"))
    };
    let gamma = reading.usable_gamma();
    let estimate = gamma.map(|_| reading.estimate());
    [
        frequency_hz.map_or_else(String::new, |hertz| hertz.to_string()),
        known(gamma.map(|gamma| gamma.re), 7),
        known(gamma.map(|gamma| gamma.im), 7),
        known(gamma.map(|gamma| gamma.norm()), 7),
        known(gamma.map(|gamma| gamma.arg().to_degrees()), 3),
        known(estimate.as_ref().and_then(Estimate::vswr), 5),
        known(estimate.as_ref().and_then(Estimate::return_loss_db), 3),
        known(reading.incident_dbfs, 3),
        reading.flags.names().collect::<Vec<_>>().join(" "),
    ]
}

/// Keeps a row on one line, and keeps a spreadsheet from running `text` as a formula.
fn as_text(text: &str) -> Cow<'_, str> {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if !formula && !text.contains(char::is_control) {
        return text.into();
    }
    let mark = if formula { "'" } else { "" };
    format!("{mark}{}", text.replace(char::is_control, " ")).into()
}

/// Whether `line`, which has no line end, lacks nothing else.
pub(super) fn is_whole(line: &[u8]) -> bool {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(line);
    matches!(reader.into_byte_records().next(), Some(Ok(row))
        if row.len() == HEADER.split(',').count() && row.iter().next_back() == Some(VERSION.as_bytes()))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use quadprobe_golden::{Complex64, Flags};

    use super::*;

    /// Logs are kept for ever: this fixture may gain a successor but never changes.
    #[test]
    fn version_1_is_pinned() {
        let time = SystemTime::UNIX_EPOCH + Duration::from_millis(1_800_000_000_250);
        let load = Reading {
            gamma: Complex64::new(0.3, -0.4),
            incident_dbfs: Some(-8.725),
            flags: Flags::NONE,
        };
        let short = Reading {
            gamma: (-1.0).into(),
            incident_dbfs: Some(-0.5),
            flags: Flags::CLIPPED | Flags::FULL_REFLECTION,
        };
        let live = |reading| Entry::Live {
            reading,
            frequency_hz: Some(1.5e9),
        };
        let rows = [
            format(time, "mast", &live(&load), Some(Interlock::new(3))),
            format(
                time,
                "=1+1, \"north\"",
                &live(&short),
                Some(Interlock::new(0x52)),
            ),
            format(time, "mast", &Entry::Stale("@no\nanswer"), None),
            format(time, "", &Entry::Dropped(12), None),
        ];
        let log = format!("{HEADER}\n{}", String::from_utf8(rows.concat()).unwrap());
        assert_eq!(log, include_str!("../../../tests/monitor/log-v1.csv"));
    }

    #[test]
    fn no_part_of_a_row_passes_for_the_whole() {
        let row = format(
            SystemTime::UNIX_EPOCH,
            "a,1",
            &Entry::Stale("b,1,\"c\",1"),
            None,
        );
        let line = row.trim_ascii_end();
        assert!(is_whole(line));
        assert!((0..line.len()).all(|end| !is_whole(&line[..end])));
    }
}
