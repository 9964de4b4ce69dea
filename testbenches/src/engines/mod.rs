//! The engines that work in integers: `fixed`, `rtl` and `soc`, which agree bit for bit.
//!
//! [`settings`] turns the golden model's description of a head into what a board or a [`Meter`] takes.
//!
//! ```
//! use quadprobe_golden::{Geometry, Head, Method, Topology};
//! use quadprobe_testbenches::engines::{self, Engine, Meter};
//!
//! let head = Head::new(Topology::Switched, Geometry::eighth_wave(0.0, 200.0).unwrap()).unwrap();
//! let mut meter = Meter::new(Engine::Fixed, &engines::settings(&head, Method::Coherent)?);
//! // A matched line: the phase steps by 45° from probe to probe.
//! meter.push(&[10_000.0, 0.0, 7071.0, 7071.0, 0.0, 10_000.0, -7071.0, 7071.0])?;
//! assert!(meter.read()?.gamma.norm() < 1e-4);
//! # Ok::<(), quadprobe_testbenches::Error>(())
//! ```

mod hosted;
mod meter;
mod quantise;
mod soc;
#[cfg(test)]
mod tests;

use quadprobe_fw::{Reading, Settings};
use quadprobe_hdl::Iq;
use quadprobe_registers::Path;

pub use meter::Meter;
pub use quantise::settings;
pub use soc::solve_cycles;

use crate::Result;

/// What runs the front end and the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The core's bit-accurate model, and the solver on the host.
    Fixed,
    /// The generated Verilog in Verilator, and the solver on the host.
    Rtl,
    /// The generated Verilog and the firmware image, in Verilator.
    Soc,
}

/// A core that has been loaded with settings, and its solver.
trait Backend: Send {
    /// Sets the length of the open window.
    fn set_window(&mut self, frames: u32) -> Result<()>;
    /// Takes whole frames.
    fn push(&mut self, samples: &[Iq]) -> Result<()>;
    /// The reading of the window that the last frame closed.
    fn read(&mut self) -> Result<Reading>;
}

/// Clocks from a frame to the next, at the fastest that no frame is skipped.
fn frame_clocks(settings: &Settings) -> u64 {
    if is_filtered(settings) { 64 } else { 4 }
}

fn is_filtered(settings: &Settings) -> bool {
    settings.method.paths().contains(&Path::Spectrometric)
}
