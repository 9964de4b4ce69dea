//! What the simulators of the soft core share.

use quadprobe_hdl::VerilogFile;
use quadprobe_hdl::soc::{RAM_ARRAY, RAM_MODULE};
use quadprobe_tools::verilator::{Design, Instance, Simulator, preparing};
use quadprobe_tools::{self as tools, Result};

pub(super) fn design(top: &str, verilog: Vec<VerilogFile>) -> Result<Design> {
    // This also reports a missing Verilator ahead of any download.
    let files = preparing(|| tools::with_processor(verilog))??;
    let design = Design::new(top).files(files);
    Ok(design.memory(RAM_MODULE, RAM_ARRAY))
}

pub(super) fn loaded(
    simulator: &Simulator,
    ram_words: impl IntoIterator<Item = u32>,
) -> Result<Instance> {
    let mut instance = simulator.instance();
    let image: Vec<_> = ram_words.into_iter().flat_map(u32::to_le_bytes).collect();
    instance.load_memory(RAM_ARRAY, &image)?;
    Ok(instance)
}

/// Declares a struct with a [`Port`](quadprobe_tools::verilator::Port) for each name.
macro_rules! pins {
    ($($name:ident),* $(,)?) => {
        struct Pins {
            $($name: quadprobe_tools::verilator::Port,)*
        }

        impl Pins {
            fn of(simulator: &quadprobe_tools::verilator::Simulator) -> quadprobe_tools::Result<Self> {
                let [$($name),*] = simulator.ports([$(stringify!($name)),*])?;
                Ok(Self { $($name),* })
            }
        }
    };
}
pub(super) use pins;
