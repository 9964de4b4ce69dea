//! Reading and writing users' files.

#[derive(clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self) -> crate::Result<()> {
        match self {}
    }
}
