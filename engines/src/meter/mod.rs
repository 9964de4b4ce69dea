//! The engines that work in integers: `fixed`, `rtl` and `soc`, which agree bit for bit.
//!
//! [`settings`] turns the golden model's description of a head into what a board or a [`Meter`] takes.
//!
//! ```
//! use quadprobe_golden::{Geometry, Head, Method, Topology};
//! use quadprobe_engines::meter::{self, Engine, Meter};
//!
//! let head = Head::new(Topology::Switched, Geometry::eighth_wave(0.0, 200.0).unwrap()).unwrap();
//! let mut meter = Meter::new(Engine::Fixed, &meter::settings(&head, Method::Coherent)?);
//! // A matched line: the phase steps by 45° from probe to probe.
//! meter.push(&[10_000.0, 0.0, 7071.0, 7071.0, 0.0, 10_000.0, -7071.0, 7071.0])?;
//! assert!(meter.read()?.gamma.norm() < 1e-4);
//! # Ok::<(), quadprobe_engines::Error>(())
//! ```

mod backend;
mod hosted;
mod quantise;
mod soc;
mod stream;
#[cfg(test)]
mod tests;

pub(crate) use backend::Backend;
pub(crate) use hosted::Core;
pub use quantise::settings;
pub(crate) use soc::Firmware;
pub use soc::solve_cycles;
pub(crate) use stream::counts;
pub use stream::{Engine, Meter};
