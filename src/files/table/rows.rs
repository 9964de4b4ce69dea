//! Turns one chunk of lines into rows.

use super::cells::{self, comment, split};
use super::layout::Layout;
use super::plain::{self, Cursor};
use super::{MAX_LINE_BYTES, long_line};
use crate::files::column::{Rows, fold};
use crate::files::number;
use crate::files::text::{quoted, string};

/// A cell that is read from every row.
pub(super) struct Pick {
    pub cell: usize,
    pub name: String,
}

/// How to read a file's rows.
pub(super) struct Plan {
    pub layout: Layout,
    pub picks: Vec<Pick>,
}

/// Why a line gave no row.
pub(super) struct Fault {
    /// Lines before it in the chunk.
    pub line: u32,
    pub cause: String,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Some cells are empty. Oscilloscopes start their files so.
    Incomplete,
    /// Holds no sample, and may close the file.
    Footer,
    Damaged,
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
        if slot
            .as_ref()
            .is_none_or(|first| first.kind == Kind::Footer && fault.kind != Kind::Footer)
        {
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
        let width = self.layout.plain_width;
        let fast = self.picks.iter().all(|pick| pick.cell < width);
        plain::find_boundaries(text, self.layout.separator, boundaries);
        let (mut cursor, mut cells) = (Cursor::default(), Vec::new());
        while cursor.byte < text.len() {
            if fast && parsed.after.is_none() {
                plain::read_rows(self, text, boundaries, &mut cursor, &mut parsed.rows);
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
        if comment(text).is_none() {
            length = split(text, self.layout.separator, cells);
        }
        cursor.byte += length;
        cursor.line += cells::lines(&text[..length]).count() as u32;
        if self.is_ignorable(cells) {
            return true;
        }
        let filled = parsed.rows.values.len();
        let Err((kind, cause)) = self.read_row(cells, &mut parsed.rows.values) else {
            if let Some(fault) = &mut parsed.after {
                fault.kind = Kind::Damaged;
                parsed.rows.values.truncate(filled);
                return false;
            }
            parsed.rows.places.push(line);
            if first_length == text.len() && self.looks_cut(cells) {
                parsed.doubtful_end = Some(line);
            }
            return true;
        };
        parsed.rows.values.truncate(filled);
        parsed.note(Fault { line, cause, kind })
    }

    /// An empty row, the Ctrl-Z that ends a DOS file, or the header again where files were joined.
    fn is_ignorable(&self, cells: &[&[u8]]) -> bool {
        let header = &self.layout.header;
        let repeats = |(cell, name): (&&[u8], &String)| fold(&string(cell)) == *name;
        cells.iter().all(|cell| matches!(cell, [] | [0x1a]))
            || (cells.len() == header.len() && cells.iter().zip(header).all(repeats))
    }

    fn looks_cut(&self, cells: &[&[u8]]) -> bool {
        let is_read = self.picks.iter().any(|pick| pick.cell + 1 == cells.len());
        is_read && cells[cells.len() - 1].len() < self.layout.shortest_last_cell
    }

    fn read_row(&self, cells: &[&[u8]], values: &mut Vec<f64>) -> Result<(), (Kind, String)> {
        let is_words = |cell: &&[u8]| {
            let starts_as_word = string(cell).starts_with(char::is_alphabetic);
            cell.is_empty() || (starts_as_word && number::parse(cell).is_none())
        };
        if is_words(&cells[0]) && cells[1..].iter().all(|cell| cell.is_empty()) {
            let cause = format!("{} stands among the rows", quoted(&string(cells[0])));
            return Err((
                Kind::Footer,
                cause + "; start the line with # to make it a comment",
            ));
        }
        self.check_shape(cells)
            .map_err(|cause| (Kind::Damaged, cause))?;
        let mut empty = self.picks.iter().filter(|pick| cells[pick.cell].is_empty());
        if let Some(first) = empty.next() {
            let kind = match empty.count() + 1 == self.picks.len() {
                true => Kind::Footer,
                false => Kind::Incomplete,
            };
            return Err((kind, format!("column {} is empty", first.name)));
        }
        for pick in &self.picks {
            let cell = cells[pick.cell];
            values.push(self.number(cell).map_err(|cause| {
                let cause = format!("column {} is {}, {cause}", pick.name, quoted(&string(cell)));
                (Kind::Damaged, cause)
            })?);
        }
        Ok(())
    }

    fn check_shape(&self, cells: &[&[u8]]) -> Result<(), String> {
        let layout = &self.layout;
        let swallows_rows = |cell: &&[u8]| {
            let separators = cell
                .iter()
                .filter(|&&byte| byte == layout.separator)
                .count();
            cells::first_line(cell).0 < cell.len() && separators + 1 >= layout.least_width.max(2)
        };
        if cells.iter().any(swallows_rows) {
            return Err("a quote opens here and closes in a later row; remove it".into());
        }
        let count = cells.len();
        let needed = self.picks.iter().map(|pick| pick.cell + 1).max();
        let least = layout.least_width.max(needed.unwrap_or(0));
        let surplus = cells.iter().skip(layout.width).any(|cell| !cell.is_empty());
        if count >= least && !surplus {
            return Ok(());
        }
        let hint = match layout.separator {
            b',' if surplus => "; if numbers hold commas, separate the cells with semicolons",
            _ => "",
        };
        let expected = if surplus { layout.width } else { least };
        Err(format!("the row has {count} cells, not {expected}{hint}"))
    }

    /// The finite number in a trimmed cell, or why there is none.
    pub fn number(&self, cell: &[u8]) -> Result<f64, &'static str> {
        let marks = self.layout.marks;
        let direct = (marks.decimal() == Some(b'.')).then(|| fast_float2::parse(cell).ok());
        let value = match direct.flatten() {
            Some(value) => value,
            None => marks
                .resolve(number::parse(cell).ok_or("which is not a number")?)
                .ok_or(
                    "whose mark could be decimal or could group thousands; \
                     set decimal_mark to \".\" or \",\" in the setup",
                )?,
        };
        match value.is_finite() {
            true => Ok(value),
            false => Err("which is not a finite number"),
        }
    }
}
