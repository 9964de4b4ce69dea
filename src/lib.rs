//! An open FPGA reflectometer: from the I/Q samples of probes on a transmission line to the load's
//! reflection coefficient Γ, its VSWR and the incident level.

mod analysis;
#[doc(hidden)]
pub mod cli;
mod commands;
mod error;
mod files;
mod hardware;
#[doc(hidden)]
pub mod instrument;
mod locate;
mod measure;
#[doc(hidden)]
pub mod monitor;
mod plot;
mod protect;
mod stdout;
mod verification;

pub use error::{Error, Result};
pub use files::Setup;
pub use locate::{Location, Reflection, Reflections};
pub use measure::{Engine, Measurement, Reading, Readings};
pub use protect::{Protection, Verdict, Verdicts};
pub use quadprobe_golden::{Cause, Complex64, Flags, Method};
