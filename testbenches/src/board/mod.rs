//! The soft core's system and the whole board, in Verilator.
//!
//! The firmware and its settings go into the RAM of a running simulator, so one build serves all.

mod ad7606;
mod serial;
mod soc;
#[cfg(test)]
mod tests;
mod ulx3s;

use quadprobe_hdl::VerilogFile;
use quadprobe_hdl::soc::{RAM_ARRAY, RAM_MODULE};

pub use soc::Soc;
pub use ulx3s::{Board, Line};

use crate::verilator::{Design, Instance, Simulator};
use crate::{Result, tools};

/// `verilog` and the processor that it instantiates, as names and texts.
pub(crate) fn with_processor(verilog: Vec<VerilogFile>) -> Result<Vec<(String, String)>> {
    let mut files = vec![("VexRiscv.v".to_owned(), tools::vexriscv()?)];
    files.extend(verilog.into_iter().map(|file| (file.name, file.text)));
    Ok(files)
}

fn design(top: &str, verilog: Vec<VerilogFile>) -> Result<Design> {
    // A missing Verilator is reported ahead of any download.
    tools::Tool::VERILATOR.path()?;
    let design = Design::new(top).files(with_processor(verilog)?);
    Ok(design.memory(RAM_MODULE, RAM_ARRAY))
}

fn loaded(simulator: &Simulator, ram_words: impl IntoIterator<Item = u32>) -> Result<Instance> {
    let mut instance = simulator.instance();
    let image: Vec<_> = ram_words.into_iter().flat_map(u32::to_le_bytes).collect();
    instance.load_memory(RAM_ARRAY, &image)?;
    Ok(instance)
}

/// Removes the first whole line from `bytes`, and returns it without its line feed.
fn take_line(bytes: &mut Vec<u8>) -> Option<String> {
    let length = bytes.iter().position(|&byte| byte == b'\n')?;
    let line = String::from_utf8_lossy(&bytes[..length]).into_owned();
    bytes.drain(..=length);
    Some(line)
}

/// Declares a struct with a [`Port`](crate::verilator::Port) for each name.
macro_rules! pins {
    ($($name:ident),* $(,)?) => {
        struct Pins {
            $($name: $crate::verilator::Port,)*
        }

        impl Pins {
            fn of(simulator: &$crate::verilator::Simulator) -> $crate::Result<Self> {
                let [$($name),*] = simulator.ports([$(stringify!($name)),*])?;
                Ok(Self { $($name),* })
            }
        }
    };
}
use pins;
