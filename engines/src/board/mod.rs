//! The soft core's system and the whole board, in Verilator.
//!
//! The firmware and its settings go into the RAM of a running simulator, so one build serves all.

mod ad7606;
mod harness;
mod powered;
mod reply;
mod serial;
mod soc;
#[cfg(test)]
mod tests;

pub use powered::{Board, Line};
pub use soc::Soc;
