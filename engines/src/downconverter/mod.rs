//! The down-converter in front of an integer engine: its model for `fixed`, and its Verilog in
//! Verilator for `rtl` and `soc`. The two agree bit for bit.

mod simulated;
mod stage;
#[cfg(test)]
mod tests;

pub use simulated::Simulated;
pub use stage::{Gain, Stage, taps};
