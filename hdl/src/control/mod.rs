//! Control: the register file behind the AXI4-Lite port, and the interrupt.

pub mod axi_lite;
pub mod boot;
pub mod circuit;
pub mod decoder;
pub mod extra;
pub mod line;
pub mod loader;
pub mod mirror;
pub mod readback;
pub mod settings;

pub use crate::signals::Events;
pub use circuit::Control;
