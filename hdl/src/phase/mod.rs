//! The phase path, and the CORDIC that gives it each sample's angle.

pub mod cordic;
mod path;

pub use path::{LATENCY, PhasePath, values};
