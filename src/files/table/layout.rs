//! Works out how a table is written from its first lines.

use std::collections::HashSet;

use super::cells::BLANKS;
use super::header::Header;
use super::sample::Sample;
use super::{MAX_COLUMNS, MAX_HEAD_LINES};
use crate::files::column::{Column, fold, split_unit};
use crate::files::number::Marks;
use crate::files::text::string;
use crate::{Error, Result};

/// Of two that serve equally well, the later is chosen.
pub(super) const SEPARATORS: [u8; 5] = [BLANKS, b',', b'|', b';', b'\t'];

/// What the setup tells about a table.
#[derive(Default)]
pub(in crate::files) struct Hints {
    names: HashSet<String>,
    decimal: Option<u8>,
}

impl Hints {
    /// `names` are those that the header may have.
    pub fn new(names: impl IntoIterator<Item = String>, decimal: Option<u8>) -> Self {
        let names = names.into_iter().map(|name| fold(split_unit(&name).0));
        Self {
            names: names.collect(),
            decimal,
        }
    }

    /// How many of `cells` are such names.
    pub(super) fn count(&self, cells: &[impl AsRef<[u8]>]) -> usize {
        let stems = cells
            .iter()
            .map(|cell| fold(split_unit(&string(cell.as_ref())).0));
        stems.filter(|stem| self.names.contains(stem)).count()
    }
}

pub(in crate::files) struct Layout {
    /// `table`, or the maker of an oscilloscope with a layout of its own.
    pub style: &'static str,
    pub separator: u8,
    pub marks: Marks,
    pub header_line: Option<u64>,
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
}

impl Layout {
    pub(super) fn detect(name: &str, head: &[u8], hints: &Hints) -> Result<Self> {
        let (sample, header) = SEPARATORS
            .into_iter()
            .filter(|separator| *separator == b',' || head.contains(separator))
            .map(|separator| {
                let sample = Sample::new(head, separator);
                let header = Header::find(&sample, hints);
                (sample, header)
            })
            .max_by_key(|(sample, header)| merit(sample, header, hints))
            .expect("the comma is always tried");
        if let Some(wide) = sample.records.iter().find(|r| r.width() > MAX_COLUMNS) {
            let cause = format!("the line is over the limit of {MAX_COLUMNS} columns");
            return Err(Error::line(name, wide.line, cause));
        }
        let rest = &sample.records[header.first_row..];
        let Some(first) = rest.first().filter(|_| !header.columns.is_empty()) else {
            return Err(Error::file(name, no_rows(&sample, &header)));
        };
        let rows = || rest.iter().filter(|record| sample.is_row(record));
        let width = header.width();
        let least_width = sample.numeric.last().map_or(0, |last| last + 1).min(width);
        let last_cells = rows().rev().skip(1).filter_map(|row| row.cells.last());
        Ok(Self {
            style: header.style,
            separator: sample.separator,
            marks: hints
                .decimal
                .map_or_else(|| sample.marks(), Marks::with_decimal),
            header_line: header.line,
            first_line: first.line,
            first_byte: first.start,
            least_width,
            width,
            plain_width: rows().next().map_or(width, |row| row.cells.len()),
            shortest_last_cell: last_cells.map(|cell| cell.len()).min().unwrap_or(0),
            numeric: sample.numeric.clone(),
            columns: header.columns,
            headings: header.headings,
        })
    }
}

/// The right separator finds the expected names, then the most numbers, and then a header that
/// is as wide as the rows.
fn merit(sample: &Sample, header: &Header, hints: &Hints) -> (usize, usize, bool) {
    let names: Vec<&[u8]> = header.columns.iter().map(|c| &c.names[0][..]).collect();
    let has_rows = sample.rows().next().is_some();
    let known = header
        .line
        .filter(|_| has_rows)
        .map_or(0, |_| hints.count(&names));
    let numbers = sample.rows().count() * sample.numeric.len();
    let aligned = sample.rows().all(|row| row.width() == header.width());
    (known, numbers, aligned || sample.separator != b'\t')
}

fn no_rows(sample: &Sample, header: &Header) -> String {
    let searched_all = sample
        .records
        .last()
        .is_some_and(|r| r.line < MAX_HEAD_LINES as u64);
    match header.line {
        _ if sample.records.iter().all(|record| record.width() == 0) => "the file is empty".into(),
        _ if !searched_all => format!("no row of numbers in the first {MAX_HEAD_LINES} lines"),
        _ => "the file has no rows of numbers".into(),
    }
}
