//! All that the monitor knows of one instrument.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::evidence::File;
use super::extremes::Extremes;
use super::history::History;
use super::log::{Entry, Log};
use super::store::{Store, Summary};
use super::trip::{Trip, Waveform};
use crate::instrument::{Interlock, Reading};

/// An instrument without readings still sends its interlock's state this often.
const IDLE_PERIOD: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Counts {
    pub(super) readings: u64,
    /// Readings that the instrument took and did not get across.
    pub(super) lost: u64,
    pub(super) bad_lines: u64,
    pub(super) connections: u64,
    /// The instrument's own count, since its power-up.
    pub(super) trips: Option<u32>,
}

/// The times by which a monitor works.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// The span of the history in memory.
    pub history_span: Duration,
    /// How overdue a reading may be, on top of its averaging window.
    pub stale_after: Duration,
    /// How long an answer may take before the monitor reconnects.
    pub timeout: Duration,
}

/// What every station of a monitor shares.
pub(super) struct Context {
    /// The zero of the history's time.
    pub(super) started: Instant,
    pub(super) timing: Timing,
    pub(super) log: Option<Log>,
    pub(super) store: Option<Store>,
}

pub(super) struct Station {
    context: Arc<Context>,
    pub(super) name: String,
    /// An address, or a capture's path.
    pub(super) source: String,
    pub(super) identity: Option<String>,
    pub(super) frequency_hz: Option<f64>,
    /// The impedance to which Γ refers, if the instrument says.
    pub(super) reference_ohms: Option<f64>,
    /// How long a reading takes, which does not count toward its being stale.
    pub(super) window: Duration,
    pub(super) vswr_limit: Option<f64>,
    pub(super) history: History,
    pub(super) hold: Extremes,
    pub(super) counts: Counts,
    /// The last trip, which may be from before the monitor started.
    pub(super) trip: Option<Trip>,
    /// That trip is known to have been cleared.
    trip_is_over: bool,
    /// The current reading and its time, or why there is none.
    reading: Result<(Reading, Instant), String>,
    interlock: Option<(Interlock, Instant)>,
    /// The log already says that there is no reading, and what the interlock's state is.
    gap_is_logged: bool,
}

impl Station {
    pub(super) fn new(context: Arc<Context>, name: String, source: String) -> Self {
        Self {
            history: History::new(context.timing.history_span),
            trip: context
                .store
                .as_ref()
                .and_then(|store| store.last_trip(&name)),
            trip_is_over: false,
            context,
            name,
            source,
            identity: None,
            frequency_hz: None,
            reference_ohms: None,
            window: Duration::ZERO,
            vswr_limit: None,
            hold: Extremes::default(),
            counts: Counts::default(),
            reading: Err("waiting for the first reading".into()),
            interlock: None,
            gap_is_logged: false,
        }
    }

    /// The current reading, or why there is none.
    pub(super) fn reading(&self) -> Result<&Reading, &str> {
        self.reading
            .as_ref()
            .map(|(reading, _)| reading)
            .map_err(String::as_str)
    }

    /// Known also while an instrument that answers has no reading, as when its frames stop.
    pub(super) fn interlock(&self) -> Option<Interlock> {
        self.interlock.map(|(interlock, _)| interlock)
    }

    pub(super) fn add(&mut self, reading: Reading) {
        self.history
            .add(self.context.started.elapsed().as_secs_f64(), &reading);
        self.hold.merge(&Extremes::of(&reading));
        self.store(
            Some(&reading),
            self.interlock().is_some_and(Interlock::tripped),
        );
        self.counts.readings += 1;
        self.reading = Ok((reading, Instant::now()));
        self.gap_is_logged = false;
        self.log(&Entry::Live {
            reading: &reading,
            frequency_hz: self.frequency_hz,
            reference_ohms: self.reference_ohms,
        });
    }

    pub(super) fn set_interlock(&mut self, interlock: Interlock, trips: u32) {
        let last = self.trip.as_ref().map(|trip| trip.number);
        let before = self.counts.trips.replace(trips).or(last);
        let is_known = last == Some(trips) && !self.trip_is_over;
        if before.is_some_and(|before| trips > before) || interlock.tripped() && !is_known {
            self.set_trip(Trip::new(&self.name, interlock, trips), Vec::new());
        }
        self.trip_is_over = !interlock.tripped();
        self.gap_is_logged &= self.interlock() == Some(interlock);
        self.interlock = Some((interlock, Instant::now()));
    }

    /// Gives the latched trip its frames.
    pub(super) fn set_frames(&mut self, waveform: Waveform, files: Vec<File>) {
        let mut trip = match (self.trip.clone(), self.interlock()) {
            (Some(trip), _) if trip.waveform.is_none() => trip,
            // After a restart the count can repeat, and only the frames show that the trip is new.
            (Some(old), Some(interlock)) if old.waveform.as_ref() != Some(&waveform) => {
                Trip::new(&self.name, interlock, old.number)
            }
            _ => return,
        };
        trip.waveform = Some(waveform);
        trip.files = files.iter().map(|&(ending, _)| ending.into()).collect();
        self.set_trip(trip, files);
    }

    fn set_trip(&mut self, trip: Trip, files: Vec<File>) {
        self.store(None, true);
        if let Some(store) = &self.context.store {
            store.add_trip(&trip, files);
        }
        self.trip = Some(trip);
    }

    /// Withdraws the reading, so that nothing shows the last good value.
    pub(super) fn set_stale(&mut self, problem: String) {
        if !std::mem::replace(&mut self.gap_is_logged, true) {
            self.log(&Entry::Stale(&problem));
        }
        self.history.begin_gap();
        self.reading = Err(problem);
    }

    /// Withdraws the reading and the interlock's state.
    pub(super) fn set_unknown(&mut self, problem: String) {
        self.gap_is_logged &= self.interlock.take().is_none();
        self.set_stale(problem);
    }

    /// Withdraws whatever has grown old, whatever the instrument's own thread is waiting for.
    pub(super) fn expire(&mut self) {
        let overdue = |time: Instant, period| {
            time.elapsed().saturating_sub(period) > self.context.timing.stale_after
        };
        if self
            .interlock
            .is_some_and(|(_, time)| overdue(time, IDLE_PERIOD))
        {
            self.set_unknown("the instrument has fallen silent".into());
        } else if self
            .reading
            .as_ref()
            .is_ok_and(|&(_, time)| overdue(time, self.window))
        {
            self.set_stale("readings have stopped".into());
        }
    }

    /// Logs a change of the interlock that no reading will carry to the log.
    pub(super) fn log_idle(&mut self) {
        if let Err(problem) = &self.reading {
            self.set_stale(problem.clone());
        }
    }

    fn store(&self, reading: Option<&Reading>, tripped: bool) {
        if let Some(store) = &self.context.store {
            store.add(&self.name, &Summary::new(reading, tripped));
        }
    }

    fn log(&self, entry: &Entry) {
        if let Some(log) = &self.context.log {
            log.add(&self.name, entry, self.interlock());
        }
    }
}
