//! Finds a table's header among titles, preambles and units, and names its columns.

use super::cells::{BLANKS, split};
use super::layout::{Hints, SEPARATORS};
use super::sample::{Record, Sample};
use crate::files::column::{Column, fold, unit};
use crate::files::number;
use crate::files::text::string;

/// Preamble lines that name an oscilloscope's channels, cell by cell.
const CHANNEL_LINES: [&str; 3] = ["source", "channel", "label"];

pub(super) struct Header {
    pub style: &'static str,
    /// `None` where columns are known only by their place.
    pub line: Option<u64>,
    pub columns: Vec<Column>,
    /// The header's cells, folded.
    pub cells: Vec<String>,
    /// The record with which the rows start.
    pub first_row: usize,
}

impl Header {
    pub fn find(sample: &Sample, hints: &Hints) -> Self {
        tektronix_tds(sample)
            .or_else(|| named(sample, hints))
            .unwrap_or_else(|| unnamed(sample))
    }

    /// The count of cells that belong to a column.
    pub fn width(&self) -> usize {
        let ends = self.columns.iter().map(|column| column.cell + 1);
        ends.max().unwrap_or(0)
    }
}

/// Each waveform has six cells: three of settings, the time, the value and an empty one.
fn tektronix_tds(sample: &Sample) -> Option<Header> {
    let first = sample.records.first()?;
    let starts_waveform = |&cell: &usize| {
        first.cells[cell] == b"Record Length" && (3..5).all(|k| first.is_number(cell + k))
    };
    let starts: Vec<usize> = (0..first.cells.len()).filter(starts_waveform).collect();
    let mut columns = vec![Column::new(starts.first()? + 3, "TIME")];
    for (index, start) in starts.into_iter().enumerate() {
        let source =
            sample
                .records
                .iter()
                .find_map(|record| match record.cells.get(start..start + 2)? {
                    [b"Source", source] => source.rsplit(|&byte| byte == b' ').next(),
                    _ => None,
                });
        let name = source.map_or_else(|| format!("CH{}", index + 1).into(), <[u8]>::to_vec);
        columns.push(Column::new(start + 4, name));
    }
    Some(Header {
        style: "Tektronix TDS",
        line: Some(first.line),
        columns,
        cells: Vec::new(),
        first_row: 0,
    })
}

/// A line that may be the header.
struct Candidate<'a> {
    record: usize,
    names: Vec<&'a [u8]>,
    known: usize,
}

fn named(sample: &Sample, hints: &Hints) -> Option<Header> {
    let records = &sample.records;
    let candidates = candidates(sample, hints);
    let best = candidates.iter().max_by_key(|candidate| {
        let record = &records[candidate.record];
        let names_channels = CHANNEL_LINES.contains(&&*fold(&string(candidate.names[0])));
        let rank = (record.comment.is_none(), !is_units(record), !names_channels);
        (candidate.known, rank)
    })?;
    let mut columns: Vec<Column> = (best.names.iter().enumerate())
        .map(|(cell, &name)| match name {
            [] => numbered(cell),
            _ => Column::new(cell, name),
        })
        .collect();
    for other in candidates
        .iter()
        .filter(|other| other.record != best.record)
    {
        let record = &records[other.record];
        let is_alias = CHANNEL_LINES.contains(&&*fold(&string(other.names[0])))
            || other.record == best.record + 1 && record.comment.is_none();
        for (column, &cell) in columns.iter_mut().zip(&other.names) {
            if is_units(record) && other.record > best.record {
                column.unit = (!cell.is_empty()).then(|| string(cell).into_owned());
            } else if is_alias {
                column.names.push(cell.to_vec());
            }
        }
    }
    let last = candidates
        .iter()
        .rfind(|other| records[other.record].comment.is_none());
    let last = last.map_or(0, |last| last.record).max(best.record);
    let is_rigol = rigol_time(&mut columns, &records[last]);
    Some(Header {
        style: if is_rigol { "Rigol" } else { "table" },
        line: Some(records[best.record].line),
        columns,
        cells: records[best.record]
            .cells
            .iter()
            .map(|cell| fold(&string(cell)))
            .collect(),
        first_row: last + 1,
    })
}

/// The lines above the first row that are mostly words where rows have numbers.
fn candidates<'a>(sample: &Sample<'a>, hints: &Hints) -> Vec<Candidate<'a>> {
    let mut candidates: Vec<Candidate> = Vec::new();
    let mut rows = 0;
    for (index, record) in sample.records.iter().enumerate() {
        let names = names(sample, record, hints);
        let known = hints.count(&names);
        let words = sample.numeric.iter().filter(|&&cell| record.is_text(cell));
        let is_heading = match record.comment {
            Some(_) => known > 0 || names.len() == sample.rows().next().map_or(0, Record::width),
            None if record.numeric.is_empty() && known > 1 => true,
            None => words.count() * 2 > sample.numeric.len() || is_numbering(record, rows),
        };
        // One line of numbers can be part of a preamble, if the header proper follows it.
        let improves = known > 1 && candidates.iter().all(|other| other.known < known);
        if is_heading && !names.is_empty() && (rows == 0 || improves) {
            rows = 0;
            let record = index;
            candidates.push(Candidate {
                record,
                names,
                known,
            });
        } else if sample.is_row(record) {
            rows += 1;
        }
        if rows > 2 {
            break;
        }
    }
    candidates
}

/// The names on a line. NumPy writes a commented header as it is given, so that its separator
/// can differ from the rows'.
fn names<'a>(sample: &Sample<'a>, record: &Record<'a>, hints: &Hints) -> Vec<&'a [u8]> {
    let mut names = record.cells[..record.width()].to_vec();
    let mut separator = sample.separator;
    if let Some(text) = record.comment {
        for other in SEPARATORS {
            let mut cells = Vec::new();
            split(text, other, &mut cells);
            if hints.count(&cells) > hints.count(&names) {
                (names, separator) = (cells, other);
            }
        }
    }
    if separator == BLANKS && !is_units(record) {
        names.retain(|name| !matches!(name, [b'(', .., b')'] | [b'[', .., b']']));
    }
    names
}

/// Keysight heads its columns `x-axis,1,2`, and pandas heads unnamed ones `0,1,2,3`.
fn is_numbering(record: &Record, rows_above: usize) -> bool {
    let cells = &record.cells[..record.width()];
    let counted = cells.strip_prefix(&[&b""[..]]).unwrap_or(cells);
    let counts = |(place, cell): (usize, &&[u8])| place.to_string().as_bytes() == *cell;
    let is_pandas = record.line == 1 && counted.len() > 3 && counted.iter().enumerate().all(counts);
    rows_above == 0 && (is_pandas || cells.first().is_some_and(|c| fold(&string(c)) == "xaxis"))
}

fn is_units(record: &Record) -> bool {
    let words = (0..record.cells.len()).filter(|&cell| record.is_text(cell));
    let (units, others): (Vec<usize>, Vec<usize>) =
        words.partition(|&cell| unit(&string(record.cells[cell])).is_some());
    units.len() > others.len()
}

/// Rigol's `Start` and `Increment` head no columns. Their values stand in the row of units, and
/// turn the first column, a count, into the time.
fn rigol_time(columns: &mut Vec<Column>, units: &Record) -> bool {
    let setting = |cell: usize, name: &str| {
        let number = number::parse(units.cells.get(cell)?)?;
        let value = number::Marks::with_decimal(b'.').resolve(number)?;
        (columns[cell].name() == name).then_some(value)
    };
    let Some(at) = columns.len().checked_sub(2).filter(|&at| at > 0) else {
        return false;
    };
    let (Some(offset), Some(scale)) = (setting(at, "Start"), setting(at + 1, "Increment")) else {
        return false;
    };
    columns.truncate(at);
    columns.push(Column {
        scale,
        offset,
        ..Column::new(0, "time_s")
    });
    true
}

fn numbered(cell: usize) -> Column {
    Column::new(cell, (cell + 1).to_string())
}

fn unnamed(sample: &Sample) -> Header {
    let is_damaged_row = |record: &Record| {
        let numbers = sample
            .numeric
            .iter()
            .filter(|&&cell| record.is_number(cell));
        numbers.count() * 2 > sample.numeric.len()
            || (record.is_number(0) && record.numeric.len() == record.width())
    };
    let first_row = sample.records.iter().position(is_damaged_row);
    let width = sample.rows().next().map_or(0, Record::width);
    Header {
        style: "table",
        line: None,
        columns: (0..width).map(numbered).collect(),
        cells: Vec::new(),
        first_row: first_row.unwrap_or(sample.records.len()),
    }
}
