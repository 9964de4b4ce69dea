//! Works out how a table is written from its first lines.

use super::cells::{BLANKS, SEPARATORS, lines};
use super::header::Header;
use super::hints::Hints;
use super::limits::{MAX_COLUMNS, MAX_HEAD_BYTES, MAX_HEAD_LINES};
use super::notation::Notation;
use super::sample::{Record, Sample};
use super::{instruments, preamble};
use crate::column::Column;
use crate::error::{Error, Result};
use crate::number::{Marks, starts_as_one};

pub(crate) struct Layout {
    /// `table`, or the maker of an oscilloscope with a layout of its own.
    pub style: &'static str,
    pub separator: u8,
    pub marks: Marks,
    pub assumes_decimal_comma: bool,
    pub header_line: Option<u64>,
    /// Rows a second, if the header says.
    pub rate_hz: Option<f64>,
    /// What had to be assumed of the header.
    pub assumption: Option<&'static str>,
    pub columns: Vec<Column>,
    /// The cells that hold numbers in a typical row.
    pub numeric: Vec<usize>,
    /// Where the rows start.
    pub first_line: u64,
    pub(super) first_byte: usize,
    /// The cells of the header and of the line under it, folded.
    pub(super) headings: Vec<Vec<String>>,
    /// A row has at least `least_width` cells, and nothing in those past `width`.
    pub(super) least_width: usize,
    pub(super) width: usize,
    /// The cells of the first row, empty ones included.
    pub(super) plain_width: usize,
    /// The length of the shortest last cell among the first rows.
    pub(super) shortest_last_cell: usize,
    /// How many rows that is the shortest of.
    pub(super) sampled_rows: usize,
    /// The first cell of the first row.
    pub(super) first_label: Vec<u8>,
    notation: Notation,
}

impl Layout {
    pub(super) fn detect(name: &str, head: &[u8], hints: &Hints) -> Result<Self> {
        let (sample, mut header) = SEPARATORS
            .into_iter()
            .filter(|separator| *separator == b',' || head.contains(separator))
            .map(|separator| {
                let sample = Sample::new(head, separator);
                let header =
                    instruments::header(&sample).unwrap_or_else(|| Header::find(&sample, hints));
                (sample, header)
            })
            .max_by_key(|(sample, header)| merit(sample, header, hints))
            .expect("the comma is always tried");
        if let Some(wide) = sample.records.iter().find(|r| r.width() > MAX_COLUMNS) {
            let cause = format!("the line is over the limit of {MAX_COLUMNS} columns");
            return Err(Error::line(name, wide.line, cause));
        }
        preamble::note_units(&sample, header.line, &mut header.columns);
        let rest = &sample.records[header.first_row..];
        let Some(first) = rest.first().filter(|_| !header.columns.is_empty()) else {
            return Err(Error::file(name, no_rows(head, &sample)));
        };
        let rows = || rest.iter().filter(|record| sample.is_row(record));
        let width = header.width();
        let least_width = sample.numeric.last().map_or(0, |last| last + 1).min(width);
        let last_cells = rows().rev().skip(1).filter_map(|row| row.cells.last());
        let notation = Notation::new(&sample, hints.decimal);
        let (marks, assumes_decimal_comma) = notation.marks(&[]);
        Ok(Self {
            style: header.style,
            separator: sample.separator,
            marks,
            assumes_decimal_comma,
            notation,
            first_label: rows()
                .next()
                .map_or_else(Vec::new, |row| row.cells[0].to_vec()),
            header_line: header.line,
            rate_hz: header.rate_hz,
            assumption: header.assumption,
            first_line: first.line,
            first_byte: first.start,
            least_width,
            width,
            plain_width: rows().next().map_or(width, |row| row.cells.len()),
            shortest_last_cell: last_cells.map(|cell| cell.len()).min().unwrap_or(0),
            sampled_rows: rows().count(),
            numeric: sample.numeric.clone(),
            columns: header.columns,
            headings: header.headings,
        })
    }

    /// Judges the marks again, now that `cells` are known to hold the same quantity.
    pub fn relate(&mut self, cells: &[usize]) {
        (self.marks, self.assumes_decimal_comma) = self.notation.marks(cells);
    }

    /// Where blanks part the cells and the header is the wider, any name of two words shifts all
    /// after it. That is harmless only if no unknown name comes before one of `picks`.
    pub(super) fn check_alignment(&self, name: &str, picks: &[Column]) -> Result<()> {
        let (words, cells) = (self.width, self.plain_width);
        let may_shift = self.separator == BLANKS && words > cells;
        let is_exposed = picks.iter().any(|pick| pick.cell >= picks.len());
        let Some(line) = self.header_line.filter(|_| may_shift && is_exposed) else {
            return Ok(());
        };
        let cause = format!(
            "the header has {words} words for {cells} cells; put names that have spaces in quotes"
        );
        Err(Error::line(name, line, cause))
    }
}

/// The right separator finds the expected names, and no more cells than names; then the most
/// numbers; and then a header that fits every row. Tabs that only line the columns up do not.
fn merit(sample: &Sample, header: &Header, hints: &Hints) -> (usize, bool, usize, bool) {
    let names: Vec<&[u8]> = header.columns.iter().map(|c| &c.names[0][..]).collect();
    let has_rows = sample.rows().next().is_some();
    let known = header
        .line
        .filter(|_| has_rows)
        .map_or(0, |_| hints.count(&names));
    let numbers = sample.rows().count() * sample.numeric.len();
    let width = header.width();
    let is_named = |column: &Column| column.names != Column::numbered(column.cell).names;
    let may_be_short = header.columns.iter().all(is_named);
    let fits = |row: &Record| row.width() == width || (row.width() < width && may_be_short);
    let aligned = sample.separator != b'\t' || sample.rows().all(fits);
    (known, known > 0 && sample.width <= width, numbers, aligned)
}

fn no_rows(head: &[u8], sample: &Sample) -> String {
    // A spreadsheet that expects semicolons takes each line for one cell, and saves it so.
    let is_quoted_row = |line: &[u8]| matches!(line, [b'"', row @ .., b'"'] if starts_as_one(row) && row.contains(&b','));
    if sample.records.iter().all(|record| record.width() == 0) {
        "the file is empty".into()
    } else if lines(head).any(is_quoted_row) {
        "each row is one cell in quotes; remove the quotes".into()
    } else if lines(head).count() >= MAX_HEAD_LINES {
        format!("no row of numbers in the first {MAX_HEAD_LINES} lines")
    } else if head.len() > MAX_HEAD_BYTES {
        format!(
            "no row of numbers in the first {} MiB",
            MAX_HEAD_BYTES >> 20
        )
    } else {
        "the file has no rows of numbers".into()
    }
}
