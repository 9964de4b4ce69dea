//! The CSV log: a row for each reading.

mod file;
mod reader;
mod row;
mod writer;

pub(super) use reader::read;
pub(super) use row::Entry;
pub(crate) use writer::Log;
