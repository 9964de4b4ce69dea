//! The folder in which a monitor keeps its history and its trips.

mod database;
mod folder;
mod shelf;
mod summary;

pub(crate) use folder::Store;
pub(super) use summary::{Minutes, SPANS, Summary, unix_s};
