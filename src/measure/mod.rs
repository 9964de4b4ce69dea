//! From a capture to readings.

#[derive(clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self) -> crate::Result<()> {
        match self {}
    }
}
