//! What a table's first rows show of the points and commas in its numbers.

use super::sample::Sample;
use crate::number::{self, Marks, Number, Role};

pub(super) struct Notation {
    separator: u8,
    /// From the setup.
    given: Option<u8>,
    /// The decimal marks of the numbers that can be read in only one way.
    proven: Vec<u8>,
    /// The cell and the mark of each number like `1,250`.
    doubtful: Vec<(usize, u8)>,
    /// The cells that have a whole number with no mark.
    bare: Vec<usize>,
}

impl Notation {
    pub fn new(sample: &Sample, given: Option<u8>) -> Self {
        let (mut proven, mut doubtful, mut bare) = (Vec::new(), Vec::new(), Vec::new());
        let rows: Vec<_> = sample.rows().collect();
        for &cell in &sample.numeric {
            for row in &rows {
                match number::parse(row.cells[cell]) {
                    Some(Number::Plain { decimal: None, .. }) => bare.push(cell),
                    Some(Number::Plain { decimal, .. }) => proven.extend(decimal),
                    Some(Number::Either { mark, .. }) => doubtful.push((cell, mark)),
                    None => {}
                }
            }
        }
        bare.dedup();
        doubtful.dedup();
        Self {
            separator: sample.separator,
            given,
            proven,
            doubtful,
            bare,
        }
    }

    /// The marks, and whether a decimal comma had to be assumed. `alike` are cells that hold the
    /// same quantity.
    pub fn marks(&self, alike: &[usize]) -> (Marks, bool) {
        let (has_point, has_comma) = (self.proven.contains(&b'.'), self.proven.contains(&b','));
        let proven = (has_point != has_comma).then_some(if has_point { b'.' } else { b',' });
        if let Some(mark) = self.given.or(proven) {
            return (Marks::with_decimal(mark), false);
        }
        let cells = |mark| self.doubtful.iter().filter(move |(_, own)| *own == mark);
        // 11.955 beside 69 does not have three fixed decimals.
        let alike_have_bare = alike.iter().any(|cell| self.bare.contains(cell));
        let may_group = |mark| {
            cells(mark).any(|(cell, _)| {
                self.bare.contains(cell) || (alike_have_bare && alike.contains(cell))
            })
        };
        let only_commas = cells(b',').count() > 0 && cells(b'.').count() == 0;
        let point = match self.separator {
            _ if has_point => Role::Decimal,
            // Semicolons come from the countries that have decimal commas, and group with points.
            b';' if only_commas && !may_group(b',') => return (Marks::with_decimal(b','), true),
            b';' => Role::Unknown,
            b',' => Role::Decimal,
            _ if may_group(b'.') => Role::Unknown,
            _ => Role::Decimal,
        };
        let comma = Role::Unknown;
        (Marks { point, comma }, false)
    }
}
