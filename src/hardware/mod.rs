//! Verilog, bitstreams and the tools that make them.

mod board;
mod doctor;
mod flash;
mod generate;
mod serve;
mod synth;

use std::ops::RangeInclusive;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Write the core's Verilog, with its C header, SVD and register table
    Generate(generate::Args),
    /// Place and route: a board's bitstream, or the size and clock of the core or a block
    Synth(synth::Args),
    /// Load a bitstream into a board, through openFPGALoader
    Flash(flash::Args),
    /// Simulate the board, with a modelled line, as a SCPI socket
    Serve(serve::Args),
    /// List the outside tools, and say how to get each that is missing
    Doctor(doctor::Args),
}

impl Command {
    pub(crate) fn run(self) -> crate::Result<()> {
        match self {
            Self::Generate(args) => generate::run(args),
            Self::Synth(args) => synth::run(args),
            Self::Flash(args) => flash::run(args),
            Self::Serve(args) => serve::run(args),
            Self::Doctor(args) => doctor::run(args),
        }
    }
}

/// A parser of an option's number, which refuses NaN as well as what is out of range.
fn number_in(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| {
            format!(
                "expected a number from {} to {}",
                range.start(),
                range.end()
            )
        })
    }
}

impl From<quadprobe_testbenches::Error> for crate::Error {
    fn from(error: quadprobe_testbenches::Error) -> Self {
        if error.is_failed_check() {
            Self::check(error)
        } else {
            Self::input(error)
        }
    }
}
