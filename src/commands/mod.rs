//! The commands, a module each. A command parses its arguments, calls the library and prints.

mod budget;
mod calibrate;
mod doctor;
mod filter;
mod flash;
mod generate;
mod init;
mod inspect;
mod instrument;
mod locate;
mod measure;
mod monitor;
mod mutate;
mod options;
mod protect;
mod serve;
mod simulate;
mod synth;
mod thesis;
mod verify;

use crate::error::Result;

macro_rules! commands {
    ($($variant:ident $module:ident $about:literal)*) => {
        #[derive(clap::Subcommand)]
        pub(crate) enum Command {
            $(
                #[command(about = $about, long_about = None)]
                $variant(Box<$module::Arguments>),
            )*
        }

        impl Command {
            pub(crate) fn run(self) -> Result<()> {
                match self {
                    $(Self::$variant(arguments) => arguments.run(),)*
                }
            }
        }
    };
}

commands! {
    Measure measure "Measure Γ, VSWR and level from a capture, or correct a raw Touchstone sweep"
    Protect protect "Replay a capture through the armed interlock, and say where it trips"
    Locate locate "Find where on the feeder the reflections are, from live traffic or a sweep"
    Simulate simulate "Write the capture that a modelled line gives for a known load"
    Calibrate calibrate "Make a calibration from three or more standards, or from a dark capture"
    Inspect inspect "Say what is understood of a capture, a setup or a Touchstone file"
    Init init "Write a commented setup to start from"
    Budget budget "Predict each method's error in |Γ| and in angle from the flaws of a head"
    Filter filter "Design the resonators of the spectrometric method"
    Thesis thesis "Print the figures of Zebek's thesis beside the ones computed here"
    Generate generate "Write the core's Verilog, with its C header, SVD and register table"
    Synth synth "Place and route: a board's bitstream, or the size and clock of the core or a block"
    Flash flash "Load a bitstream into a board, through openFPGALoader"
    Serve serve "Simulate the board, with a modelled line, as a SCPI socket"
    Doctor doctor "List the outside tools, and say how to get each that is missing"
    Verify verify "Check the core's Verilog against the bit-accurate and golden models"
    Mutate mutate "Make small faults in the core's Verilog, and count those that verify catches"
    Instrument instrument "Set up, record from, calibrate or command a board, on a serial port or a socket"
    Monitor monitor "Watch instruments or a replayed capture on a live page, in a log and through Prometheus"
}
