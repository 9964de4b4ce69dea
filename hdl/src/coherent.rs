//! Names that the first release gave to parts of [`linear`](crate::linear).

pub use crate::linear::LinearPaths as CoherentPath;

/// The trip latency of the basic interlock.
pub const TRIP_LATENCY: usize = crate::linear::trip_latency(false);
