//! What every bench, proof and witness works with: the Verilog under test, and a rig around it.

pub(crate) mod lexer;
mod parallel;
mod prefix;
mod rig;
mod rtl;
mod sources;

pub use parallel::parallel_map;
pub(crate) use quadprobe_engines::rtl_core::{CORE, Checked, Failure};
pub(crate) use rig::{Bench, Rig, any_sample, signed, unsigned};
pub use rtl::Rtl;
pub(crate) use sources::Sources;
