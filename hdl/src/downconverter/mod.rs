//! `quadprobe_downconverter`: real samples of two inputs to frames for the core. It is a stream
//! block of its own, which [`circuit`] describes.

mod cells;
pub mod circuit;
mod files;
mod lane;
mod model;
mod registers;
mod scaler;
mod taps;

pub use files::{MODULE, c_header, verilog};
pub use model::Model;
pub use taps::{MAX_SAMPLES, Taps, TapsError};
