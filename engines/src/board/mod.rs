//! The soft core's system and the whole board, in Verilator.
//!
//! The firmware and its settings go into the RAM of a running simulator, so one build serves all.

mod ad7606;
mod harness;
mod serial;
mod soc;
#[cfg(test)]
mod tests;
mod ulx3s;

pub use soc::Soc;
pub use ulx3s::{Board, Line};
