//! Results as aligned text or as JSON Lines.

use crate::error::{Error, Result};
use crate::stdout;

/// Lines up rows of cells: the first `labels` columns to the left, and the rest to the right.
pub(crate) fn aligned(rows: &[Vec<String>], labels: usize) -> String {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell| cell.chars().count()).fold(0, usize::max)
    };
    let padded = |(column, cell): (usize, &String)| match width(column) {
        width if column < labels => format!("{cell:<width$}"),
        width => format!("{cell:>width$}"),
    };
    let line = |row: &Vec<String>| {
        let cells: Vec<_> = row.iter().enumerate().map(padded).collect();
        format!("{}\n", cells.join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

pub(crate) fn print_json(records: impl IntoIterator<Item = impl serde::Serialize>) -> Result<()> {
    let line = |record| serde_json::to_string(&record).map(|line| line + "\n");
    let text: serde_json::Result<String> = records.into_iter().map(line).collect();
    stdout::print(&text.map_err(Error::input)?)
}
