//! Takes the wanted numbers from the cells of one record, or says why it cannot.

use super::layout::Layout;
use super::{cells, summary};
use crate::column::{Column, Radix};
use crate::number;
use crate::text::{fold, quoted, string};
use crate::units::split_unit;

/// With fewer rows to compare it with, a short last number is no sign of a cut.
const ROWS_TO_SHOW_A_CUT: usize = 8;

/// How to read a file's rows.
pub(super) struct Plan {
    pub layout: Layout,
    /// The columns that are read from every row.
    pub picks: Vec<Column>,
}

/// Why a record is no row.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Some cells are empty. Oscilloscopes start their files so.
    Incomplete,
    /// Holds no sample, and may close the file.
    Footer,
    /// The last line, which its writer did not finish.
    Cut,
    Damaged,
}

impl Plan {
    /// An empty row, the Ctrl-Z that ends a DOS file, or the header again where files were joined.
    pub fn is_ignorable(&self, cells: &[&[u8]]) -> bool {
        let repeats = |heading: &Vec<String>| {
            let folded = cells.iter().map(|cell| fold(&string(cell)));
            // The test for a number spares most rows the comparison.
            !number::starts_as_one(cells[0]) && folded.eq(heading.iter().cloned())
        };
        cells.iter().all(|cell| matches!(cell, [] | [0x1a]))
            || self.layout.headings.iter().any(repeats)
    }

    /// Whether `cells` are the header's names in another order.
    pub fn reorders_header(&self, cells: &[&[u8]]) -> bool {
        let Some(header) = self
            .layout
            .headings
            .first()
            .filter(|h| h.len() == cells.len())
        else {
            return false;
        };
        let names: Vec<_> = cells.iter().map(|cell| fold(&string(cell))).collect();
        names != *header && header.iter().all(|name| names.contains(name))
    }

    /// Whether a row that starts with `cell` holds a spreadsheet's statistics, and no samples. In
    /// a column of counts or times that is not read, any word says so.
    pub fn starts_summary(&self, cell: &[u8]) -> bool {
        let first = &self.layout.first_label;
        let is_unlabelled = number::starts_as_one(first);
        let is_index = is_unlabelled && self.picks.iter().all(|pick| pick.cell > 0);
        let is_summary = |cell| summary::is_label(cell, is_unlabelled);
        (is_index && is_word(cell)) || (is_summary(cell) && !is_summary(first))
    }

    /// Whether the last cell is read, and is shorter than it was in any of the first rows.
    pub fn looks_cut(&self, cells: &[&[u8]]) -> bool {
        let is_read = self.picks.iter().any(|pick| pick.cell + 1 == cells.len());
        is_read && cells[cells.len() - 1].len() < self.layout.shortest_last_cell
    }

    /// Whether the first rows were enough to be sure of [`Self::looks_cut`].
    pub fn knows_last_cell(&self) -> bool {
        self.layout.sampled_rows > ROWS_TO_SHOW_A_CUT
    }

    /// Whether a record that gave no row could be the start of one.
    pub fn is_unfinished(&self, cells: &[&[u8]]) -> bool {
        let last = cells.last().copied().unwrap_or_default();
        let is_start = last
            .iter()
            .all(|byte| b"0123456789+-.,eE\"\0".contains(byte));
        let is_broken = is_start && number::parse(last).is_none();
        cells.len() < self.layout.plain_width
            || (cells.len() == self.layout.plain_width && is_broken)
    }

    pub fn read_row(&self, cells: &[&[u8]], values: &mut Vec<f64>) -> Result<(), (Kind, String)> {
        // A summary's label may also stand beside its numbers, or push them along.
        let is_unlabelled = number::starts_as_one(&self.layout.first_label);
        let is_label = |cell: &&[u8]| summary::is_label(cell, is_unlabelled);
        self.read_cells(cells, values)
            .map_err(|(kind, cause)| match cells.iter().any(is_label) {
                true => (Kind::Footer, cause),
                false => (kind, cause),
            })
    }

    fn read_cells(&self, cells: &[&[u8]], values: &mut Vec<f64>) -> Result<(), (Kind, String)> {
        let is_alone = cells[1..].iter().all(|cell| cell.is_empty());
        let is_note = cells.len() < self.layout.least_width
            && is_word(cells[0])
            && number::starts_as_one(&self.layout.first_label);
        if (is_alone && is_remark(cells[0])) || is_note || self.starts_summary(cells[0]) {
            let remark = quoted(&string(cells[0]));
            let cause = format!("{remark} stands among the rows; start the line with # to keep it");
            return Err((Kind::Footer, cause));
        }
        self.check_shape(cells)
            .map_err(|cause| (Kind::Damaged, cause))?;
        self.check_filled(cells)?;
        for pick in &self.picks {
            let cell = cells[pick.cell];
            let number = match pick.radix {
                Some(radix) => word(cell, radix),
                None => self
                    .number(cell)
                    .or_else(|_| self.number(without_unit(cell, pick))),
            };
            let is_gap = pick.is_optional && !number::starts_as_one(cell);
            let number = number.or_else(|cause| if is_gap { Ok(f64::NAN) } else { Err(cause) });
            values.push(number.map_err(|cause| {
                let (name, cell) = (pick.name(), quoted(&string(cell)));
                (Kind::Damaged, format!("column {name} is {cell}, {cause}"))
            })?);
        }
        Ok(())
    }

    fn check_shape(&self, cells: &[&[u8]]) -> Result<(), String> {
        let layout = &self.layout;
        let swallows_rows = |cell: &&[u8]| {
            let separators = || {
                cell.iter()
                    .filter(|&&byte| byte == layout.separator)
                    .count()
            };
            cells::first_line(cell).0 < cell.len() && separators() + 1 >= layout.least_width.max(2)
        };
        if cells.iter().any(swallows_rows) {
            return Err("a quote opens here and closes in a later row; remove it".into());
        }
        let count = cells.len();
        let needed = self.picks.iter().map(|pick| pick.cell + 1).max();
        let least = layout.least_width.max(needed.unwrap_or(0));
        if count < least {
            return Err(format!("the row has only {count} of {least} cells"));
        }
        if cells.iter().skip(layout.width).all(|cell| cell.is_empty()) {
            return Ok(());
        }
        let hint = match layout.separator {
            b',' => "; if numbers hold commas, separate the cells with semicolons",
            _ => "",
        };
        Err(format!(
            "the row has {count} cells for {} columns{hint}",
            layout.width
        ))
    }

    fn check_filled(&self, cells: &[&[u8]]) -> Result<(), (Kind, String)> {
        let needs_all = self.picks.iter().all(|pick| pick.is_optional);
        let needed = || {
            self.picks
                .iter()
                .filter(move |pick| needs_all || !pick.is_optional)
        };
        let mut empty = needed().filter(|pick| cells[pick.cell].is_empty());
        let Some(first) = empty.next() else {
            return Ok(());
        };
        // An oscilloscope's file has a time axis or a row of units. Elsewhere one hole is damage.
        let headings = &self.layout.headings;
        let from_scope =
            self.picks.iter().all(|pick| pick.cell > 0) || headings.first() != headings.last();
        let kind = match empty.count() + 1 {
            all if all == needed().count() => Kind::Footer,
            1 if !from_scope => Kind::Damaged,
            _ => Kind::Incomplete,
        };
        Err((kind, format!("column {} is empty", first.name())))
    }

    /// The finite number in a trimmed cell, or why there is none.
    pub fn number(&self, cell: &[u8]) -> Result<f64, &'static str> {
        const AMBIGUOUS: &str = "whose mark could be decimal or could group thousands; \
            set decimal_mark to \".\" or \",\" in the setup";
        let marks = self.layout.marks;
        let direct = (marks.decimal() == Some(b'.')).then(|| fast_float2::parse(cell).ok());
        let value = match direct.flatten() {
            Some(value) => value,
            None => {
                let number = number::parse(cell).ok_or("which is not a number")?;
                marks.resolve(number).ok_or(AMBIGUOUS)?
            }
        };
        match value.is_finite() {
            true => Ok(value),
            false => Err("which is not a finite number"),
        }
    }
}

/// A logic analyser's word. One whose width is not given has 16 bits.
fn word(cell: &[u8], radix: Radix) -> Result<f64, &'static str> {
    let digits = string(cell);
    let value = u128::from_str_radix(&digits, radix.base);
    let value = value.map_err(|_| "which is no number in its radix")? as f64;
    let range = 2f64.powi(radix.bits.unwrap_or(16) as i32);
    match radix.is_signed {
        true if value >= range => {
            Err("which is wider than its word; end the name with its bits, like [17:0]")
        }
        true if value >= range / 2.0 => Ok(value - range),
        _ => Ok(value),
    }
}

/// Text that is neither a number nor what is left of one.
fn is_remark(cell: &[u8]) -> bool {
    cell.len() > 2
        && !number::starts_as_one(cell)
        && !cell.iter().any(u8::is_ascii_control)
        && number::parse(cell).is_none()
}

/// A remark that starts with letters, unlike `n/a`.
fn is_word(cell: &[u8]) -> bool {
    !number::starts_as_one(cell)
        && string(cell).chars().take(2).all(char::is_alphabetic)
        && is_remark(cell)
}

/// `20` of `20 mm`, if that is the unit in the column's name.
fn without_unit<'a>(cell: &'a [u8], column: &Column) -> &'a [u8] {
    let name = column.name();
    let number = split_unit(&name).1.and_then(|unit| {
        let (number, end) = cell.split_at(cell.len().checked_sub(unit.len())?);
        end.eq_ignore_ascii_case(unit.as_bytes())
            .then_some(number.trim_ascii())
    });
    number.unwrap_or(cell)
}
