//! The SCPI instrument: all of the firmware but its start-up, over a bus that a host can fake.
//!
//! There are no interrupts. [`Instrument::poll`] looks after the core and runs at most one line, and
//! a command that waits keeps looking after the core. Each file of commands has its own table.

mod board;
mod common;
mod device;
mod frames;
mod inputs;
mod interlock;
mod interpreter;
mod items;
mod knobs;
mod measure;
mod reply;
mod sense;
mod setup;
mod system;
mod watch;

pub use interpreter::Instrument;
