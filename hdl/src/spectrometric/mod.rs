//! The spectrometric path, and the blocks that it is made of.

pub mod bin4;
pub mod deinterleaver;
pub mod dft16;
mod filters;
pub mod formats;
mod model;
mod path;
pub mod pulse_train;
pub mod queue;
pub mod resonator;
mod wide_multiplier;

pub use filters::Filters;
pub use model::SpectrometricModel;
pub use path::{CHANNEL_CLOCKS, FRAME_CLOCKS, LATENCY, SpectrometricPath};
