//! The few parts that every circuit is built from, and rust-hdl's prelude.
//!
//! Circuits are printed, never run in rust-hdl's simulator, whose results differ from its own
//! Verilog. So the primitives describe hardware only, and have nothing to do in `update`.

mod below;
mod channels;
mod counter;
mod delay;
mod fifo;
mod gather;
mod kernel;
mod multiplier;
mod optional;
mod parameter;
mod ram;
mod register;
mod replica;

pub use below::Below;
pub use channels::{Channel, Channels, channel_mask};
pub use counter::Counter;
pub use delay::{Delay, Strobe};
pub use fifo::Fifo;
pub use gather::Gather;
pub(crate) use kernel::comment;
pub use kernel::{Offset, bits_flag, bits_word, constant};
pub use multiplier::Multiplier;
pub use optional::optional;
pub use parameter::Parameter;
pub use ram::Ram;
pub(crate) use register::REGISTER;
pub use register::{Reg, ResetReg};
pub use replica::Replica;
pub use rust_hdl_core::prelude::*;
