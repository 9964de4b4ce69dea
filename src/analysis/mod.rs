//! Error budgets, filter design and plots.

mod flaws;
pub(crate) mod plot;

pub(crate) use flaws::FlawArgs;

#[derive(clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self) -> crate::Result<()> {
        match self {}
    }
}
