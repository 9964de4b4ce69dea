//! A capture played at its own frame rate, with a station for each of its channels.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use super::fleet::{Fleet, Shared};
use super::threads::locked;
use crate::error::{Error, Result};
use crate::files::Setup;
use crate::instrument::{Reading, Watts};
use crate::measure::{self, Measurement};

const READINGS_A_SECOND: f64 = 20.0;
/// For a setup that does not give its own.
const FRAME_RATE_HZ: f64 = 1000.0;

pub(crate) struct Replay {
    measurement: Measurement,
    capture: PathBuf,
    frame_rate_hz: f64,
    repeat: bool,
    line_loss_db: f64,
}

struct Channel {
    station: Shared,
    frames: u64,
}

impl Replay {
    /// Plays `measurement`, which is of `capture` with `setup`, with a reading for `every` frames.
    pub(crate) fn new(
        measurement: Measurement,
        capture: &Path,
        setup: &Setup,
        every: Option<NonZeroU64>,
        repeat: bool,
    ) -> Result<Self> {
        let piped = capture.as_os_str() == "-" || capture.exists() && !capture.is_file();
        if repeat && piped {
            return Err(Error::file(
                capture.display(),
                "only a file can be played twice; leave out --loop",
            ));
        }
        let frame_rate_hz = setup.frame_rate_hz.unwrap_or(FRAME_RATE_HZ);
        let frames = NonZeroU64::new((frame_rate_hz / READINGS_A_SECOND) as u64);
        let measurement = measurement.every(every.or(frames).unwrap_or(NonZeroU64::MIN));
        if !piped {
            // A file that cannot be played is refused before anything is served or logged.
            measurement.readings()?.next().transpose()?;
        }
        Ok(Self {
            measurement,
            capture: capture.to_owned(),
            frame_rate_hz,
            repeat,
            line_loss_db: setup.line_loss_db,
        })
    }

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
        station.reference_ohms = Some(reading.reference_ohms);
        let mut shown = Reading::new(reading.gamma, reading.incident_dbfs, reading.flags);
        shown.details.uncertainty = reading.uncertainty;
        shown.details.worst_gamma_mag = reading.worst_gamma.map(|gamma| gamma.norm());
        shown.details.reflected_dbfs = shown
            .reflected_dbfs()
            .map(|dbfs| dbfs - 2.0 * self.line_loss_db);
        shown.watts = Watts {
            forward_w: reading.forward_w,
            reflected_w: reading.reflected_w,
            peak_forward_w: reading.peak_forward_w,
            peak_reflected_w: reading.peak_reflected_w,
        };
        station.add(shown);
    }
}
