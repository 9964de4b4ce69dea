//! Simulation, regression, proofs and mutation for the Verilog of quadprobe.

mod blocks;
#[doc(hidden)]
pub mod board;
mod budget;
#[doc(hidden)]
pub mod engines;
mod error;
mod formal;
mod lexer;
#[doc(hidden)]
pub mod mutation;
mod rtl_core;
#[doc(hidden)]
pub mod suite;
#[doc(hidden)]
pub mod synth;
mod system;
#[doc(hidden)]
pub mod tools;
#[doc(hidden)]
pub mod verilator;
#[doc(hidden)]
pub mod witness;

pub use error::{Error, Result};
pub use rtl_core::RtlCore;
