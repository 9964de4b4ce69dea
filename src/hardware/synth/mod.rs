//! Placing and routing: a board's bitstream, or the size and clock of a design without pins.

mod bitstream;
mod design;
mod summary;

pub(crate) use bitstream::Bitstream;
pub(crate) use design::{measure, read_folder};
pub(crate) use summary::Summary;
