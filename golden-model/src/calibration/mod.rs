//! Calibration from known standards: of a linear head, and of any one-port reading.

mod error;
mod head;
mod interpolate;
mod signature;
mod standard;
mod three_term;

pub use error::CalibrationError;
pub use head::{HeadFit, fit_head};
pub use three_term::{ThreeTerm, ThreeTermFit, fit_three_term};
#[doc(hidden)]
pub use {
    head::fit_linear,
    signature::{Pattern, Signature},
    standard::{Offset, Standard, Termination},
};

#[cfg(test)]
mod tests;
