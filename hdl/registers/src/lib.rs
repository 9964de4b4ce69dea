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

#[doc(hidden)]
pub mod flags;
mod map;
mod record;
#[doc(hidden)]
pub mod soc;
mod table;

pub use map::*;
pub use record::{Path, Record};
pub use table::{Access, Field, Register};

/// Word access to one core's registers, by byte address.
pub trait Bus {
    /// Reads the register at `address`.
    fn read(&mut self, address: u32) -> u32;
    /// Writes the register at `address`. A command has taken effect when this returns.
    fn write(&mut self, address: u32, value: u32);
}

/// The contents of the `ID` register: "QPRB".
pub const MAGIC: u32 = 0x5150_5242;
/// The version of the register map, in `CONFIG.VERSION`.
pub const VERSION: u32 = 1;
/// The most channels that a core can have.
pub const MAX_CHANNELS: usize = 64;
/// Low bits of a weighted sum of samples that are rounded away to give a wave.
pub const WAVE_SHIFT: usize = 9;
/// Low bits of a wave that the interlock drops before it squares the wave.
pub const INTERLOCK_SHIFT: usize = 10;
