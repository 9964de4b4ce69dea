//! The monitor and the host commands, run as a user runs them.
//!
//! Faults come from a stand-in that can misbehave; all else talks to `quadprobe serve`.

#[path = "../common/mod.rs"]
mod common;

mod alerts;
mod browser;
mod faults;
mod host;
mod log;
mod page;
mod process;
mod replay;
mod served;
mod server;
mod stand_in;
mod store;
mod transmitter;
