//! Verilog, bitstreams and the tools that make them.

pub(crate) mod board;
pub(crate) mod doctor;
pub(crate) mod flash;
pub(crate) mod generate;
pub(crate) mod serve;
pub(crate) mod synth;
