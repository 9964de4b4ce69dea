//! A calibration that has been made: its file, and its terms for a channel and a frequency.

mod stored;
mod terms;

pub(super) use stored::{Point, Stored};
pub(super) use terms::{CONDITION_WARNING, Calibration};
