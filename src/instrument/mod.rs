//! Talking to a board, real or simulated.

#[derive(clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self) -> crate::Result<()> {
        match self {}
    }
}
