//! The command line.

use std::process::ExitCode;

use clap::error::ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand;
use clap::{CommandFactory, Parser, Subcommand};

use crate::commands;
use crate::error::{Error, Result};
use crate::stdout::print;

/// An open FPGA reflectometer: reflection coefficient, VSWR and power from probes on a line
#[derive(Parser)]
#[command(name = "quadprobe", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Work(commands::Command),
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Work(command) => command.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "quadprobe", &mut script);
                print(&String::from_utf8_lossy(&script))
            }
        }
    }
}

/// Parses the arguments. A mistake in them becomes one line, like any other bad input.
fn parse() -> Result<Cli> {
    Cli::try_parse().map_err(|error| {
        if !error.use_stderr() || error.kind() == DisplayHelpOnMissingArgumentOrSubcommand {
            error.exit();
        }
        let text = error.to_string();
        let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
        let is_footer = |line: &str| line.starts_with("Usage:") || line.starts_with("For more");
        let cause: Vec<_> = lines.take_while(|line| !is_footer(line)).collect();
        let cause = cause.join(" ").replace(" tip:", ";");
        Error::input(format_args!(
            "{} (see --help)",
            cause.trim_start_matches("error: ")
        ))
    })
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    match parse().and_then(|cli| cli.command.run()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(error.exit_status())
        }
    }
}
