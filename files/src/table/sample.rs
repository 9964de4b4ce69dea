//! The first lines of a table, split by one separator, and which of their cells hold numbers.

use std::collections::HashMap;

use super::cells::{self, BLANKS, comment, split};
use super::limits::MAX_COLUMNS;
use crate::number;
use crate::text::{fold, string};

pub(super) struct Record<'a> {
    /// Counted from 1.
    pub line: u64,
    pub start: usize,
    /// With its line end.
    pub text: &'a [u8],
    /// The text after the marker, if this is a comment.
    pub comment: Option<&'a [u8]>,
    pub cells: Vec<&'a [u8]>,
    /// The cells that hold numbers. A comment has none.
    pub numeric: Vec<usize>,
}

impl Record<'_> {
    pub fn is_number(&self, cell: usize) -> bool {
        self.numeric.binary_search(&cell).is_ok()
    }

    pub fn is_text(&self, cell: usize) -> bool {
        self.cells.get(cell).is_some_and(|text| !text.is_empty()) && !self.is_number(cell)
    }

    /// Also true of a damaged number.
    pub fn starts_as_number(&self, cell: usize) -> bool {
        self.cells
            .get(cell)
            .is_some_and(|text| number::starts_as_one(text))
    }

    pub fn folded(&self) -> Vec<String> {
        self.cells.iter().map(|cell| fold(&string(cell))).collect()
    }

    /// The count of cells, less the empty ones at the end.
    pub fn width(&self) -> usize {
        let last = self.cells.iter().rposition(|cell| !cell.is_empty());
        last.map_or(0, |last| last + 1)
    }
}

pub(super) struct Sample<'a> {
    pub separator: u8,
    pub records: Vec<Record<'a>>,
    /// The cells that hold numbers in a typical row.
    pub numeric: Vec<usize>,
    /// That of the first row.
    pub width: usize,
}

impl<'a> Sample<'a> {
    pub fn new(text: &'a [u8], separator: u8) -> Self {
        let mut records = Vec::new();
        let (mut start, mut line) = (0, 1);
        while start < text.len() {
            let record = record(text, start, line, separator);
            line += cells::lines(record.text).count() as u64;
            start += record.text.len();
            records.push(record);
        }
        let mut sample = Self {
            separator,
            numeric: typical_numeric(&records),
            records,
            width: 0,
        };
        let width = sample.rows().next().map_or(0, Record::width);
        sample.width = width;
        sample
    }

    /// Whether `record` has numbers wherever a typical row has.
    pub fn is_row(&self, record: &Record) -> bool {
        let has_all = || self.numeric.iter().all(|&cell| record.is_number(cell));
        !self.numeric.is_empty() && (record.numeric == self.numeric || has_all())
    }

    pub fn rows(&self) -> impl Iterator<Item = &Record<'a>> {
        self.records.iter().filter(|record| self.is_row(record))
    }
}

fn record(text: &[u8], start: usize, line: u64, separator: u8) -> Record<'_> {
    let rest = &text[start..];
    let comment = comment(rest);
    let mut cells = Vec::new();
    let mut length = split(comment.unwrap_or(rest), separator, &mut cells);
    cells.truncate(MAX_COLUMNS + 2);
    let is_number = |&cell: &usize| {
        // With blanks as the separator, "1," is the start of a row that has commas.
        let dangling = separator == BLANKS && cells[cell].ends_with(b",");
        !dangling && number::parse(cells[cell]).is_some()
    };
    let mut numeric = Vec::new();
    match comment {
        Some(_) => length = cells::first_line(rest).1,
        None => numeric.extend((0..cells.len()).filter(is_number)),
    }
    Record {
        line,
        start,
        text: &rest[..length],
        comment,
        cells,
        numeric,
    }
}

/// The pattern of numeric cells that accounts for most numbers. Lines that start with a word
/// count for little, so that a few rows outweigh a long preamble of keys and values.
fn typical_numeric(records: &[Record]) -> Vec<usize> {
    let mut weights: HashMap<&[usize], (usize, u64)> = HashMap::new();
    for record in records {
        let (weight, last_line) = weights.entry(&record.numeric).or_default();
        *weight += record.numeric.len() * if record.is_text(0) { 1 } else { 16 };
        *last_line = record.line;
    }
    let heaviest = weights.into_iter().max_by_key(|&(_, weight)| weight);
    heaviest.map_or_else(Vec::new, |(numeric, _)| numeric.to_vec())
}
