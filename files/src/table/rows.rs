//! Turns one chunk of lines into rows.

use super::boundaries::find_boundaries;
use super::cells::{self, comment, split};
use super::plain::{Cursor, PlainRows};
use super::plan::{Kind, Plan};
use crate::column::Rows;
use crate::text::{MAX_LINE_BYTES, long_line};

/// Why a line gave no row.
pub(super) struct Fault {
    /// Lines before it in the chunk.
    pub line: u32,
    pub cause: String,
    pub kind: Kind,
}

/// What a chunk held, as far as its first fault that matters.
#[derive(Default)]
pub(super) struct Parsed {
    pub rows: Rows,
    pub lines: u32,
    /// The first of the lines without a row that came before the rows, or with no rows at all.
    pub before: Option<Fault>,
    /// The line that ended the rows.
    pub after: Option<Fault>,
    /// The last line, if it has no line end and its last number looks cut short.
    pub doubtful_end: Option<u32>,
}

impl Parsed {
    /// Notes a line without a row, and says whether to read on.
    fn note(&mut self, fault: Fault) -> bool {
        let read_on = fault.kind != Kind::Damaged;
        let slot = match self.rows.places.is_empty() && read_on {
            true => &mut self.before,
            false => &mut self.after,
        };
        if slot.as_ref().is_none_or(|first| {
            first.kind == Kind::Footer && matches!(fault.kind, Kind::Incomplete | Kind::Damaged)
        }) {
            *slot = Some(fault);
        }
        read_on
    }
}

impl Plan {
    /// Parses `text` into `rows`. `boundaries` is scratch space.
    pub fn parse(&self, text: &[u8], boundaries: &mut Vec<u32>, mut rows: Rows) -> Parsed {
        rows.values.clear();
        rows.places.clear();
        let mut parsed = Parsed {
            rows,
            ..Parsed::default()
        };
        find_boundaries(text, self.layout.separator, boundaries);
        let mut plain = PlainRows::new(self, text, boundaries);
        let (mut cursor, mut cells) = (Cursor::default(), Vec::new());
        while cursor.byte < text.len() {
            if parsed.after.is_none() {
                plain.read(&mut cursor, &mut parsed.rows);
            }
            if cursor.byte < text.len() && !self.step(text, &mut cursor, &mut cells, &mut parsed) {
                break;
            }
            let passed = boundaries[cursor.boundary..].iter();
            cursor.boundary += passed
                .take_while(|&&at| (at as usize) < cursor.byte)
                .count();
        }
        parsed.lines = cursor.line;
        parsed
    }

    /// Reads one record of any form, and says whether to read on.
    fn step<'a>(
        &self,
        text: &'a [u8],
        cursor: &mut Cursor,
        cells: &mut Vec<&'a [u8]>,
        parsed: &mut Parsed,
    ) -> bool {
        let (text, line) = (&text[cursor.byte..], cursor.line);
        let (first_length, mut length) = cells::first_line(text);
        cells.clear();
        if first_length > MAX_LINE_BYTES {
            let (kind, cause) = (Kind::Damaged, long_line());
            return parsed.note(Fault { line, cause, kind });
        }
        if let Some(comment) = comment(text) {
            split(comment, self.layout.separator, cells);
            if self.reorders_header(cells) {
                let cause = "the columns change their order here; split the file in two".into();
                let kind = Kind::Footer;
                parsed.note(Fault { line, cause, kind });
            }
            cells.clear();
        } else {
            length = split(text, self.layout.separator, cells);
        }
        cursor.byte += length;
        cursor.line += cells::lines(&text[..length]).count() as u32;
        if self.is_ignorable(cells) {
            return true;
        }
        let filled = parsed.rows.values.len();
        let mut read = self.read_row(cells, &mut parsed.rows.values);
        if first_length == text.len() {
            let looks_cut = read.is_ok() && self.looks_cut(cells);
            let is_unfinished = matches!(read, Err((Kind::Damaged | Kind::Incomplete, _)))
                && self.is_unfinished(cells);
            match &mut read {
                Err((kind, _)) if is_unfinished => *kind = Kind::Cut,
                _ if looks_cut && self.knows_last_cell() => {
                    read = Err((
                        Kind::Cut,
                        "its last number is shorter than those above".into(),
                    ))
                }
                _ => parsed.doubtful_end = looks_cut.then_some(line),
            }
        }
        match (read, &mut parsed.after) {
            (Ok(()), None) => {
                parsed.rows.places.push(line);
                true
            }
            (Ok(()), Some(fault)) => {
                fault.kind = Kind::Damaged;
                parsed.rows.values.truncate(filled);
                false
            }
            (Err((kind, cause)), _) => {
                parsed.rows.values.truncate(filled);
                parsed.note(Fault { line, cause, kind })
            }
        }
    }
}
