//! The physics and the measurement methods of quadprobe, in `f64`.
//!
//! Time goes as e^{+jωt}. A probe at distance `l` from the load plane sees
//! z(l) = a·e^{jβl} + b·e^{−jβl}, and the load's reflection coefficient is Γ = b/a. Samples are
//! I + jQ in counts of a 16-bit ADC.
//!
//! A [`Head`] describes four fixed probes. A [`Meter`] turns its frames into an [`Estimate`], and
//! [`Diagnostics`] says how far to trust that. A [`Simulator`] makes frames, with the [`Flaws`] of
//! real hardware. The crate shares no arithmetic with the RTL or the firmware, which are checked
//! against it.
//!
//! ```
//! use quadprobe_golden::{Complex64, Flaws, Geometry, Head, Meter, Method, Simulator, Topology};
//!
//! let geometry = Geometry::new([30.0, 55.0, 80.0, 105.0], 200.0)?;
//! let head = Head::new(Topology::Switched, geometry)?;
//! let load = Complex64::from_polar(1.0 / 3.0, 1.9);
//! let frames = Simulator::new(Flaws::default(), 0).frames(&head, 12_000.0.into(), load, 16);
//!
//! let mut meter = Meter::new(&head, Method::Coherent)?;
//! meter.push(&frames);
//! let estimate = meter.read().expect("frames were pushed");
//! assert!((estimate.vswr().unwrap() - 2.0).abs() < 1e-9);
//! # Ok::<(), quadprobe_golden::Error>(())
//! ```

pub mod bench;
pub mod calibration;
mod diagnostics;
mod downconverter;
mod estimate;
mod flaws;
mod geometry;
mod head;
mod line;
mod meter;
mod method;
mod moments;
mod noise;
mod resonator;
mod simulator;
mod solve;
mod spectrometer;
#[doc(hidden)]
pub mod thesis;

pub use diagnostics::{Diagnosis, Diagnostics};
pub use downconverter::{Downconverter, IfFrame, IfFramer};
pub use estimate::{Estimate, Flags};
pub use flaws::{Demodulator, Flaws, ProbeLoading};
pub use geometry::Geometry;
pub use head::{Head, Response};
pub use line::Line;
pub use meter::Meter;
pub use method::{Detector, Method, Topology};
pub use noise::{cramer_rao_bound, noise_error};
pub use num_complex::Complex64;
pub use resonator::Resonator;
pub use simulator::Simulator;

/// Why a description or a measurement was refused. Its text is one line that names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// The result of an operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

/// Refuses a `value` that is not a finite number above zero.
pub(crate) fn positive(name: &str, value: f64) -> Result<f64> {
    if value.is_finite() && value > 0.0 {
        Ok(value)
    } else {
        Err(Error::new(format!("{name} must be above 0, not {value}")))
    }
}
