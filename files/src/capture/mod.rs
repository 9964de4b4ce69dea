//! A capture in any format, as a stream of rows in counts.

mod binder;
mod binding;
mod body;
mod format;
mod names;
mod polar;
mod scaling;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use self::binding::Binding;
pub(crate) use self::binding::hints;
pub(crate) use self::body::Body;
pub(crate) use self::format::Opened;
use crate::column::{Column, Curve, RowReader, Rows};
use crate::error::{Error, Result};
use crate::setup::{LOWEST_LIKELY_HZ, RUN_COLUMNS, Setup};
use crate::source::Progress;

/// Larger values are refused, so that their fourth powers can be summed. Instruments write
/// 9.9e37 for a sample that they could not take.
const MAX_VALUE: f64 = 1e30;
const MAX_CHANNEL: f64 = 65535.0;

/// Where a row comes from, for messages.
struct Origin {
    name: String,
    /// What places are counted in: `line`, `frame` or `row`.
    unit: &'static str,
}

impl Origin {
    fn error(&self, place: u64, cause: impl Display) -> Error {
        Error::file(format_args!("{} {} {place}", self.name, self.unit), cause)
    }
}

/// The channel and frequency of a row.
type Run = (u32, Option<f64>);

/// A capture being read.
pub struct Capture {
    origin: Origin,
    paths: Vec<PathBuf>,
    progress: Progress,
    /// `None` after the end or an error.
    reader: Option<Box<dyn RowReader>>,
    /// The `width` columns of a block, and then those that tell runs apart.
    binding: Binding,
    width: usize,
    rows: Rows,
    /// For each of `rows`; empty if the file has neither channels nor frequencies.
    runs: Vec<Run>,
    next_row: usize,
    warnings: Vec<String>,
}

/// Consecutive rows of one channel and frequency.
pub struct Block<'a> {
    /// 0 if the capture does not give it.
    pub channel: u32,
    /// Absent if the capture does not give it.
    pub frequency_hz: Option<f64>,
    /// Row after row of [`Capture::columns`]. Samples are in counts, with Q's sign corrected.
    pub values: &'a [f64],
    capture: &'a Capture,
    first_row: usize,
}

impl<'a> Block<'a> {
    /// The rows of `values`.
    pub fn rows(&self) -> std::slice::ChunksExact<'a, f64> {
        self.values.chunks_exact(self.capture.width)
    }

    /// An error that names the file and the line of this block's `row`, counted from 0.
    pub fn error(&self, row: usize, cause: impl Display) -> Error {
        let place = self.capture.rows.place(self.first_row + row);
        self.capture.origin.error(place, cause)
    }
}

impl Capture {
    /// Opens a capture in whatever format it has; `-` is standard input.
    pub fn open(path: &Path, setup: &Setup) -> Result<Self> {
        Self::new(Opened::open(path, Some(setup))?, setup)
    }

    pub(crate) fn new(mut opened: Opened, setup: &Setup) -> Result<Self> {
        let name = opened.name.clone();
        let binding = binding::bind(opened.body.offer(setup)?, setup);
        let binding = binding.map_err(|cause| match opened.body.header_line() {
            Some(line) => Error::line(&name, line, cause),
            None => Error::file(&name, cause),
        })?;
        opened.body.relate(&binding);
        let assumptions = opened.body.assumptions(&binding, setup);
        let warnings = [&opened.warnings, &binding.warnings, &assumptions]
            .into_iter()
            .flatten();
        let is_sample = |key: &&String| !RUN_COLUMNS.contains(&key.as_str());
        Ok(Self {
            warnings: (setup.warnings().iter().cloned())
                .chain(warnings.map(|cause| Error::file(&name, cause).to_string()))
                .collect(),
            origin: Origin {
                name,
                unit: opened.body.row_unit(),
            },
            paths: opened.paths,
            progress: opened.progress,
            reader: Some(opened.body.read(&binding.columns)?),
            width: binding.keys.iter().filter(is_sample).count(),
            binding,
            rows: Rows::default(),
            runs: Vec::new(),
            next_row: 0,
        })
    }

    /// What messages call this capture.
    pub fn name(&self) -> &str {
        &self.origin.name
    }

    /// The columns of a block's rows: the topology's, then `chopper` and `time_s` where a chopped
    /// source's capture has them.
    pub fn columns(&self) -> &[String] {
        &self.binding.keys[..self.width]
    }

    /// Each of our columns, `channel` and `frequency_hz` too, with the file's column for it.
    pub(crate) fn sources(&self) -> impl Iterator<Item = (&String, &Column)> {
        self.binding.keys.iter().zip(&self.binding.columns)
    }

    /// The files that are read, which no output may replace.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// How much has been read so far, and of how much.
    pub fn progress(&self) -> (u64, Option<u64>) {
        (self.progress.read(), self.progress.total)
    }

    /// What was assumed or left out, a line each. Complete once the last block has been read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The next rows, or `None` at the end. A capture without rows is an error.
    pub fn next_block(&mut self) -> Result<Option<Block<'_>>> {
        if self.next_row == self.rows.places.len() && !self.refill()? {
            return Ok(None);
        }
        let first_row = self.next_row;
        let run = self.runs.get(first_row).copied();
        self.next_row = match run {
            Some(run) => {
                first_row
                    + self.runs[first_row..]
                        .iter()
                        .take_while(|r| **r == run)
                        .count()
            }
            None => self.rows.places.len(),
        };
        let (channel, frequency_hz) = run.unwrap_or_default();
        Ok(Some(Block {
            channel,
            frequency_hz,
            values: &self.rows.values[first_row * self.width..self.next_row * self.width],
            capture: self,
            first_row,
        }))
    }

    fn refill(&mut self) -> Result<bool> {
        let Some(mut reader) = self.reader.take() else {
            return Ok(false);
        };
        let (spent, is_first) = (std::mem::take(&mut self.rows), self.next_row == 0);
        self.next_row = 0;
        let Some(mut rows) = reader.next_rows(spent, &mut self.warnings)? else {
            return match is_first {
                true => Err(Error::file(self.name(), "the file has no rows of numbers")),
                false if self.binding.polar.may_be_radians() => Err(Error::file(
                    self.name(),
                    "the angles could be degrees or radians; end their names with _deg or _rad",
                )),
                false => Ok(false),
            };
        };
        self.scale(&mut rows)?;
        self.binding
            .polar
            .convert(&mut rows.values, self.binding.keys.len());
        self.split_runs(&mut rows)?;
        if let Some(&(_, Some(hz @ ..LOWEST_LIKELY_HZ))) = self.runs.first().filter(|_| is_first) {
            let cause =
                format!("a frequency of {hz} Hz is very low; if it is not in hertz, name its unit");
            self.warnings
                .push(self.origin.error(rows.place(0), cause).to_string());
        }
        (self.rows, self.reader) = (rows, Some(reader));
        Ok(true)
    }

    fn scale(&self, rows: &mut Rows) -> Result<()> {
        let columns = &self.binding.columns;
        for (index, column) in columns.iter().enumerate() {
            if column.curve != Curve::Straight {
                for row in rows.values.chunks_exact_mut(columns.len()) {
                    row[index] = column.curve.apply(row[index]);
                }
            }
            if (column.scale, column.offset) != (1.0, 0.0) {
                for row in rows.values.chunks_exact_mut(columns.len()) {
                    row[index] = row[index] * column.scale + column.offset;
                }
            }
        }
        // Counting first has no early exit, and so is vectorised.
        let in_range = |value: &f64| value.abs() <= MAX_VALUE;
        if rows.values.iter().filter(|value| in_range(value)).count() == rows.values.len() {
            return Ok(());
        }
        let at = rows
            .values
            .iter()
            .take_while(|value| in_range(value))
            .count();
        let (name, value) = (columns[at % columns.len()].name(), rows.values[at]);
        let cause = format!("column {name} reads {value:e}, which no instrument measures");
        Err(self.origin.error(rows.place(at / columns.len()), cause))
    }

    /// Moves each row's channel and frequency out of its values, to `self.runs`.
    fn split_runs(&mut self, rows: &mut Rows) -> Result<()> {
        let (width, keys) = (self.width, &self.binding.keys);
        if width == keys.len() {
            return Ok(());
        }
        let [channel_at, frequency_at] =
            RUN_COLUMNS.map(|name| keys.iter().position(|k| k == name));
        self.runs.clear();
        for row in 0..rows.places.len() {
            let start = row * keys.len();
            let channel = channel_at.map_or(0.0, |at| rows.values[start + at]);
            let frequency_hz = frequency_at.map(|at| rows.values[start + at]);
            let run = run(channel, frequency_hz);
            self.runs
                .push(run.map_err(|cause| self.origin.error(rows.place(row), cause))?);
            rows.values.copy_within(start..start + width, row * width);
        }
        Ok(())
    }
}

fn run(channel: f64, frequency_hz: Option<f64>) -> std::result::Result<Run, String> {
    if f64::from(channel as u32) != channel || channel > MAX_CHANNEL {
        return Err(format!(
            "channel must be a whole number from 0 to {MAX_CHANNEL}, not {channel}"
        ));
    }
    match frequency_hz {
        Some(hz) if hz <= 0.0 => Err(format!("frequency_hz must be above 0, not {hz}")),
        _ => Ok((channel as u32, frequency_hz)),
    }
}
