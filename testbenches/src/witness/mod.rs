//! Independent witnesses: other people's simulator, bus models and synthesis, on the same Verilog.
//!
//! All three play one [`script`] of register accesses and frames, and must hear from the core what
//! its model says.

mod cocotb;
mod icarus;
mod netlist;
mod scratch;
mod script;
mod speed;
#[cfg(test)]
mod tests;
mod transcript;

use quadprobe_tools::Result;

use crate::harness::Rtl;

#[cfg(test)]
pub(crate) use netlist::cells;
pub use speed::{Speed, speed};

/// One independent check of a core.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Witness {
    /// Its name on the command line.
    pub name: &'static str,
    /// Says in a line what it saw. A disagreement is a failed check.
    pub run: fn(&Rtl) -> Result<String>,
}

/// Every witness, the quickest first.
pub(crate) const WITNESSES: &[Witness] = &[
    Witness {
        name: "icarus",
        run: icarus::witness,
    },
    Witness {
        name: "cocotb",
        run: cocotb::witness,
    },
    Witness {
        name: "netlist",
        run: netlist::witness,
    },
];
