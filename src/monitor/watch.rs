//! Following one instrument's stream, and reconnecting whenever that fails.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use super::fleet::Shared;
use super::locked;
use super::trip::Waveform;
use crate::Error;
use crate::instrument::{Address, Fault, Line, Link, Report, frame_width};

/// Shows that the instrument still answers and streams, and gives what no streamed line carries.
const POLL: &str = "STR?;:INT:LIM:VSWR?;:FREQ?;:AVER:COUN?;:FRAM:RATE?";
const POLL_PERIOD: Duration = Duration::from_secs(1);
/// How soon a request to stop is seen, and how often a trip's unfinished record is asked for.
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
        let mut last_problem = None;
        while !stop.load(Ordering::Relaxed) {
            let began = Instant::now();
            let outcome = self.connect().and_then(|link| {
                if last_problem.take().is_some() {
                    self.tell("connected");
                }
                self.follow(link, stop)
            });
            let Some(fault) = outcome.err().filter(|_| !stop.load(Ordering::Relaxed)) else {
                return;
            };
            let problem = fault.to_string();
            locked(&self.station).set_unknown(problem.clone());
            if last_problem.as_ref() != Some(&problem) {
                self.tell(last_problem.insert(problem));
            }
            if began.elapsed() > LAST_RETRY {
                pause = FIRST_RETRY;
            }
            thread::park_timeout(pause);
            pause = LAST_RETRY.min(2 * pause);
        }
    }

    fn tell(&self, news: &str) {
        let line = Error::file(&locked(&self.station).name, news);
        // Not `eprintln!`, which panics if standard error is closed or on a full disk.
        writeln!(io::stderr(), "{line}").ok();
    }

    fn connect(&self) -> Result<Link, Fault> {
        let mut link = Link::open(&self.address, self.baud, self.timeout)?;
        // Letting go of a serial port between tries is what allows a setup to be pushed.
        link.settings(&mut drop)?.ok_or(Fault::NoSetup)?;
        let mut station = locked(&self.station);
        station.identity = Some(link.identity().to_owned());
        station.counts.connections += 1;
        Ok(link)
    }

    fn follow(&self, mut link: Link, stop: &AtomicBool) -> Result<(), Fault> {
        let mut stream = Stream::new(&self.station);
        stream.poll(&mut link, &format!("STR ON;:{POLL}"))?;
        let (mut polled, mut sought_trip) = (Instant::now(), Instant::now());
        while !stop.load(Ordering::Relaxed) {
            if polled.elapsed() >= POLL_PERIOD {
                stream.poll(&mut link, POLL)?;
                polled = Instant::now();
            }
            if sought_trip.elapsed() >= SLICE {
                stream.fetch_trip(&mut link)?;
                sought_trip = Instant::now();
            }
            if let Some(line) = link.receive(Instant::now() + SLICE)? {
                stream.take(line);
            }
            if stream.restarted {
                return Err(Fault::Restarted);
            }
        }
        // The port's next user may not expect a stream.
        let off = |reply: &str| (reply == "0").then_some(());
        link.query("STR OFF;:STR?", &mut |line| stream.take(line), off)
    }
}

/// The state of one connection.
struct Stream<'a> {
    station: &'a Shared,
    sequence: Option<u32>,
    uptime_s: f64,
    restarted: bool,
    /// The trip that is latched, by the instrument's count.
    latched_trip: Option<u32>,
    /// The trip whose waveform has been read.
    fetched_trip: Option<u32>,
}

impl<'a> Stream<'a> {
    fn new(station: &'a Shared) -> Self {
        Self {
            station,
            sequence: None,
            uptime_s: 0.0,
            restarted: false,
            latched_trip: None,
            fetched_trip: None,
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
        let skipped = report.reading.map_or(0, |(sequence, _)| {
            let last = self.sequence.replace(sequence);
            last.map_or(0, |last| sequence.wrapping_sub(last).wrapping_sub(1))
        });
        let uptime_before_s = std::mem::replace(&mut self.uptime_s, report.uptime_s);
        self.restarted |= report.uptime_s < uptime_before_s || skipped > u32::MAX / 2;
        if self.restarted {
            return;
        }
        station.counts.lost += u64::from(skipped);
        self.latched_trip = report.interlock.tripped().then_some(report.trips);
        station.set_interlock(report.interlock, report.trips);
        match report.reading {
            Some((_, reading)) => station.add(reading),
            None => station.log_idle(),
        }
    }

    fn poll(&mut self, link: &mut Link, query: &str) -> Result<(), Fault> {
        let polled = link.query(query, &mut |line| self.take(line), Polled::parse)?;
        let Polled::Streaming {
            vswr_limit,
            frequency_hz,
            window,
        } = polled
        else {
            return Err(Fault::Restarted);
        };
        let mut station = locked(self.station);
        station.vswr_limit = Some(vswr_limit);
        station.frequency_hz = (frequency_hz > 0.0).then_some(frequency_hz);
        station.window = window;
        Ok(())
    }

    /// Reads the waveform of a trip that is latched, once the instrument has finished its record.
    fn fetch_trip(&mut self, link: &mut Link) -> Result<(), Fault> {
        let trip = self.latched_trip;
        if trip.is_none() || trip == self.fetched_trip {
            return Ok(());
        }
        let aside = &mut |line| self.take(line);
        let Some(extent) = link.trip_extent(aside)? else {
            return Ok(());
        };
        let settings = link.settings(aside)?.ok_or(Fault::NoSetup)?;
        let record = link.trip_record(extent, frame_width(settings.topology()), aside)?;
        // Another trip in the meantime would have mixed its frames in.
        if let Some(record) = record.filter(|_| self.latched_trip == trip) {
            locked(self.station).set_waveform(Waveform::new(&record, &settings));
            self.fetched_trip = trip;
        }
        Ok(())
    }
}

/// The answer to [`POLL`].
enum Polled {
    Streaming {
        vswr_limit: f64,
        frequency_hz: f64,
        window: Duration,
    },
    Quiet,
}

impl Polled {
    fn parse(reply: &str) -> Option<Self> {
        let number = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
        let numbers: Option<Vec<f64>> = reply.split(';').map(number).collect();
        match numbers?[..] {
            // A board that has restarted without a setup answers the first two only.
            [0.0, _] | [0.0, _, _, _, _] => Some(Self::Quiet),
            [1.0, vswr_limit, frequency_hz, frames, frame_rate_hz] => Some(Self::Streaming {
                vswr_limit,
                frequency_hz,
                window: Duration::try_from_secs_f64(frames / frame_rate_hz).ok()?,
            }),
            _ => None,
        }
    }
}
