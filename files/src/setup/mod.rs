//! The setup: a TOML file that describes the hardware and how its captures are written.

mod description;
mod file;
mod interlock;
mod keys;
mod mapping;
mod sampling;

pub(crate) use description::{
    CHOPPER_COLUMNS, FULL_SCALE_COUNTS, LOWEST_LIKELY_HZ, RUN_COLUMNS, fits_wavelength, is_sample,
};
pub use description::{Setup, column_names};
pub use interlock::Interlock;
pub(crate) use mapping::Mapping;
pub use sampling::Sampling;
