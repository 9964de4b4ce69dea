//! The options that reach an instrument.

use std::time::Duration;

use crate::error::Result;
use crate::instrument::{BAUD, Session};

#[derive(clap::Args)]
pub(crate) struct Speed {
    /// The serial port's speed
    #[arg(long, global = true, default_value_t = BAUD, value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) baud: u32,
}

#[derive(clap::Args)]
pub(crate) struct Target {
    /// A serial port such as /dev/ttyUSB0, or HOST:PORT
    address: String,
    #[command(flatten)]
    speed: Speed,
    /// The longest wait for an answer
    #[arg(long, global = true, value_name = "TIME", default_value = "15s", value_parser = duration)]
    timeout: Duration,
}

impl Target {
    pub(crate) fn connect(&self) -> Result<Session> {
        Session::open(&self.address, self.speed.baud, self.timeout)
    }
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
