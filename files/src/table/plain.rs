//! The fast path, for rows of unquoted numbers. It takes about a seventh of the instructions of the
//! general parser in `rows`, and under a third of those of the `csv` crate.
//!
//! Rows go through in batches, and each step is a loop of its own with no branch on the data:
//! check the rows' shape, gather the cells, convert them.

use super::cells::BLANKS;
use super::digits::{self, Cells};
use super::plan::Plan;
use crate::column::Rows;
use crate::text::MAX_LINE_BYTES;

/// The most rows in a batch. Its scratch space stays in the first cache.
const BATCH_ROWS: usize = 64;

/// A place in a chunk, at the start of a line.
#[derive(Default)]
pub(super) struct Cursor {
    pub byte: usize,
    /// The first boundary at or after `byte`.
    pub boundary: usize,
    /// Lines before this one in the chunk.
    pub line: u32,
}

/// Reads the plain rows of one chunk.
pub(super) struct PlainRows<'a> {
    plan: &'a Plan,
    text: &'a [u8],
    boundaries: &'a [u32],
    /// The first byte and the first boundary of each row of the batch, and of the line after it.
    starts: Vec<(usize, usize)>,
    cells: Cells,
}

impl<'a> PlainRows<'a> {
    pub fn new(plan: &'a Plan, text: &'a [u8], boundaries: &'a [u32]) -> Self {
        Self {
            plan,
            text,
            boundaries,
            starts: Vec::new(),
            cells: Cells::default(),
        }
    }

    /// Reads rows from `cursor` on, and stops at the first line that is not a plain row.
    pub fn read(&mut self, cursor: &mut Cursor, rows: &mut Rows) {
        let (width, picks) = (self.plan.layout.plain_width, &self.plan.picks);
        // A cell is loaded as the eight bytes that end with it.
        if cursor.byte < 8
            || picks
                .iter()
                .any(|pick| pick.cell >= width || pick.radix.is_some())
        {
            return;
        }
        // Batches grow, so that little is wasted where plain rows are few.
        let mut batch = 1;
        loop {
            self.find_rows(cursor, batch);
            self.gather();
            let filled = rows.values.len();
            let mut count = self.starts.len() - 1;
            if !digits::convert(
                &self.cells,
                self.plan.layout.marks.decimal(),
                &mut rows.values,
            ) {
                count = self.convert_others(&mut rows.values[filled..]);
                rows.values.truncate(filled + count * picks.len());
            }
            rows.places.extend(cursor.line..cursor.line + count as u32);
            cursor.line += count as u32;
            (cursor.byte, cursor.boundary) = self.starts[count];
            if count < batch {
                return;
            }
            batch = BATCH_ROWS.min(2 * batch);
        }
    }

    /// Lists up to `batch` well-formed lines in `self.starts`.
    fn find_rows(&mut self, cursor: &Cursor, batch: usize) {
        let layout = &self.plan.layout;
        let (mut byte, mut boundary) = (cursor.byte, cursor.boundary);
        self.starts.clear();
        self.starts.push((byte, boundary));
        for _ in 0..batch {
            let Some(ends) = self.boundaries.get(boundary..boundary + layout.plain_width) else {
                break;
            };
            let Some(line_end) = self.line_end(byte, ends) else {
                break;
            };
            byte = ends[ends.len() - 1] as usize + line_end;
            boundary += ends.len() + line_end - 1;
            self.starts.push((byte, boundary));
        }
        // If the count of separators is right, every boundary inside a row is one. Where it is
        // wrong, halving comes to the rows before the odd one.
        loop {
            let count = self.starts.len() - 1;
            let lines = &self.text[cursor.byte..self.starts[count].0];
            let separators = memchr::memchr_iter(layout.separator, lines).count();
            if separators == count * (layout.plain_width - 1) {
                return;
            }
            self.starts.truncate(count / 2 + 1);
        }
    }

    /// The length of the line end, if `ends` can be the ends of the cells of one line.
    fn line_end(&self, start: usize, ends: &[u32]) -> Option<usize> {
        let layout = &self.plan.layout;
        let last = *ends.last()? as usize;
        // Cells past the header's are empty, so that their ends follow one another.
        let named = ends.len().min(layout.width);
        let unnamed_are_empty = last - ends[named - 1] as usize == ends.len() - named;
        let run_of_blanks = layout.separator == BLANKS
            && (ends[0] as usize == start || ends.windows(2).any(|pair| pair[0] + 1 == pair[1]));
        let is_other_line = match self.text[start] {
            b'/' => true,
            b'A'.. => self
                .plan
                .starts_summary(self.text[start..ends[0] as usize].trim_ascii()),
            _ => false,
        };
        if !unnamed_are_empty || run_of_blanks || is_other_line || last - start > MAX_LINE_BYTES {
            return None;
        }
        match self.text[last..] {
            [b'\n', ..] => Some(1),
            [b'\r', b'\n', ..] => Some(2),
            [b'\r', ..] => Some(1),
            _ => None,
        }
    }

    /// Where a cell is in the text. A line end's last byte is the boundary before a row.
    fn span(&self, boundary: usize) -> (usize, usize) {
        (
            self.boundaries[boundary - 1] as usize + 1,
            self.boundaries[boundary] as usize,
        )
    }

    fn gather(&mut self) {
        let (picks, rows) = (&self.plan.picks, &self.starts[..self.starts.len() - 1]);
        self.cells.words.resize(rows.len() * picks.len(), 0);
        self.cells.shapes.resize(rows.len() * picks.len(), 0);
        let (first, last) = (self.starts[0].1, self.starts[rows.len()].1);
        if last - first == self.cells.words.len() && picks.iter().map(|p| p.cell).eq(0..picks.len())
        {
            return digits::load_all(
                self.text,
                &self.boundaries[first - 1..last],
                &mut self.cells,
            );
        }
        let words = self.cells.words.chunks_exact_mut(picks.len());
        let shapes = self.cells.shapes.chunks_exact_mut(picks.len());
        let (text, width) = (self.text, self.plan.layout.plain_width);
        for ((words, shapes), &(_, first)) in words.zip(shapes).zip(rows) {
            let ends = &self.boundaries[first - 1..first + width];
            for ((word, shape), pick) in words.iter_mut().zip(shapes).zip(picks) {
                (*word, *shape) = digits::load(
                    text,
                    ends[pick.cell] as usize + 1,
                    ends[pick.cell + 1] as usize,
                );
            }
        }
    }

    /// Converts the cells that are not short numbers, and counts the rows before the first that
    /// has no number in one.
    fn convert_others(&self, values: &mut [f64]) -> usize {
        let picks = &self.plan.picks;
        let convert_row = |(values, &(_, first)): (&mut [f64], &(usize, usize))| {
            for (value, pick) in values
                .iter_mut()
                .zip(picks)
                .filter(|(value, _)| value.is_nan())
            {
                let (start, end) = self.span(first + pick.cell);
                *value = self.plan.number(self.text[start..end].trim_ascii()).ok()?;
            }
            Some(())
        };
        let rows = values.chunks_exact_mut(picks.len()).zip(&self.starts);
        rows.map_while(convert_row).count()
    }
}
