//! The streaming 16-point DFT, and its adders and multipliers.

mod butterfly;
mod transform;
mod twiddle;

pub use transform::{BINS, Dft16, bin, latency};
pub use twiddle::COSINES;
