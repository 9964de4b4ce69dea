//! Writes the capture that a modelled line gives.

mod flaws;
pub(crate) mod grid;
mod level;
mod line;
mod simulation;

pub(crate) use flaws::check_flaws;
pub(crate) use level::Level;
pub(crate) use simulation::Simulation;
