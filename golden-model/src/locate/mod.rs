//! Where on a feeder the reflections are.
//!
//! A reflection of size g at distance d adds g·e^{−j2πkd} to Γ, where k = 2f/v counts the cycles
//! that a metre adds to the round trip. [`Spectra`] finds Γ across the band that live traffic
//! occupies, a sweep gives it directly, and either is a [`Band`]. [`find`] fits reflections to it.

mod band;
mod search;
mod spectra;

pub use band::Band;
pub use search::{Findings, Reflection, find};
pub use spectra::Spectra;
