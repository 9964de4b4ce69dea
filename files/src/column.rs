//! The columns that a file offers, and rows read from them.

use crate::text::{CODE_PAGES, string};
use crate::units::{decibels_in, split_unit};

/// How a logic analyser wrote a column's words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Radix {
    pub base: u32,
    /// The word's width, if the column's name gives it.
    pub bits: Option<u32>,
    /// Whether the words are read as two's complement.
    pub is_signed: bool,
}

/// What makes a cell proportional to the quantity that we want.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Curve {
    Straight,
    /// So many decibels are a factor of ten.
    Decibels(f64),
    /// From a power to an amplitude.
    Root,
}

impl Curve {
    pub fn apply(self, cell: f64) -> f64 {
        match self {
            Self::Straight => cell,
            Self::Decibels(decade) => 10f64.powf(cell / decade),
            Self::Root => cell.sqrt(),
        }
    }
}

/// A unit that the lines above a table's header speak of.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub unit: String,
    pub line: u64,
    /// Whether it was said of this column, and not of the file as a whole.
    pub is_own: bool,
}

/// A column of a file. Its value is `curve(cell) × scale + offset`.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// What the file calls it, undecoded; the first name is the one shown.
    pub names: Vec<Vec<u8>>,
    /// From a row of units.
    pub unit: Option<String>,
    /// Its place in a row, from 0.
    pub cell: usize,
    pub mentions: Vec<Mention>,
    pub radix: Option<Radix>,
    /// Whether a cell without a number may be read as NaN.
    pub is_optional: bool,
    pub curve: Curve,
    pub scale: f64,
    pub offset: f64,
}

impl Column {
    pub fn new(cell: usize, name: impl Into<Vec<u8>>) -> Self {
        Self {
            names: vec![name.into()],
            unit: None,
            cell,
            mentions: Vec::new(),
            radix: None,
            is_optional: false,
            curve: Curve::Straight,
            scale: 1.0,
            offset: 0.0,
        }
    }

    /// A column known by its place alone, which users count from 1.
    pub fn numbered(cell: usize) -> Self {
        Self::new(cell, (cell + 1).to_string())
    }

    pub fn name(&self) -> String {
        string(&self.names[0]).into_owned()
    }

    /// The units in the column's name, which may have two, and in the row of units.
    pub fn stated_units(&self) -> Vec<String> {
        let name = self.name();
        let (stem, last) = split_unit(&name);
        let units = [
            split_unit(stem).1,
            last,
            decibels_in(&name),
            self.unit.as_deref(),
        ];
        units.into_iter().flatten().map(String::from).collect()
    }

    /// Whether one of the column's names, in any code page, passes `test`.
    pub fn is_called(&self, test: impl Fn(&str) -> bool) -> bool {
        self.names.iter().any(|name| {
            let in_page = |page: &&'static encoding_rs::Encoding| {
                test(&page.decode_without_bom_handling(name).0)
            };
            test(&string(name)) || (str::from_utf8(name).is_err() && CODE_PAGES.iter().any(in_page))
        })
    }
}

/// Consecutive rows of the columns that were asked for.
#[derive(Default)]
pub(crate) struct Rows {
    /// Row after row.
    pub values: Vec<f64>,
    /// Where each row is, counted on from `origin`: its line, or in a binary file its number.
    pub places: Vec<u32>,
    pub origin: u64,
}

impl Rows {
    pub fn place(&self, row: usize) -> u64 {
        self.origin + u64::from(self.places[row])
    }
}

/// A file's rows, a batch at a time.
pub(crate) trait RowReader: Send {
    /// The next batch, which is never empty. `spent` is an earlier one, for its memory.
    fn next_rows(
        &mut self,
        spent: Rows,
        warnings: &mut Vec<String>,
    ) -> crate::error::Result<Option<Rows>>;
}
