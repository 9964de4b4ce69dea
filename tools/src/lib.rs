//! Outside programs for quadprobe: their cache, Verilator, Yosys and nextpnr.
//!
//! All but the error type is shared between quadprobe's own crates only, and may change.

mod cache;
mod error;
mod files;
mod process;
mod program;
mod progress;
mod python;
mod soft_core;
#[doc(hidden)]
pub mod synth;
#[doc(hidden)]
pub mod verilator;

pub use error::{Error, Result};
#[doc(hidden)]
pub use {
    cache::{CACHE_VARIABLE, cache_folder, cached, sha256},
    files::{scratch, write},
    process::run,
    program::Tool,
    progress::spinner,
    python::Packages,
    soft_core::{vexriscv, with_processor},
};
