//! The few parts that every circuit is built from, and rust-hdl's prelude.
//!
//! Circuits are printed, never run in rust-hdl's simulator, whose results differ from its own
//! Verilog. So the primitives describe hardware only, and have nothing to do in `update`.

mod channels;
mod counter;
mod delay;
mod fifo;
mod multiplier;
mod ram;
mod register;

pub use channels::{Channel, Channels};
pub use counter::Counter;
pub use delay::{Delay, Strobe};
pub use fifo::Fifo;
pub use multiplier::Multiplier;
pub use ram::Ram;
pub use register::{Reg, ResetReg};
pub use rust_hdl_core::prelude::*;

/// Opens a kernel with its module's name and description.
macro_rules! comment {
    ($title:literal) => {};
}
pub(crate) use comment;

/// A bit offset or a shift's distance that a block fixes when it is built.
pub type Offset = Constant<Bits<8>>;

/// The constant `value`, which must fit `N` bits.
pub fn constant<const N: usize>(value: usize) -> Constant<Bits<N>> {
    Constant::new(value.to_bits())
}
