//! Reading and writing users' files.

mod binary;
mod capture;
mod column;
pub(crate) mod init;
pub(crate) mod inspect;
mod number;
mod output;
mod setup;
mod source;
mod table;
mod text;
mod toml_file;
mod touchstone;

pub(crate) use capture::Capture;
pub(crate) use output::{Output, refuse_overwrite, write_file};
pub use setup::Setup;
pub(crate) use setup::column_names;
pub(crate) use text::read_text;
pub(crate) use toml_file::read_toml;
pub(crate) use touchstone::Touchstone;
