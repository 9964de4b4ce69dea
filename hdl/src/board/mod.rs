//! The instrument on a board: the system of [`crate::soc`] between an AD7606 and a UART.

mod adc;
mod clock;
mod sequencer;
mod timing;
mod uart;
mod ulx3s;

pub use clock::CLOCK_MODULE;
pub use timing::Timing;

use crate::VerilogFile;

/// The top module for the ULX3S-85F.
pub const TOP: &str = "quadprobe_ulx3s";

/// Its Verilog, which lacks only `VexRiscv.v` and the contents of the RAM.
pub fn verilog() -> Vec<VerilogFile> {
    crate::soc::with_core(ulx3s::Ulx3s::default())
}
