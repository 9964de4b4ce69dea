//! Talking to a board, real or simulated, over a serial port or a socket.

mod address;
mod calibrate;
mod interlock;
mod lines;
mod link;
mod push;
mod queries;
mod reading;
mod record;
mod stream;

use std::time::Duration;

pub(crate) use address::Address;
pub(crate) use lines::Line;
pub(crate) use link::{Fault, Link};
pub(crate) use queries::{TripRecord, frame_width};
pub(crate) use reading::{Interlock, Reading};
pub(crate) use stream::Report;

use crate::{Error, Result, stdout};

/// The speed of the board's UART.
pub(crate) const BAUD: u32 = 115_200;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    target: Target,
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Args)]
pub(crate) struct Target {
    /// A serial port such as /dev/ttyUSB0, or HOST:PORT
    address: String,
    /// The serial port's speed
    #[arg(long, global = true, default_value_t = BAUD, value_parser = clap::value_parser!(u32).range(1..))]
    baud: u32,
    /// The longest wait for an answer
    #[arg(long, global = true, value_name = "TIME", default_value = "15s", value_parser = duration)]
    timeout: Duration,
}

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Load a setup and a calibration, which last until the board restarts
    Push(push::Args),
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
            Action::Record(args) => args.run(&target),
            Action::Calibrate(args) => args.run(&target),
            Action::Interlock(args) => args.run(&target),
            Action::Send { lines } => send(&target, &lines),
        }
    }
}

impl Target {
    fn connect(&self) -> Result<Session> {
        let address: Address = self.address.parse().map_err(Error::input)?;
        let link = Link::open(&address, self.baud, self.timeout);
        Ok(Session {
            link: link.map_err(|fault| Error::file(&address, fault))?,
            address,
        })
    }
}

/// A link whose faults end the command, with the instrument's address in the message.
struct Session {
    address: Address,
    link: Link,
}

impl Session {
    fn talk<T>(
        &mut self,
        talk: impl FnOnce(&mut Link) -> std::result::Result<T, Fault>,
    ) -> Result<T> {
        talk(&mut self.link).map_err(|fault| self.error(fault))
    }

    fn run(&mut self, line: &str) -> Result<Option<String>> {
        self.talk(|link| link.exchange(line))
    }

    fn ask<T: std::str::FromStr>(&mut self, query: &str) -> Result<T> {
        let value = self.run(query)?.and_then(|reply| reply.parse().ok());
        value.ok_or_else(|| self.error(Fault::Nonsense(query.into())))
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::file(&self.address, cause)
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

/// Reads a time such as `500ms`, `2min` or, in seconds, `1.5`.
pub(crate) fn duration(text: &str) -> std::result::Result<Duration, String> {
    const YEAR: Duration = Duration::from_secs(366 * 24 * 3600);
    let time = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(text).ok(),
    };
    time.filter(|time| (Duration::from_micros(1)..=YEAR).contains(time))
        .ok_or_else(|| "give a time such as 500ms, 3s or 2min, from 1us to a year".into())
}
