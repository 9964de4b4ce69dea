//! `measure`, `simulate` and `calibrate`, through the command.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod bench;
mod calibration;
mod couplers;
mod engines;
mod faults;
mod flags;
mod one_port;
mod output;
mod real_samples;
mod recorded;
mod signals;
mod simulate;
mod singular;
mod support;
mod sweeps;
