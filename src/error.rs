//! The one error type.

pub use quadprobe_files::{Error, Result};
