//! From a capture to readings: `measure`, and the `simulate` and `calibrate` that serve it.
//!
//! [`rows`] sorts a capture by channel and frequency. [`stream`] keeps a [`series`] for each, whose
//! meter comes from the setup and calibration in [`rig`]. [`report`] writes the readings.

mod advice;
mod batches;
mod bench;
mod board;
mod calibrate;
mod calibration;
mod chopper;
mod engine;
mod frames;
mod load;
mod measurement;
mod output;
mod picture;
mod reading;
mod real;
mod report;
mod rig;
mod rows;
mod run;
mod series;
pub(crate) mod simulate;
mod stream;
mod warnings;

pub(crate) use batches::{Batch, stream_frames, stream_turning_frames};
pub(crate) use board::{board_settings, head_settings, limits};
pub(crate) use calibrate::{Calibrating, calibrate};
pub use engine::Engine;
pub(crate) use load::{Load, parse_gamma};
pub use measurement::{Measurement, Readings};
pub(crate) use output::Destinations;
pub(crate) use reading::Key;
pub use reading::Reading;
pub(crate) use real::core_gain;
pub(crate) use report::Format;
pub(crate) use rig::{head, is_scalar, wavelength_mm};
pub(crate) use simulate::{Level, Receiver, check_flaws};
pub(crate) use warnings::print as print_warnings;
