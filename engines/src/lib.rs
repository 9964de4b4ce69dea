//! The engines of quadprobe, from the bit-accurate models to the simulated board.
//!
//! All but [`RtlCore`] is shared between quadprobe's own crates only, and may change.

#[doc(hidden)]
pub mod board;
#[doc(hidden)]
pub mod downconverter;
#[doc(hidden)]
pub mod meter;
#[doc(hidden)]
pub mod protect;
#[doc(hidden)]
pub mod rtl_core;

pub use quadprobe_tools::{Error, Result};
pub use rtl_core::RtlCore;
