//! The formats of readings, and the writer of any of them.

use std::io::{self, Write};
use std::path::Path;

use quadprobe_golden::Flags;

use super::record::Row;
use super::table::{Table, flag_list};
use crate::files::Touchstone;
use crate::measure::reading::Reading;
use crate::measure::warnings::Warnings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Table,
    Json,
    Csv,
    Touchstone,
}

impl Format {
    /// The format that a file's extension names.
    pub(in crate::measure) fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "json" | "jsonl" | "ndjson" => Some(Self::Json),
            "csv" => Some(Self::Csv),
            _ => Touchstone::is_named(path).then_some(Self::Touchstone),
        }
    }
}

/// Readings on their way to `out`.
pub(in crate::measure) struct Report<W: Write> {
    out: io::BufWriter<W>,
    state: State,
}

enum State {
    Table { table: Option<Table>, windows: bool },
    Json,
    Csv { started: bool },
    Touchstone(Vec<Reading>),
}

impl<W: Write> Report<W> {
    /// `windows` is whether a channel and frequency may have several readings.
    pub(in crate::measure) fn new(out: W, format: Format, windows: bool) -> Self {
        let state = match format {
            Format::Table => State::Table {
                table: None,
                windows,
            },
            Format::Json => State::Json,
            Format::Csv => State::Csv { started: false },
            Format::Touchstone => State::Touchstone(Vec::new()),
        };
        Self {
            out: io::BufWriter::with_capacity(1 << 16, out),
            state,
        }
    }

    pub(in crate::measure) fn add(&mut self, reading: &Reading) -> io::Result<()> {
        let out = &mut self.out;
        match &mut self.state {
            State::Table { table, windows } => {
                let table = match table {
                    Some(table) => table,
                    None => {
                        let table = table.insert(Table::new(reading, *windows));
                        out.write_all(table.heading().as_bytes())?;
                        table
                    }
                };
                out.write_all(table.row(reading).as_bytes())
            }
            State::Json => {
                serde_json::to_writer(&mut *out, reading)?;
                out.write_all(b"\n")
            }
            State::Csv { started } => {
                let mut row = csv::WriterBuilder::new()
                    .has_headers(!std::mem::replace(started, true))
                    .buffer_capacity(512)
                    .from_writer(Vec::new());
                row.serialize(Row(reading))?;
                out.write_all(&row.into_inner().map_err(|error| error.into_error())?)
            }
            State::Touchstone(readings) => {
                check_point(reading, readings.first())?;
                readings.push(reading.clone());
                Ok(())
            }
        }
    }

    pub(in crate::measure) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub(in crate::measure) fn finish(mut self, warnings: &mut Warnings) -> io::Result<W> {
        if let State::Touchstone(readings) = &self.state {
            self.out
                .write_all(touchstone(readings, warnings).as_bytes())?;
        }
        self.out.flush()?;
        self.out.into_inner().map_err(|error| error.into_error())
    }
}

fn check_point(reading: &Reading, first: Option<&Reading>) -> io::Result<()> {
    if reading.frequency_hz.is_none() {
        Err(io::Error::other(
            "Touchstone needs a frequency; give frequency_hz in the setup",
        ))
    } else if first.is_some_and(|first| first.channel != reading.channel) {
        Err(io::Error::other(
            "Touchstone holds one channel; choose it with --channel",
        ))
    } else {
        Ok(())
    }
}

/// The format has no place for flags, so they go into comments at its end, and into a warning.
fn touchstone(readings: &[Reading], warnings: &mut Warnings) -> String {
    let point = |reading: &Reading| Some((reading.frequency_hz?, reading.gamma));
    let mut text = Touchstone::new(
        readings.first().map_or(50.0, |first| first.reference_ohms),
        readings.iter().filter_map(point).collect(),
    )
    .to_text();
    let flagged = readings
        .iter()
        .filter(|reading| reading.flags != Flags::NONE);
    for reading in flagged {
        let note = format!(
            "{} is flagged {}",
            reading.key(),
            flag_list(reading.flags, ", ")
        );
        text += &format!("! {note}\n");
        warnings.add("flagged", || note);
    }
    text
}
