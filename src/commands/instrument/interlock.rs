//! `instrument interlock`: its limits, its state, and arming and clearing it.

use std::path::PathBuf;
use std::time::Duration;

use super::table::{self, Row};
use crate::commands::options::link::{Target, duration};
use crate::error::Result;
use crate::files::Setup;
use crate::instrument::Status;
use crate::measure;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Step {
    /// Raise the permit while the frames are within the limits
    Arm,
    /// Lower the permit
    Disarm,
    /// Clear the latched fault and its record
    Clear,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    /// What to do once the limits are set
    steps: Vec<Step>,
    /// Take every limit from this setup's [interlock] table; the options below replace single ones
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// Trip above this VSWR
    #[arg(long, value_name = "RATIO")]
    vswr: Option<f64>,
    /// Ignore the VSWR below this power
    #[arg(long, value_name = "DBFS")]
    gate_dbfs: Option<f64>,
    /// Trip when the count of frames over the VSWR limit reaches this
    #[arg(long, value_name = "N")]
    frames: Option<u32>,
    /// Good frames that take 1 off that count; with 0, any good frame clears it
    #[arg(long, value_name = "N")]
    recovery_frames: Option<u32>,
    /// Do not judge the VSWR for this many frames after the source comes on
    #[arg(long, value_name = "N")]
    blanking_frames: Option<u32>,
    /// Smooth both powers over this many frames, a power of two; 1 is none
    #[arg(long, value_name = "N")]
    smoothing_frames: Option<u32>,
    /// Trip above this reflected power; 20 is no limit
    #[arg(long, value_name = "DBFS")]
    reflected_dbfs: Option<f64>,
    /// The reflected-power limit's own count; with 0 it shares that of --frames
    #[arg(long, value_name = "N")]
    reflected_frames: Option<u32>,
    /// Trip when an input holds one word for this many frames; 0 is off
    #[arg(long, value_name = "N")]
    stuck_frames: Option<u32>,
    /// Trip when four probes fit a standing wave worse than this residual; 0 is off
    #[arg(long, value_name = "RESIDUAL")]
    self_check: Option<f64>,
    /// Trip when frames stop for one to two times this long
    #[arg(long, value_name = "TIME", value_parser = duration)]
    stall: Option<Duration>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self, target: &Target) -> Result<()> {
        let setup = self.setup.as_deref().map(Setup::read).transpose()?;
        let mut session = target.connect()?;
        measure::print_warnings(session.set_limits(setup.as_ref(), &self.limits())?);
        for step in self.steps {
            session.run(match step {
                Step::Arm => "INT:ARM",
                Step::Disarm => "INT:DIS",
                Step::Clear => "INT:CLE",
            })?;
        }
        table::print(&session.status()?, self.json, rows)
    }

    fn limits(&self) -> Vec<(&'static str, f64)> {
        macro_rules! given {
            ($($key:ident)*) => { [$((stringify!($key), self.$key.map(f64::from))),*] };
        }
        let limits = given!(vswr gate_dbfs frames recovery_frames blanking_frames smoothing_frames
            reflected_dbfs reflected_frames stuck_frames self_check);
        let stall = ("stall_s", self.stall.map(|time| time.as_secs_f64()));
        let limits = limits.into_iter().chain([stall]);
        limits
            .filter_map(|(key, value)| Some((key, value?)))
            .collect()
    }
}

fn rows(status: &Status) -> Vec<Row> {
    let state = match status.state {
        "tripped" => format!("tripped: {}", status.causes.join(", ")),
        _ if status.armed => "armed".into(),
        word => word.into(),
    };
    let rows = [
        ("interlock", state),
        ("permit", if status.permit { "high" } else { "low" }.into()),
        ("trips", status.trips.to_string()),
    ];
    rows.into_iter().chain(status.limits.in_words()).collect()
}
