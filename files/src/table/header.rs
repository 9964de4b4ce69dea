//! Finds a table's header among titles, preambles and units, and names its columns.

use std::ops::Range;

use super::cells::{BLANKS, SEPARATORS, split};
use super::hints::Hints;
use super::sample::{Record, Sample};
use crate::column::Column;
use crate::number;
use crate::text::{fold, string};
use crate::units::{unbracketed, unit};

pub(super) struct Header {
    pub style: &'static str,
    /// `None` where columns are known only by their place.
    pub line: Option<u64>,
    pub columns: Vec<Column>,
    /// The cells of the header and of the line under it, folded.
    pub headings: Vec<Vec<String>>,
    /// The record with which the rows start.
    pub first_row: usize,
    pub rate_hz: Option<f64>,
    pub assumption: Option<&'static str>,
}

impl Header {
    pub fn new(
        style: &'static str,
        line: Option<u64>,
        columns: Vec<Column>,
        first_row: usize,
    ) -> Self {
        Self {
            style,
            line,
            columns,
            headings: Vec::new(),
            first_row,
            rate_hz: None,
            assumption: None,
        }
    }

    pub fn find(sample: &Sample, hints: &Hints) -> Self {
        named(sample, hints).unwrap_or_else(|| unnamed(sample))
    }

    /// The count of cells that belong to a column.
    pub fn width(&self) -> usize {
        let ends = self.columns.iter().map(|column| column.cell + 1);
        ends.max().unwrap_or(0)
    }
}

/// A line that may be the header.
struct Candidate {
    record: usize,
    names: Vec<Vec<u8>>,
    known: usize,
}

impl Candidate {
    /// Whether this is a line of a preamble such as `Source,CH1,CH2`.
    fn lists_channels(&self) -> bool {
        let names: Vec<String> = self.names.iter().map(|name| fold(&string(name))).collect();
        let is_channel = |name: &String| name.starts_with('c') && name.ends_with(char::is_numeric);
        matches!(names[0].as_str(), "source" | "channel") && names[1..].iter().all(is_channel)
    }
}

fn named(sample: &Sample, hints: &Hints) -> Option<Header> {
    let records = &sample.records;
    let candidates = candidates(sample, hints);
    let is_bare = |candidate: &&Candidate| records[candidate.record].comment.is_none();
    let lowest = candidates.iter().rfind(is_bare).map(|lowest| lowest.record);
    let best = candidates.iter().max_by_key(|candidate| {
        let has_names = !is_units(&records[candidate.record]);
        let heads_rows = has_names && Some(candidate.record) == lowest;
        let rank = (
            is_bare(candidate),
            heads_rows,
            candidate.lists_channels(),
            has_names,
        );
        (candidate.known, rank)
    })?;
    let last = lowest.unwrap_or(0).max(best.record);
    let mut columns = columns(best, &candidates);
    let gives_units = |other: &&Candidate| {
        let is_near = other.record + 1 >= best.record && other.record != best.record;
        is_near && other.record != last && is_units(&records[other.record])
    };
    if let Some(units) = candidates.iter().rfind(gives_units) {
        add_heading(&mut columns, &units.names);
    }
    if last > best.record {
        add_heading(&mut columns, &records[last].cells);
    }
    let increment_s = rigol_time(&mut columns, &records[last]);
    let style = increment_s.map_or("table", |_| "Rigol");
    let mut header = Header {
        headings: vec![records[best.record].folded(), records[last].folded()],
        rate_hz: increment_s.map(f64::recip),
        ..Header::new(style, Some(records[best.record].line), columns, last + 1)
    };
    skip_row_names(sample, &mut header);
    Some(header)
}

/// R's `write.table` starts each row with a name, for which the header has no cell.
fn skip_row_names(sample: &Sample, header: &mut Header) {
    let rows = || {
        sample.records[header.first_row..]
            .iter()
            .filter(|row| sample.is_row(row))
    };
    if rows().next().is_none() || rows().any(|row| row.width() != header.width() + 1) {
        return;
    }
    let is_quoted =
        |row: &Record| row.text.starts_with(b"\"") && row.cells[0].iter().all(u8::is_ascii_digit);
    let is_count = |(row, count): (&Record, u32)| row.cells[0] == count.to_string().as_bytes();
    if !rows().all(|row| row.is_text(0) || is_quoted(row)) {
        if rows().count() < 2 || !rows().zip(1..).all(is_count) {
            return;
        }
        header.assumption =
            Some("the header is a cell short, so the first column is taken as a count of the rows");
    }
    header
        .columns
        .iter_mut()
        .for_each(|column| column.cell += 1);
}

fn columns(header: &Candidate, others: &[Candidate]) -> Vec<Column> {
    let column = |(cell, name): (usize, &Vec<u8>)| match &name[..] {
        [] => Column::numbered(cell),
        _ if cell == 0 && header.lists_channels() => Column::new(cell, "TIME"),
        name => Column::new(cell, name),
    };
    let mut columns: Vec<Column> = header.names.iter().enumerate().map(column).collect();
    for list in others.iter().filter(|other| other.lists_channels()) {
        for (column, name) in columns.iter_mut().zip(&list.names).skip(1) {
            column.names.push(name.to_vec());
        }
    }
    columns
}

/// A line beside the header gives units, or further names.
fn add_heading(columns: &mut [Column], cells: &[impl AsRef<[u8]>]) {
    let cells = columns.iter_mut().zip(cells.iter().map(AsRef::as_ref));
    for (column, cell) in cells.filter(|(_, cell)| !cell.is_empty()) {
        column.names.push(cell.to_vec());
        if column.unit.as_deref().and_then(unit).is_none() {
            column.unit = Some(unbracketed(&string(cell)).into());
        }
    }
}

/// The lines above the first row that are mostly words where rows have numbers.
fn candidates(sample: &Sample, hints: &Hints) -> Vec<Candidate> {
    let mut candidates: Vec<Candidate> = Vec::new();
    let (mut rows, mut unlabelled_rows) = (0, 0);
    for (index, record) in sample.records.iter().enumerate() {
        let names = names(sample, record, hints);
        let known = hints.count(&names);
        // Lines of numbers can be part of a preamble, if the header proper follows them and they
        // are few or have labels.
        let improves = known > 1 && candidates.iter().all(|other| other.known < known);
        if (rows == 0 || improves) && is_heading(sample, record, &names, known) {
            (rows, unlabelled_rows) = (0, 0);
            let record = index;
            candidates.push(Candidate {
                record,
                names,
                known,
            });
        } else if sample.is_row(record) {
            rows += 1;
            unlabelled_rows += usize::from(!record.is_text(0));
        }
        if unlabelled_rows > 2 {
            break;
        }
    }
    candidates
}

fn is_heading(sample: &Sample, record: &Record, names: &[Vec<u8>], known: usize) -> bool {
    let Some(first) = names.first() else {
        return false;
    };
    if record.comment.is_some() {
        return known > 0 || names.len() == sample.width;
    }
    let above_numbers = || sample.numeric.iter().copied();
    let words = above_numbers().filter(|&cell| record.is_text(cell)).count();
    let has_numbers = above_numbers().any(|cell| record.starts_as_number(cell));
    // Keysight numbers its channels: `x-axis,1,2`.
    fold(&string(first)) == "xaxis"
        || (known > 1 && record.numeric.is_empty())
        || (words * 2 > sample.numeric.len() && (known > 0 || !has_numbers))
}

/// The names on a line. NumPy writes a header as it is given, so that its separator can differ
/// from the rows', and a label such as `columns:` can come first.
fn names(sample: &Sample, record: &Record, hints: &Hints) -> Vec<Vec<u8>> {
    let mut names = with_units(&record.cells[..record.width()], sample.separator);
    if !record.numeric.is_empty() || sample.width == 0 {
        return names;
    }
    let line = record.comment.unwrap_or(record.text);
    let unlabelled = memchr::memchr(b':', line).map(|colon| &line[colon + 1..]);
    let merit = |names: &[Vec<u8>]| (hints.count(names), names.len() == sample.width);
    let (mut cells, mut best) = (Vec::new(), merit(&names).max((0, true)));
    for text in std::iter::once(line).chain(unlabelled) {
        for separator in SEPARATORS {
            split(text, separator, &mut cells);
            // A name is at most two cells, with its unit.
            if !(sample.width..=2 * sample.width).contains(&cells.len()) {
                continue;
            }
            let other = with_units(&cells, separator);
            if other.len() == sample.width && merit(&other) > best {
                (best, names) = (merit(&other), other);
            }
        }
    }
    names
}

/// Blanks also part a name from its unit, as in `position (mm)`. This joins the two again.
fn with_units(cells: &[&[u8]], separator: u8) -> Vec<Vec<u8>> {
    let is_bracketed = |name: &[u8]| matches!(name, [b'(', .., b')'] | [b'[', .., b']']);
    let groups = cells.chunk_by(|a, b| separator == BLANKS && !is_bracketed(a) && is_bracketed(b));
    groups.map(|group| group.join(&b' ')).collect()
}

fn is_units(record: &Record) -> bool {
    let words = (0..record.cells.len()).filter(|&cell| record.is_text(cell));
    let (units, others): (Vec<usize>, Vec<usize>) =
        words.partition(|&cell| unit(&string(record.cells[cell])).is_some());
    units.len() > others.len()
}

/// Rigol's `Start` and `Increment` head no columns. Their values stand in the row of units, and
/// turn the first column, a count, into the time. Returns the increment.
fn rigol_time(columns: &mut Vec<Column>, units: &Record) -> Option<f64> {
    let setting = |cell: usize, name: &str| {
        let value = number::ungrouped_value(&string(units.cells.get(cell)?))?;
        columns[cell]
            .name()
            .eq_ignore_ascii_case(name)
            .then_some(value)
    };
    let at = columns.len().checked_sub(2).filter(|&at| at > 0)?;
    let (offset, scale) = (setting(at, "Start")?, setting(at + 1, "Increment")?);
    columns.truncate(at);
    if columns[0].name().eq_ignore_ascii_case("X") {
        columns.push(Column {
            scale,
            offset,
            ..Column::new(0, "time_s")
        });
    }
    Some(scale)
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
    let pandas = sample.records.first().and_then(pandas_cells);
    let first_row = pandas.as_ref().map_or_else(
        || sample.records.iter().position(is_damaged_row),
        |_| Some(1),
    );
    let columns = pandas.unwrap_or(0..sample.width).map(Column::numbered);
    Header::new(
        "table",
        None,
        columns.collect(),
        first_row.unwrap_or(sample.records.len()),
    )
}

/// The cells that pandas heads `0,1,2,3`, for want of names, if `record` is such a header.
fn pandas_cells(record: &Record) -> Option<Range<usize>> {
    let index = usize::from(record.cells.first()?.is_empty());
    let cells = index..record.width();
    let counts = |cell: usize| record.cells[cell] == (cell - index).to_string().as_bytes();
    (cells.len() > 2 && cells.clone().all(counts)).then_some(cells)
}
