//! The system around the soft core: a VexRiscv, its RAM, one `quadprobe_core` and the peripherals
//! of [`quadprobe_registers::soc`].

mod bridge;
mod bus;
mod byte_port;
mod processor;
mod ram;
mod system;
mod tap;

pub(crate) use bus::{Beat, Literal};
pub use ram::{RAM_ARRAY, RAM_FILE, RAM_MODULE};
pub(crate) use system::{Schedule, Soc};

use crate::parameters::CoreParameters;
use crate::primitives::Block;
use crate::verilog::{self, VerilogFile};

/// The top module of [`verilog`].
pub const TOP: &str = "quadprobe_soc";

/// The system's Verilog, which lacks only `VexRiscv.v`. Samples and bytes are on parallel ports.
pub fn verilog() -> Vec<VerilogFile> {
    with_core(Soc::default())
}

/// The Verilog of a design that holds a [`Soc`], with the core that has every path.
pub(crate) fn with_core(top: impl Block) -> Vec<VerilogFile> {
    let core = CoreParameters::instrument();
    [core.verilog(), verilog::print(top, 1)].concat()
}
