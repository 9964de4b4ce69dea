//! The register map of `quadprobe_core`, as one `no_std` table.
//!
//! The RTL, the firmware, the C header, the SVD and the manual's table all derive from [`MAP`].
//! Each register is a module that holds its address and its fields:
//!
//! ```
//! use quadprobe_registers::command;
//!
//! let word = command::COMMIT_WEIGHTS.mask() | command::TAG.put(7);
//! assert_eq!((command::ADDRESS, word), (0x01c, 0x0701));
//! ```
#![no_std]

mod bus;
pub mod downconverter;
#[doc(hidden)]
pub mod flags;
#[doc(hidden)]
pub mod head;
mod map;
mod record;
#[doc(hidden)]
pub mod soc;
mod table;

pub use bus::Bus;
pub use map::*;
pub use record::{Path, Record};
pub use table::{Access, Field, Register};
