//! One connection's stream of readings, and the queries that fill in what it leaves out.

use std::time::Duration;

use super::evidence;
use super::fleet::Shared;
use super::threads::locked;
use super::trip::Waveform;
use crate::instrument::{self, Fault, Limits, Line, Link, Report, quantity};

/// Shows that the instrument still answers and streams, and gives what no streamed line carries.
const POLL: &str = "STR?;:INT:LIM:VSWR?;:FREQ?;:AVER:COUN?;:FRAM:RATE?";
const EXTENDED_POLL: &str = ";:POW:FSC?;:CORR:IMP?;:STR:DET?";

pub(super) struct Stream<'a> {
    station: &'a Shared,
    sequence: Option<u32>,
    uptime_s: f64,
    full_scale_dbm: Option<f64>,
    pub(super) restarted: bool,
    /// The trip that is latched, by the instrument's count.
    latched_trip: Option<u32>,
    /// The trip whose waveform has been read.
    fetched_trip: Option<u32>,
}

impl<'a> Stream<'a> {
    pub(super) fn start(station: &'a Shared, link: &mut Link) -> Result<Self, Fault> {
        let mut stream = Self {
            station,
            sequence: None,
            uptime_s: 0.0,
            full_scale_dbm: None,
            restarted: false,
            latched_trip: None,
            fetched_trip: None,
        };
        stream.poll_after(&switch(link, "ON"), link)?;
        Ok(stream)
    }

    /// The port's next user may not expect a stream.
    pub(super) fn stop(mut self, link: &mut Link) -> Result<(), Fault> {
        let off = |reply: &str| (reply == "0").then_some(());
        link.query(
            &(switch(link, "OFF") + "STR?"),
            &mut |line| self.take(line),
            off,
        )
    }

    pub(super) fn take(&mut self, line: Line) {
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
            Some((_, reading)) => station.add(reading.in_watts(self.full_scale_dbm)),
            None => station.log_idle(),
        }
    }

    pub(super) fn poll(&mut self, link: &mut Link) -> Result<(), Fault> {
        self.poll_after("", link)
    }

    fn poll_after(&mut self, commands: &str, link: &mut Link) -> Result<(), Fault> {
        let more = if link.is_extended() {
            EXTENDED_POLL
        } else {
            ""
        };
        let query = format!("{commands}{POLL}{more}");
        let polled = link.query(&query, &mut |line| self.take(line), Polled::parse)?;
        let polled = polled.ok_or(Fault::Restarted)?;
        self.full_scale_dbm = polled.full_scale_dbm;
        let mut station = locked(self.station);
        station.vswr_limit = Some(polled.vswr_limit);
        station.frequency_hz = (polled.frequency_hz > 0.0).then_some(polled.frequency_hz);
        station.window = polled.window;
        station.reference_ohms = polled.reference_ohms;
        Ok(())
    }

    /// Reads the frames of a trip that is latched, once the instrument has finished its record.
    pub(super) fn fetch_trip(&mut self, link: &mut Link) -> Result<(), Fault> {
        let trip = self.latched_trip;
        if trip.is_none() || trip == self.fetched_trip {
            return Ok(());
        }
        let aside = &mut |line| self.take(line);
        let Some(extent) = link.trip_extent(aside)? else {
            return Ok(());
        };
        let settings = link.settings(aside)?.ok_or(Fault::NoSetup)?;
        let dual = instrument::topology(&settings).spec().multiplies();
        let limits = Limits::read(link, dual, aside)?;
        let record = link.trip_record(extent, &settings, aside)?;
        // Another trip in the meantime would have mixed its frames in.
        if let Some(record) = record.filter(|_| self.latched_trip == trip) {
            let files = evidence::files(&record.frames, &settings, &limits);
            locked(self.station).set_frames(Waveform::new(&record, &settings), files);
            self.fetched_trip = trip;
        }
        Ok(())
    }
}

/// The commands that turn the stream on or off, to go before a query.
fn switch(link: &Link, state: &str) -> String {
    match link.is_extended() {
        true => format!("STR {state};:STR:DET {state};:"),
        false => format!("STR {state};:"),
    }
}

/// The answer of a streaming instrument to [`POLL`].
struct Polled {
    vswr_limit: f64,
    frequency_hz: f64,
    window: Duration,
    full_scale_dbm: Option<f64>,
    reference_ohms: Option<f64>,
}

impl Polled {
    /// The inner `None` is for an instrument that has stopped streaming.
    fn parse(reply: &str) -> Option<Option<Self>> {
        let number = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
        let (vswr_limit, frequency_hz, frames, rate, more) =
            match reply.split(';').collect::<Vec<_>>()[..] {
                // A board that has restarted without a setup does not answer all of it.
                ["0", _, ..] | [_, _, _, _, _, _, _, "0"] => return Some(None),
                ["1", vswr, hertz, frames, rate] => (vswr, hertz, frames, rate, None),
                ["1", vswr, hertz, frames, rate, dbm, ohms, "1"] => (
                    vswr,
                    hertz,
                    frames,
                    rate,
                    Some((quantity(dbm)?, number(ohms)?)),
                ),
                _ => return None,
            };
        Some(Some(Self {
            vswr_limit: number(vswr_limit)?,
            frequency_hz: number(frequency_hz)?,
            window: Duration::try_from_secs_f64(number(frames)? / number(rate)?).ok()?,
            full_scale_dbm: more.and_then(|(dbm, _)| dbm),
            reference_ohms: more.map(|(_, ohms)| ohms),
        }))
    }
}
