//! `quadprobe_core` in Verilator: clock by clock at its ports, and with the interface of its model.

mod driver;
mod failure;
mod pacer;
mod pins;
mod simulated;

pub use driver::{Driver, OKAY, SLVERR, Waits};
pub use failure::{Checked, Failure};
pub use pacer::{Pacer, RESULT_CLOCKS};
pub use pins::Pins;
pub use simulated::{CORE, RtlCore, beats};
