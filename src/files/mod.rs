//! Reading and writing users' files.

mod binary;
mod capture;
mod column;
mod init;
mod inspect;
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

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Say what is understood of a capture, a setup or a Touchstone file
    Inspect(inspect::Inspect),
    /// Write a commented setup to start from
    Init(init::Init),
}

impl Command {
    pub(crate) fn run(self) -> crate::Result<()> {
        match self {
            Self::Inspect(inspect) => inspect.run(),
            Self::Init(init) => init.run(),
        }
    }
}
