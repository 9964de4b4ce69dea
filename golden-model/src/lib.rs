//! The physics and the measurement methods of quadprobe, in `f64`.
//!
//! Time goes as e^{+jωt}. A probe at distance `l` from the load plane sees
//! z(l) = a·e^{jβl} + b·e^{−jβl}, and the load's reflection coefficient is Γ = b/a. Samples are
//! I + jQ in counts of a 16-bit ADC.
//!
//! A [`Topology`] is a kind of hardware, and a [`Head`] is one sensor of that kind: four fixed
//! probes, or the two arms of a coupler. A [`Meter`] turns its frames into an [`Estimate`], and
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
mod error;
mod estimate;
mod flags;
mod flaws;
mod geometry;
mod head;
#[doc(hidden)]
pub mod interlock;
mod line;
#[doc(hidden)]
pub mod locate;
mod meter;
mod method;
mod moments;
mod names;
mod noise;
mod resonator;
mod response;
mod simulator;
mod solve;
mod spectrometer;
#[doc(hidden)]
pub mod thesis;
mod topology;
#[doc(hidden)]
pub mod traffic;
mod waves;

pub use diagnostics::{Diagnosis, Diagnostics, Suspect, WorstFrame};
pub use downconverter::{Downconverter, IfFrame, IfFramer};
pub use error::{Error, Result};
pub use estimate::{Estimate, Powers};
pub use flags::Flags;
pub use flaws::{CouplerErrors, Demodulator, Flaws, ProbeLoading};
pub use geometry::Geometry;
pub use head::Head;
pub use interlock::Cause;
pub use line::Line;
pub use meter::Meter;
pub use method::{Detector, Method};
#[doc(hidden)]
pub use noise::moments_bias;
pub use noise::{cramer_rao_bound, noise_error};
pub use num_complex::Complex64;
pub use resonator::Resonator;
pub use response::Response;
pub use simulator::Simulator;
pub use topology::{Sensor, Spec, Topology};
