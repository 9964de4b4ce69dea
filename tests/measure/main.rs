//! `measure`, `simulate` and `calibrate`, through the command.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod bench;
mod calibration;
mod calibration_of_arms;
mod couplers;
mod dark;
mod engines;
mod faults;
mod flags;
mod kits;
mod locate;
mod one_port;
mod output;
mod protect;
mod real_samples;
mod recorded;
mod signals;
mod simulate;
mod simulated_traffic;
mod singular;
mod support;
mod sweeps;
