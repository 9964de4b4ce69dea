//! `instrument interlock`: its limits, its state, and arming and clearing it.

use std::time::Duration;

use serde::Serialize;

use super::{Interlock, Session, Target, duration};
use crate::{Error, Result, stdout};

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
pub(crate) struct Args {
    /// What to do once the limits are set
    steps: Vec<Step>,
    /// Trip above this VSWR
    #[arg(long, value_name = "RATIO")]
    vswr: Option<f64>,
    /// Trip above this reflected power
    #[arg(long, value_name = "DBFS")]
    reflected_dbfs: Option<f64>,
    /// Ignore the VSWR below this power
    #[arg(long, value_name = "DBFS")]
    gate_dbfs: Option<f64>,
    /// Trip after this many consecutive frames over a limit
    #[arg(long, value_name = "N")]
    frames: Option<u32>,
    /// Trip when frames stop for one to two times this long
    #[arg(long, value_name = "TIME", value_parser = duration)]
    stall: Option<Duration>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Status {
    state: &'static str,
    permit: bool,
    armed: bool,
    causes: Vec<&'static str>,
    trips: u32,
    vswr: f64,
    /// The dual topology has no such limit.
    reflected_dbfs: Option<f64>,
    gate_dbfs: f64,
    frames: u32,
    stall_s: f64,
}

impl Args {
    pub(super) fn run(self, target: &Target) -> Result<()> {
        let limits = [
            ("VSWR", self.vswr),
            ("REFL", self.reflected_dbfs),
            ("GATE", self.gate_dbfs),
            ("COUN", self.frames.map(f64::from)),
            ("TIM", self.stall.map(|time| time.as_secs_f64())),
        ];
        let mut session = target.connect()?;
        for (name, value) in limits {
            if let Some(value) = value {
                session.run(&format!("INT:LIM:{name} {value}"))?;
            }
        }
        for step in self.steps {
            session.run(match step {
                Step::Arm => "INT:ARM",
                Step::Disarm => "INT:DIS",
                Step::Clear => "INT:CLE",
            })?;
        }
        let status = Status::read(&mut session)?;
        match self.json {
            true => stdout::print(&(serde_json::to_string(&status).map_err(Error::input)? + "\n")),
            false => stdout::print(&status.table()),
        }
    }
}

impl Status {
    fn read(session: &mut Session) -> Result<Self> {
        let dual = session.ask::<String>("SENS:TOP?")? == "DUAL";
        let vswr = session.ask("INT:LIM:VSWR?")?;
        let reflected_dbfs = (!dual).then(|| session.ask("INT:LIM:REFL?")).transpose()?;
        let gate_dbfs = session.ask("INT:LIM:GATE?")?;
        let frames = session.ask("INT:LIM:COUN?")?;
        let stall_s = session.ask("INT:LIM:TIM?")?;
        // Last, so that a frame has had time to follow `arm`.
        let interlock = Interlock::new(session.ask("INT:STAT?")?);
        Ok(Self {
            state: interlock.state(),
            permit: interlock.permit(),
            armed: interlock.armed(),
            causes: interlock.causes(),
            trips: session.ask("INT:TRIP:COUN?")?,
            vswr,
            reflected_dbfs,
            gate_dbfs,
            frames,
            stall_s,
        })
    }

    fn table(&self) -> String {
        let state = match self.state {
            "tripped" => format!("tripped: {}", self.causes.join(", ")),
            _ if self.armed => "armed".into(),
            word => word.into(),
        };
        let stall = match self.stall_s {
            0.0 => "4 frame periods".into(),
            seconds => format!("{seconds} s"),
        };
        let rows = [
            ("interlock", state),
            ("permit", if self.permit { "high" } else { "low" }.into()),
            ("trips", self.trips.to_string()),
            ("VSWR limit", self.vswr.to_string()),
            (
                "reflected limit",
                self.reflected_dbfs
                    .map_or("none".into(), |level| format!("{level} dBFS")),
            ),
            ("gate", format!("{} dBFS", self.gate_dbfs)),
            ("frames to trip", self.frames.to_string()),
            ("stall", stall),
        ];
        rows.map(|(name, value)| format!("{name:17}{value}\n"))
            .concat()
    }
}
