//! All that `synth`, `flash` and `serve` know of a board.

use super::part::Part;
use crate::peripherals::timing::Timing;
use crate::verilog::VerilogFile;

/// One board.
#[derive(Debug)]
pub struct Description {
    /// Its name on the command line.
    pub name: &'static str,
    /// What it is made of, in a line.
    pub summary: &'static str,
    /// The FPGA.
    pub part: Part,
    /// The text of the LPF file, which places each port of the top module.
    pub pins: &'static str,
    /// The port of the crystal.
    pub crystal: &'static str,
    /// The clock that the PLL makes of the crystal, and its dividers.
    pub timing: Timing,
    /// The top module.
    pub top: &'static str,
    /// The Verilog, which lacks only `VexRiscv.v` and the contents of the RAM.
    pub verilog: fn() -> Vec<VerilogFile>,
    /// How a bitstream gets into it.
    pub loader: Loader,
}

/// What openFPGALoader needs to know of a board.
#[derive(Debug)]
pub struct Loader {
    /// openFPGALoader's name for the board.
    pub name: &'static str,
    /// The label of the connector that the cable goes to.
    pub connector: &'static str,
    /// The size of the flash memory.
    pub flash_bytes: u32,
    /// How much of it, from address 0, a bootloader protects; 0 if the board has none.
    pub bootloader_bytes: u32,
}
