//! The log's format: one CSV row a line.

use std::borrow::Cow;
use std::time::SystemTime;

use crate::instrument::{Interlock, Measured, Reading};

/// More than any row.
pub(super) const MAX_BYTES: u64 = 16 * 1024;

/// A version only adds columns at the end, so that programs find the older ones in their places.
const COLUMNS: [&str; 24] = [
    "time",
    "instrument",
    "status",
    "frequency_hz",
    "gamma_re",
    "gamma_im",
    "gamma_mag",
    "gamma_deg",
    "vswr",
    "return_loss_db",
    "incident_dbfs",
    "flags",
    "interlock",
    "trip_causes",
    "note",
    "log_version",
    "reflected_dbfs",
    "forward_w",
    "reflected_w",
    "peak_forward_w",
    "peak_reflected_w",
    "reference_ohms",
    "worst_gamma_mag",
    "uncertainty",
];
/// The place of `log_version`, which was the last column of version 1.
const VERSION_COLUMN: usize = 15;
/// Of Γ and its uncertainty.
const DECIMALS: usize = 7;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    First,
    Second,
}

impl Version {
    pub(super) const ALL: [Self; 2] = [Self::First, Self::Second];
    pub(super) const NEWEST: Self = Self::Second;

    pub(super) fn columns(self) -> &'static [&'static str] {
        match self {
            Self::First => &COLUMNS[..=VERSION_COLUMN],
            Self::Second => &COLUMNS,
        }
    }

    pub(super) fn header(self) -> String {
        self.columns().join(",")
    }

    fn number(self) -> &'static str {
        ["1", "2"][self as usize]
    }

    /// Rows of the newest version in this one. No cell from `log_version` on has a comma.
    pub(super) fn cut(self, rows: &[u8]) -> Vec<u8> {
        let cut = |row: &[u8]| {
            let mut parts: Vec<_> = row
                .rsplitn(COLUMNS.len() - VERSION_COLUMN + 1, |&byte| byte == b',')
                .collect();
            parts.reverse();
            parts[1] = self.number().as_bytes();
            [
                &parts[..self.columns().len() - VERSION_COLUMN + 1].join(&b',')[..],
                b"\n",
            ]
            .concat()
        };
        let rows = rows
            .split(|&byte| byte == b'\n')
            .filter(|row| !row.is_empty());
        rows.flat_map(cut).collect()
    }

    /// Whether `line`, which has no line end, has every cell and no number that is cut short.
    pub(super) fn is_whole(self, line: &[u8]) -> bool {
        let cells = cells(line, b',');
        let is_uncut = |last: &String| {
            last.is_empty()
                || last
                    .split_once('.')
                    .is_some_and(|(_, decimals)| decimals.len() == DECIMALS)
        };
        cells.len() == self.columns().len()
            && cells[VERSION_COLUMN] == self.number()
            && cells[VERSION_COLUMN + 1..].last().is_none_or(is_uncut)
    }
}

pub(super) fn cells(line: &[u8], delimiter: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new();
    reader
        .has_headers(false)
        .delimiter(delimiter)
        .buffer_capacity(256);
    let record = reader
        .from_reader(line)
        .into_byte_records()
        .flatten()
        .next();
    let text = |cell| String::from_utf8_lossy(cell).trim().to_owned();
    record.iter().flatten().map(text).collect()
}

/// What a row records.
pub(in crate::monitor) enum Entry<'a> {
    Live {
        reading: &'a Reading,
        frequency_hz: Option<f64>,
        reference_ohms: Option<f64>,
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
    let (status, (early, late), note) = match *entry {
        Entry::Live {
            reading,
            frequency_hz,
            reference_ohms,
        } => (
            "live",
            values(&Measured::new(reading, reference_ohms), frequency_hz),
            String::new(),
        ),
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
        .chain(early.iter().map(String::as_str))
        .chain([
            interlock.map_or("", Interlock::state),
            &causes,
            &note,
            Version::NEWEST.number(),
        ])
        .chain(late.iter().map(String::as_str));
    let mut writer = csv::WriterBuilder::new()
        .buffer_capacity(256)
        .from_writer(Vec::new());
    writer
        .write_record(fields)
        .expect("memory takes every write");
    writer.into_inner().expect("memory takes every write")
}

/// The cells of a reading that come before the interlock's, and those that come after.
fn values(measured: &Measured, frequency_hz: Option<f64>) -> ([String; 9], [String; 8]) {
    let fixed = |value: Option<f64>, decimals: usize| {
        let value = value.filter(|value| value.is_finite());
        value.map_or_else(String::new, |value| format!("{value:.decimals$}"))
    };
    let plain = |value: Option<f64>| value.map_or_else(String::new, |value| value.to_string());
    let power = |watts: Option<f64>| watts.map_or_else(String::new, |watts| format!("{watts:.4e}"));
    let Measured { watts, details, .. } = measured;
    let early = [
        plain(frequency_hz),
        fixed(measured.gamma_re, DECIMALS),
        fixed(measured.gamma_im, DECIMALS),
        fixed(measured.gamma_mag, DECIMALS),
        fixed(measured.gamma_deg, 3),
        fixed(measured.vswr, 5),
        fixed(measured.return_loss_db, 3),
        fixed(measured.incident_dbfs, 3),
        measured.flags.join(" "),
    ];
    let late = [
        fixed(details.reflected_dbfs, 3),
        power(watts.forward_w),
        power(watts.reflected_w),
        power(watts.peak_forward_w),
        power(watts.peak_reflected_w),
        plain(measured.reference_ohms),
        fixed(details.worst_gamma_mag, DECIMALS),
        fixed(details.uncertainty, DECIMALS),
    ];
    (early, late)
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// The text that [`as_text`] was given.
pub(super) fn from_text(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|text| is_formula(text))
        .unwrap_or(cell)
}

/// Keeps a row on one line, and keeps a spreadsheet from running `text` as a formula.
fn as_text(text: &str) -> Cow<'_, str> {
    let formula = is_formula(text);
    if !formula && !text.contains(char::is_control) {
        return text.into();
    }
    let mark = if formula { "'" } else { "" };
    format!("{mark}{}", text.replace(char::is_control, " ")).into()
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use quadprobe_golden::{Complex64, Flags};

    use super::*;

    fn rows() -> Vec<u8> {
        let time = SystemTime::UNIX_EPOCH + Duration::from_millis(1_800_000_000_250);
        let mut load = Reading::new(Complex64::new(0.3, -0.4), Some(-8.725), Flags::NONE);
        load.details.uncertainty = Some(1.25e-4);
        (load.details.peak_dbfs, load.details.peak_reflected_dbfs) = (Some(0.0), Some(-10.0));
        let load = load.in_watts(Some(60.0));
        let short = Reading::new(
            (-1.0).into(),
            Some(-0.5),
            Flags::CLIPPED | Flags::FULL_REFLECTION,
        );
        let live = |reading| Entry::Live {
            reading,
            frequency_hz: Some(1.5e9),
            reference_ohms: Some(75.0),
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
        rows.concat()
    }

    /// Logs are kept for ever: these fixtures may gain successors but never change.
    #[test]
    fn each_version_is_pinned() {
        for (version, fixture) in [
            (
                Version::First,
                include_str!("../../../tests/monitor/log-v1.csv"),
            ),
            (
                Version::Second,
                include_str!("../../../tests/monitor/log-v2.csv"),
            ),
        ] {
            let rows = String::from_utf8(version.cut(&rows())).unwrap();
            assert_eq!(format!("{}\n{rows}", version.header()), fixture);
        }
    }

    #[test]
    fn no_part_of_a_row_passes_for_the_whole_with_another_value() {
        let awkward = format(
            SystemTime::UNIX_EPOCH,
            "a,1",
            &Entry::Stale("b,1,\"c\",1"),
            None,
        );
        for version in Version::ALL {
            let rows = version.cut(&[rows(), awkward.clone()].concat());
            for line in rows.trim_ascii_end().split(|&byte| byte == b'\n') {
                assert!(version.is_whole(line));
                // Version 2 can lose its last cell whole, which then reads as unknown.
                let is_harmless = |part: &[u8]| version == Version::Second && part.ends_with(b",");
                let mut parts = (0..line.len()).map(|end| &line[..end]);
                assert!(parts.all(|part| !version.is_whole(part) || is_harmless(part)));
            }
        }
    }
}
