//! `measure`, `simulate` and `calibrate`, through the command.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod bench;
mod calibration;
mod engines;
mod flags;
mod one_port;
mod output;
mod simulate;
mod singular;
mod support;
mod sweeps;
