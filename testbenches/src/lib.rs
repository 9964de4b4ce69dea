//! Simulation, regression, proofs and mutation for the Verilog of quadprobe.

#[doc(hidden)]
pub mod board;
#[doc(hidden)]
pub mod engines;
mod error;
#[doc(hidden)]
pub mod formal;
#[doc(hidden)]
pub mod synth;
#[doc(hidden)]
pub mod tools;
#[doc(hidden)]
pub mod verilator;
#[doc(hidden)]
pub mod witness;

pub use error::{Error, Result};
