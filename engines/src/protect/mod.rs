//! The interlock of the integer engines, armed before the first frame of a recording.

mod cores;
mod guard;

pub use guard::{Guard, Trip};
