//! The circuits of quadprobe in rust-hdl, each beside its bit-accurate model.
//!
//! [`CoreParameters`] generates the Verilog of `quadprobe_core`, and [`CoreModel`] predicts what
//! that Verilog does, bit for bit:
//!
//! ```
//! use quadprobe_hdl::{CoreModel, CoreParameters, Iq};
//! use quadprobe_registers::{Bus, Path, command, weight};
//!
//! let parameters = CoreParameters::new(&[Path::Coherent], 1)?;
//! assert!(parameters.verilog().iter().any(|file| file.name == "quadprobe_core.v"));
//!
//! let mut core = CoreModel::new(parameters);
//! core.write(weight::REGISTER.element(0), 512); // Re a = I0
//! core.write(command::ADDRESS, command::COMMIT_WEIGHTS.mask());
//! core.push_frame(0, &[Iq::new(1000, 0); 4]);
//! assert_eq!(core.take_result().unwrap().values, [1000, 0, 0, 0]);
//! # Ok::<(), quadprobe_hdl::ParameterError>(())
//! ```
//!
//! The blocks are public only for the testbenches: they are hidden here, and may change.

mod generate;
mod model;
mod names;
mod parameters;
mod peripherals;

#[doc(hidden)]
pub mod accumulator;
#[doc(hidden)]
pub mod averager;
#[doc(hidden)]
pub mod axi;
#[doc(hidden)]
pub mod board;
#[doc(hidden)]
pub mod boards;
#[doc(hidden)]
pub mod circuit;
#[doc(hidden)]
pub mod coherent;
#[doc(hidden)]
pub mod control;
#[doc(hidden)]
pub mod description;
#[doc(hidden)]
pub mod downconverter;
#[doc(hidden)]
pub mod dual;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod intake;
#[doc(hidden)]
pub mod interlock;
#[doc(hidden)]
pub mod lag;
#[doc(hidden)]
pub mod linear;
#[doc(hidden)]
pub mod matrix;
#[doc(hidden)]
pub mod moments;
#[doc(hidden)]
pub mod packer;
#[doc(hidden)]
pub mod phase;
#[doc(hidden)]
pub mod power;
#[doc(hidden)]
pub mod primitives;
#[doc(hidden)]
pub mod repeats;
#[doc(hidden)]
pub mod results;
#[doc(hidden)]
pub mod signals;
#[doc(hidden)]
pub mod soc;
#[doc(hidden)]
pub mod spectrometric;
#[doc(hidden)]
pub mod squarer;
#[doc(hidden)]
pub mod trace;
#[doc(hidden)]
pub mod verilog;

pub use formats::Iq;
pub use model::{Beat, CoreModel};
pub use parameters::{CoreParameters, Feature, ParameterError};
pub use verilog::{Prefix, PrefixError, VerilogFile};
