//! Generating a core: its Verilog, and the files that describe it.

mod bundle;
mod choice;
mod preset;

pub(crate) use bundle::Bundle;
pub(crate) use choice::Choice;
pub(crate) use preset::Preset;
