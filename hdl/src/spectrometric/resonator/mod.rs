//! The resonator: its circuit, whose header gives the equation, and its model.

mod circuit;
mod model;

pub use circuit::{LANES, LATENCY, Resonator};
pub use model::{Coefficients, MAX, MIN, ResonatorModel};
