//! The bench methods: sliding probes, lines of diodes and a chopped source.
//!
//! Samples may be in any unit, since Γ is a ratio. Positions are distances from the load plane
//! toward the source.
//!
//! ```
//! use quadprobe_golden::bench::Sweep;
//! use quadprobe_golden::{Complex64, Detector, Flaws, Method, Simulator};
//!
//! let mut line = Simulator::new(Flaws::default(), 0);
//! let load = Complex64::from_polar(0.2, 1.0);
//! let mut detect = |l| line.scalar(&[l], 48.0, Detector::SquareLaw, 1.0.into(), load)[0];
//! let points = (30..80).map(f64::from).map(|l| (l, detect(l))).collect();
//!
//! let solution = Sweep::scalar(points, Detector::SquareLaw)?.measure(Method::Fit, None, None)?;
//! assert!((solution.wavelength_mm - 48.0).abs() < 1e-6);
//! assert!((solution.estimate.gamma - load).norm() < 1e-6);
//! # Ok::<(), quadprobe_golden::Error>(())
//! ```

mod chopper;
mod diodes;
pub(crate) mod extremes;
mod fit;
mod fold;
mod least_squares;
mod sweep;
mod wavelength;

pub use chopper::chopped;
pub use diodes::Diodes;
#[doc(hidden)]
pub use fit::Signal;
pub use sweep::{Solution, Sweep};
