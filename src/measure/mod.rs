//! From a capture to readings: `measure`, and the `simulate` and `calibrate` that serve it.
//!
//! [`rows`] sorts a capture by channel and frequency. [`stream`] keeps a [`series`] for each, whose
//! meter comes from the setup and calibration in [`rig`]. [`report`] writes the readings.

mod bench;
mod calibration;
mod chopper;
mod command;
mod frames;
mod load;
mod measurement;
mod picture;
mod reading;
mod report;
mod rig;
mod rows;
mod series;
mod simulate;
mod stream;
mod warnings;

pub(crate) use calibration::calibrate;
pub(crate) use command::method_parser;
pub use frames::Engine;
pub(crate) use load::{Load, parse_gamma};
pub use measurement::{Measurement, Readings};
pub use reading::Reading;
pub(crate) use rig::{board_settings, head, is_scalar, wavelength_mm};
pub(crate) use simulate::Level;
pub(crate) use warnings::print as print_warnings;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Measure Γ, VSWR and level from a capture, or correct a raw Touchstone sweep
    Measure(command::Arguments),
    /// Write the capture that a modelled line gives for a known load
    Simulate(Box<simulate::Arguments>),
    /// Make a calibration from captures or raw sweeps of three or more standards
    Calibrate(calibration::Arguments),
}

impl Command {
    pub(crate) fn run(self) -> crate::Result<()> {
        match self {
            Self::Measure(arguments) => arguments.run(),
            Self::Simulate(arguments) => arguments.run(),
            Self::Calibrate(arguments) => arguments.run(),
        }
    }
}
