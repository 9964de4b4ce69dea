//! The no_std fixed-point solver and SCPI instrument of quadprobe.
#![no_std]

mod encoding;
#[doc(hidden)]
pub mod image;
mod settings;
#[doc(hidden)]
pub mod soc;

pub use settings::{Filters, Method, Settings, SettingsError, Topology};
