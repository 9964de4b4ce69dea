//! `quadprobe instrument`, with a module for each of its actions.

mod calibrate;
mod interlock;
mod push;
mod read;
mod record;
mod table;

use super::options::link::Target;
use crate::error::Result;
use crate::stdout;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    target: Target,
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Load a setup and a calibration, which last until the board restarts
    Push(push::Args),
    /// Take a reading: Γ, VSWR, both powers and the flags
    Read {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Save raw frames as a capture
    Record(record::Args),
    /// Record each standard in turn, and write a calibration
    Calibrate(calibrate::Args),
    /// Show the interlock, set its limits, arm, disarm or clear it
    Interlock(interlock::Args),
    /// Send lines of SCPI, and print the replies
    Send {
        /// A line, such as 'MEAS:VSWR?'
        #[arg(required = true, value_name = "LINE")]
        lines: Vec<String>,
    },
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let Self { target, action } = self;
        match action {
            Action::Push(args) => args.run(&target),
            Action::Read { json } => read::run(&target, json),
            Action::Record(args) => args.run(&target),
            Action::Calibrate(args) => args.run(&target),
            Action::Interlock(args) => args.run(&target),
            Action::Send { lines } => send(&target, &lines),
        }
    }
}

fn send(target: &Target, lines: &[String]) -> Result<()> {
    let mut session = target.connect()?;
    for line in lines.iter().flat_map(|text| text.split(['\r', '\n'])) {
        if let Some(reply) = session.run(line)? {
            stdout::print(&format!("{reply}\n"))?;
        }
    }
    Ok(())
}
