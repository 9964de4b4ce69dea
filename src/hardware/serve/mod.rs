//! A board's RTL and firmware in Verilator, behind a SCPI socket.

mod client;
mod line;
mod scenario;
mod server;
mod switchboard;

pub(crate) use line::Signal;
pub(crate) use scenario::{Scenario, State};
pub(crate) use server::{Options, Server};
