//! Writes the capture that a modelled line gives.

mod flaws;
pub(crate) mod grid;
mod level;
mod line;
mod simulation;
mod table;

pub(crate) use flaws::{Receiver, check_flaws};
pub(crate) use level::Level;
pub(crate) use simulation::Simulation;
