//! Finds where on the feeder the reflections are, in a capture of live traffic or in a sweep.

mod location;
mod picture;
mod reflections;

pub use location::Location;
pub(crate) use picture::charts;
pub use reflections::{Reflection, Reflections};
