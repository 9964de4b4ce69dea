//! The regression, proofs and mutation for the Verilog of quadprobe.

mod blocks;
mod budget;
mod formal;
mod harness;
#[doc(hidden)]
pub mod mutation;
#[doc(hidden)]
pub mod suite;
mod system;
#[doc(hidden)]
pub mod witness;

pub use quadprobe_engines::RtlCore;
#[doc(hidden)]
pub use quadprobe_engines::{board, meter as engines};
#[doc(hidden)]
pub use quadprobe_tools::{self as tools, synth, verilator};
pub use quadprobe_tools::{Error, Result};
