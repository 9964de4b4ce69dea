//! Writes readings as they come: a table, JSON Lines, CSV or Touchstone.

mod record;
mod table;
mod writer;

pub(crate) use writer::Format;
pub(super) use writer::Report;
