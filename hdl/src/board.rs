//! The default board, under the names that it had when it was the only one.

use crate::boards::DEFAULT;
pub use crate::boards::{CLOCK_MODULE, Timing};
use crate::verilog::VerilogFile;

/// Its top module.
pub const TOP: &str = DEFAULT.top;

/// Its Verilog, which lacks only `VexRiscv.v` and the contents of the RAM.
pub fn verilog() -> Vec<VerilogFile> {
    (DEFAULT.verilog)()
}
