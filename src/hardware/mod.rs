//! Verilog, bitstreams and the tools that make them.

mod doctor;
mod generate;
mod synth;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Write the core's Verilog, with its C header, SVD and register table
    Generate(generate::Args),
    /// Place and route: a board's bitstream, or the size and clock of the core or a block
    Synth(synth::Args),
    /// List the outside tools, and say how to get each that is missing
    Doctor(doctor::Args),
}

impl Command {
    pub(crate) fn run(self) -> crate::Result<()> {
        match self {
            Self::Generate(args) => generate::run(args),
            Self::Synth(args) => synth::run(args),
            Self::Doctor(args) => doctor::run(args),
        }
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
