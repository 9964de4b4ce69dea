//! How far to trust a reading: its standard uncertainty, and whether the frames fit the line.
//!
//! [`stream`] gathers a [`window`] of frames, and [`linear`], [`phaseless`] or [`dual`] gives the
//! [`verdict`] on it. They ask [`signal`] what the source did, [`motion`] what the load did, and
//! [`faults`] what is wrong with the head.

mod dual;
mod faults;
mod linear;
mod motion;
mod phaseless;
mod roughness;
mod signal;
mod stream;
pub(crate) mod verdict;
mod window;

pub use stream::Diagnostics;
pub use verdict::{Diagnosis, Suspect, WorstFrame};
