//! A calibration that has been made: its file, and its terms for a channel and a frequency.

mod point;
mod rounding;
mod stored;
mod terms;

pub(super) use point::Point;
pub(super) use rounding::{at_rounded, is_rounding};
pub(super) use stored::Stored;
pub(super) use terms::{CONDITION_WARNING, Calibration};
