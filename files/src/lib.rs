//! Reads and writes the files of quadprobe's users: setups, captures and Touchstone sweeps.
//!
//! A file's format is told from its first bytes and its name. A capture in any format becomes a
//! stream of rows in the counts of a 16-bit ADC. What cannot be read for certain is an [`Error`]
//! that names the file, the line and the cause; what had to be assumed is a warning.
//!
//! Use [`Setup`] and [`Error`] through the crate `quadprobe`. The hidden items serve that crate
//! alone, and may change.

mod array;
mod binary;
mod capture;
mod column;
mod error;
mod init;
mod inspect;
mod kit;
mod number;
mod output;
mod saver;
mod scratch;
mod setup;
mod source;
mod table;
mod text;
mod toml_file;
mod touchstone;
mod units;
mod word;
mod workbook;

pub use error::{Error, Result};
pub use setup::{Interlock, Sampling, Setup};
#[doc(hidden)]
pub use {
    capture::{Block, Capture},
    init::template,
    inspect::{Report, inspect},
    kit::Kit,
    output::{Output, refuse_overwrite, write_file},
    saver::SaverSweeps,
    setup::column_names,
    text::read_text,
    toml_file::{parse_toml, read_toml},
    touchstone::Touchstone,
};
