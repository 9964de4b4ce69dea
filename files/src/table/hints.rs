//! What the setup tells about a table.

use std::collections::HashSet;

use crate::text::{fold, string};
use crate::units::split_unit;

#[derive(Default)]
pub(crate) struct Hints {
    names: HashSet<String>,
    pub(super) decimal: Option<u8>,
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

    /// How many such names are among `cells`.
    pub fn count(&self, cells: &[impl AsRef<[u8]>]) -> usize {
        let stems = cells
            .iter()
            .map(|cell| fold(split_unit(&string(cell.as_ref())).0));
        let known: HashSet<_> = stems.filter(|stem| self.names.contains(stem)).collect();
        known.len()
    }
}
