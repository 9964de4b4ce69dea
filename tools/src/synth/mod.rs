//! Synthesis, placement and routing for the Lattice ECP5, with Yosys and nextpnr.
//!
//! The tools are deterministic, so the cache keeps each run under a hash of all that went into it.

mod bitstream;
mod block_ram;
mod flow;
mod placer;
mod report;

pub use flow::{Job, Routed};
pub use placer::Placer;
pub use quadprobe_hdl::boards::Part;
pub use report::{Report, Step};
