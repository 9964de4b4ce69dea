//! The interlock: from each frame's waves to a permit pin for its channel, with no firmware.
//!
//! A judge, [`basic`] or [`full`], gives a verdict on each frame, and the [`latch`] acts on it.

pub mod basic;
pub mod blanking;
pub mod causes;
pub mod circuit;
pub mod comparator;
pub mod first_fault;
pub mod full;
pub mod latch;
pub mod limits;
pub mod memory;
pub mod model;
pub mod outside;
pub mod self_check;
pub mod smoother;
pub mod stuck;
pub mod tally;
pub mod timer;

pub use circuit::Interlock;
pub use model::InterlockModel;

/// Clocks from the waves to the pin, with the basic judge.
pub const LATENCY: usize = circuit::latency(false);

/// The first release's name for [`tally`].
pub mod persistence {
    pub use crate::interlock::tally::Tally as Persistence;
}
