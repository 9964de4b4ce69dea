//! What a real transmitter sends, and what comes back from its feeder. Time is counted in frames.

mod feeder;
mod source;
mod waves;

pub use feeder::{Echo, Feeder};
pub use source::{Modulation, Source};
pub use waves::Traffic;
