//! From a capture to readings: `measure`, and the `simulate` and `calibrate` that serve it.
//!
//! [`rows`] sorts a capture by channel and frequency. [`stream`] keeps a [`series`] for each, whose
//! meter comes from the setup and calibration in [`rig`]. [`report`] writes the readings.

mod bench;
mod calibrate;
mod calibration;
mod chopper;
pub(crate) mod command;
mod frames;
mod load;
mod measurement;
mod picture;
mod reading;
mod report;
mod rig;
mod rows;
mod series;
pub(crate) mod simulate;
mod stream;
mod warnings;

pub(crate) use calibrate::calibrate;
pub(crate) use command::method_parser;
pub use frames::Engine;
pub(crate) use load::{Load, parse_gamma};
pub use measurement::{Measurement, Readings};
pub use reading::Reading;
pub(crate) use rig::{board_settings, head, is_scalar, wavelength_mm};
pub(crate) use simulate::{Level, check_flaws};
pub(crate) use warnings::print as print_warnings;
