//! Error budgets, filter design and plots.

mod budget;
mod filter;
mod flaws;
pub(crate) mod plot;
mod table;
mod thesis;

pub(crate) use flaws::{FlawArgs, check_flaws};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Predict each method's error in |Γ| and in angle from the flaws of a head
    Budget(Box<budget::Arguments>),
    /// Design the resonators of the spectrometric method
    Filter(filter::Arguments),
    /// Print the figures of Zebek's thesis beside the ones computed here
    Thesis(thesis::Arguments),
}

impl Command {
    pub(crate) fn run(self) -> crate::Result<()> {
        match self {
            Self::Budget(arguments) => arguments.run(),
            Self::Filter(arguments) => arguments.run(),
            Self::Thesis(arguments) => arguments.run(),
        }
    }
}
