//! A capture played at its own frame rate, with a station for each of its channels.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use quadprobe_golden::Method;

use super::fleet::{Fleet, Shared};
use super::locked;
use crate::files::Setup;
use crate::instrument::Reading;
use crate::measure::{self, Measurement};
use crate::{Error, Result};

const READINGS_A_SECOND: f64 = 20.0;
/// For a setup that does not give its own.
const FRAME_RATE_HZ: f64 = 1000.0;

#[derive(clap::Args)]
#[group(id = "replay_options")]
#[command(next_help_heading = "Replay")]
pub(super) struct Args {
    /// Play a capture as if it were an instrument
    #[arg(long, value_name = "CAPTURE", requires = "setup")]
    replay: Option<PathBuf>,
    /// The capture's setup
    #[arg(long, value_name = "FILE", requires = "replay")]
    setup: Option<PathBuf>,
    /// A calibration of that head
    #[arg(long, value_name = "FILE", requires = "replay")]
    cal: Option<PathBuf>,
    /// The method [default: the topology's first]
    #[arg(long, requires = "replay", value_parser = crate::commands::options::measuring::method_parser())]
    method: Option<Method>,
    /// Frames a reading [default: those of 50 ms]
    #[arg(long, value_name = "N", requires = "replay")]
    every: Option<NonZeroU64>,
    /// Start again at the capture's end
    #[arg(long = "loop", requires = "replay")]
    repeat: bool,
}

impl Args {
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Path> {
        [&self.replay, &self.setup, &self.cal]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }

    pub(super) fn open(&self) -> Result<Option<Replay>> {
        let Some((capture, setup)) = self.replay.as_ref().zip(self.setup.as_ref()) else {
            return Ok(None);
        };
        let piped = capture.as_os_str() == "-" || capture.exists() && !capture.is_file();
        if self.repeat && piped {
            return Err(Error::file(
                capture.display(),
                "only a file can be played twice; leave out --loop",
            ));
        }
        let head = Setup::read(setup)?;
        let frame_rate_hz = head.frame_rate_hz.unwrap_or(FRAME_RATE_HZ);
        let frames = NonZeroU64::new((frame_rate_hz / READINGS_A_SECOND) as u64);
        let every = self.every.or(frames).unwrap_or(NonZeroU64::MIN);
        let mut measurement = Measurement::new(capture).setup(setup).every(every);
        if let Some(cal) = &self.cal {
            measurement = measurement.calibration(cal);
        }
        if let Some(method) = self.method {
            measurement = measurement.method(method);
        }
        if !piped {
            // A file that cannot be played is refused before anything is served or logged.
            measurement.readings()?.next().transpose()?;
        }
        Ok(Some(Replay {
            measurement,
            capture: capture.clone(),
            frame_rate_hz,
            repeat: self.repeat,
            reference_ohms: head.reference_ohms,
        }))
    }
}

pub(super) struct Replay {
    measurement: Measurement,
    capture: PathBuf,
    frame_rate_hz: f64,
    repeat: bool,
    pub(super) reference_ohms: f64,
}

struct Channel {
    station: Shared,
    frames: u64,
}

impl Replay {
    /// Runs until the capture ends, a fault is found in it, or `stop` is set.
    pub(super) fn run(&self, fleet: &Fleet, stop: &AtomicBool) -> Result<()> {
        let started = Instant::now();
        let mut channels = BTreeMap::new();
        let mut first_pass = true;
        while first_pass || self.repeat {
            let mut readings = self.measurement.readings()?;
            while let Some(reading) = readings.next().transpose()? {
                if first_pass {
                    measure::print_warnings(readings.warnings());
                }
                let channel = channels
                    .entry(reading.channel)
                    .or_insert_with(|| self.channel(fleet, reading.channel));
                channel.frames += reading.frames;
                let due = self.duration(channel.frames);
                while due > started.elapsed() && !stop.load(Ordering::Relaxed) {
                    thread::park_timeout(due.saturating_sub(started.elapsed()));
                }
                if stop.load(Ordering::Relaxed) {
                    return Ok(());
                }
                self.show(&reading, &channel.station);
            }
            first_pass = false;
        }
        for channel in channels.values() {
            locked(&channel.station).set_stale("the capture has ended".into());
        }
        Ok(())
    }

    fn duration(&self, frames: u64) -> Duration {
        Duration::try_from_secs_f64(frames as f64 / self.frame_rate_hz).unwrap_or(Duration::MAX)
    }

    fn channel(&self, fleet: &Fleet, number: u32) -> Channel {
        let name = if number == 0 {
            "replay".into()
        } else {
            format!("replay, channel {number}")
        };
        Channel {
            station: fleet.add(name, self.capture.display().to_string()),
            frames: 0,
        }
    }

    fn show(&self, reading: &measure::Reading, station: &Shared) {
        let mut station = locked(station);
        station.frequency_hz = reading.frequency_hz;
        station.window = self.duration(reading.frames);
        station.add(Reading {
            gamma: reading.gamma,
            incident_dbfs: reading.incident_dbfs,
            flags: reading.flags,
        });
    }
}
