//! Touchstone files: one port of version 1 or 2 is read, and a one-port of version 1 is written.
//!
//! `parser` sorts the lines, `network` cuts their numbers into points, and `sweep` is the result.

mod network;
mod options;
mod parser;
mod sweep;

pub use sweep::Touchstone;
