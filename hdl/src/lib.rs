//! The circuits of quadprobe in rust-hdl, each beside its bit-accurate model.

#[doc(hidden)]
pub mod accumulator;
#[doc(hidden)]
pub mod board;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod packer;
#[doc(hidden)]
pub mod phase;
#[doc(hidden)]
pub mod power;
#[doc(hidden)]
pub mod primitives;
#[doc(hidden)]
pub mod signals;
#[doc(hidden)]
pub mod soc;
#[doc(hidden)]
pub mod spectrometric;
#[doc(hidden)]
pub mod verilog;

pub use formats::Iq;
pub use verilog::VerilogFile;
