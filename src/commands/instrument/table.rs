//! What an action found, for people or as JSON.

use serde::Serialize;

use crate::error::{Error, Result};
use crate::stdout;

/// A name and its value.
pub(super) type Row = (&'static str, String);

pub(super) fn print<T: Serialize>(found: &T, json: bool, rows: fn(&T) -> Vec<Row>) -> Result<()> {
    if json {
        return stdout::print(&(serde_json::to_string(found).map_err(Error::input)? + "\n"));
    }
    let line = |(name, value): Row| format!("{name:17}{value}\n");
    stdout::print(&rows(found).into_iter().map(line).collect::<String>())
}
