//! Following one instrument's stream, and reconnecting whenever that fails.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use quadprobe_fw::Settings;

use super::fleet::Shared;
use super::locked;
use super::trip::{Trip, Waveform};
use crate::instrument::{Address, Fault, Interlock, Line, Link, Report, frame_width};

/// Shows that a silent instrument is alive and still streams, and what no streamed line carries.
const POLL: &str = "STR?;:INT:STAT?;TRIP:COUN?;:INT:LIM:VSWR?";
pub(super) const POLL_PERIOD: Duration = Duration::from_secs(1);
/// How soon a request to stop is seen.
const SLICE: Duration = Duration::from_millis(100);
const FIRST_RETRY: Duration = Duration::from_millis(100);
const LAST_RETRY: Duration = Duration::from_secs(2);

pub(super) struct Watcher {
    pub(super) station: Shared,
    pub(super) address: Address,
    pub(super) baud: u32,
    pub(super) timeout: Duration,
}

impl Watcher {
    /// Runs until `stop` is set.
    pub(super) fn run(&self, stop: &AtomicBool) {
        let mut pause = FIRST_RETRY;
        while !stop.load(Ordering::Relaxed) {
            let began = Instant::now();
            let Err(fault) = self.follow(stop) else {
                return;
            };
            locked(&self.station).set_unknown(fault.to_string());
            if began.elapsed() > LAST_RETRY {
                pause = FIRST_RETRY;
            }
            thread::park_timeout(pause);
            pause = LAST_RETRY.min(2 * pause);
        }
    }

    fn follow(&self, stop: &AtomicBool) -> Result<(), Fault> {
        let mut link = Link::open(&self.address, self.baud, self.timeout)?;
        let mut station = locked(&self.station);
        station.identity = Some(link.identity().to_owned());
        station.counts.connections += 1;
        drop(station);

        let mut stream = Stream::new(&self.station);
        stream.read_settings(&mut link)?;
        link.exchange("STR ON", &mut |line| stream.take(line))?;
        let mut next_poll = Instant::now();
        while !stop.load(Ordering::Relaxed) {
            if Instant::now() >= next_poll {
                stream.poll(&mut link)?;
                next_poll = Instant::now() + POLL_PERIOD;
            }
            if let Some(line) = link.receive(Instant::now() + SLICE)? {
                stream.take(line);
            }
            if stream.restarted {
                return Err(Fault::Restarted);
            }
        }
        // The port's next user may not expect a stream.
        link.exchange("STR OFF", &mut |line| stream.take(line))
            .map(drop)
    }
}

/// The state of one connection.
struct Stream<'a> {
    station: &'a Shared,
    settings: Option<Settings>,
    sequence: Option<u32>,
    uptime_s: f64,
    restarted: bool,
    /// The trip, by the instrument's count, whose waveform has been read.
    fetched_trip: Option<u32>,
    /// The interlock's state at the last poll.
    polled: Option<Interlock>,
}

impl<'a> Stream<'a> {
    fn new(station: &'a Shared) -> Self {
        Self {
            station,
            settings: None,
            sequence: None,
            uptime_s: 0.0,
            restarted: false,
            fetched_trip: None,
            polled: None,
        }
    }

    fn take(&mut self, line: Line) {
        let mut station = locked(self.station);
        let report = match line {
            Line::Text(text) => Report::parse(&text),
            Line::Garbage => None,
        };
        let Some(report) = report else {
            station.counts.bad_lines += 1;
            return station.set_stale("the instrument sent a line that makes no sense".into());
        };
        self.restarted |= report.uptime_s < std::mem::replace(&mut self.uptime_s, report.uptime_s);
        if let Some((sequence, _)) = report.reading {
            let skipped = self
                .sequence
                .replace(sequence)
                .map_or(0, |last| sequence.wrapping_sub(last).wrapping_sub(1));
            self.restarted |= skipped > u32::MAX / 2;
            station.counts.lost += if self.restarted {
                0
            } else {
                u64::from(skipped)
            };
        }
        if self.restarted {
            return;
        }
        station.set_interlock(report.interlock, report.trips);
        match report.reading {
            Some((_, reading)) => station.add(reading),
            None => station.log_idle(),
        }
    }

    fn read_settings(&mut self, link: &mut Link) -> Result<(), Fault> {
        self.settings = link.settings(&mut |line| self.take(line))?;
        let Some(settings) = self.settings else {
            locked(self.station).set_stale("the instrument has no setup; push one".into());
            return Ok(());
        };
        let frames: u32 = link.query("SENS:AVER:COUN?", &mut |line| self.take(line), |reply| {
            reply.parse().ok()
        })?;
        let mut station = locked(self.station);
        station.window = Duration::from_nanos(settings.frame_period_ns.into()) * frames;
        station.frequency_hz = (settings.frequency_hz > 0).then_some(settings.frequency_hz as f64);
        Ok(())
    }

    fn poll(&mut self, link: &mut Link) -> Result<(), Fault> {
        let (streaming, interlock, trips, vswr_limit) =
            link.query(POLL, &mut |line| self.take(line), parse_poll)?;
        if !streaming {
            return Err(Fault::Restarted);
        }
        let mut station = locked(self.station);
        station.vswr_limit = interlock.armed().then_some(vswr_limit);
        station.set_interlock(interlock, trips);
        station.log_idle();
        drop(station);

        // Another client of the same socket may have pushed a setup, which disarms.
        let changed = self
            .polled
            .replace(interlock)
            .is_some_and(|before| before != interlock);
        if changed || self.settings.is_none() {
            self.read_settings(link)?;
        }
        if interlock.tripped() && self.fetched_trip != Some(trips) {
            self.fetch_trip(link, interlock, trips)?;
        }
        Ok(())
    }

    fn fetch_trip(
        &mut self,
        link: &mut Link,
        interlock: Interlock,
        trips: u32,
    ) -> Result<(), Fault> {
        let Some(settings) = self.settings else {
            return Ok(());
        };
        let record = match link.trip_record(frame_width(settings.topology()), &mut |line| {
            self.take(line)
        }) {
            Ok(Some(record)) => record,
            // Still being written, or cleared by another client meanwhile.
            Ok(None) | Err(Fault::Refused { .. }) => return Ok(()),
            Err(fault) => return Err(fault),
        };
        let waveform = Waveform::new(&record, &settings);
        let mut station = locked(self.station);
        if station.counts.trips == Some(trips) {
            // After a restart the count can repeat, and only the frames show that the trip is new.
            let same = |trip: &Trip| {
                trip.waveform
                    .as_ref()
                    .is_none_or(|known| *known == waveform)
            };
            let mut trip = station
                .trip
                .take()
                .filter(same)
                .unwrap_or_else(|| Trip::new(interlock));
            trip.waveform = Some(waveform);
            station.trip = Some(trip);
            self.fetched_trip = Some(trips);
        }
        Ok(())
    }
}

fn parse_poll(reply: &str) -> Option<(bool, Interlock, u32, f64)> {
    let [streaming, state, trips, limit] = reply.split(';').collect::<Vec<_>>()[..] else {
        return None;
    };
    let limit = limit.parse().ok().filter(|limit: &f64| limit.is_finite())?;
    Some((
        streaming == "1",
        Interlock::new(state.parse().ok()?),
        trips.parse().ok()?,
        limit,
    ))
}
