//! All that the monitor knows of one instrument.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::history::{Extremes, History};
use super::log::{Entry, Log};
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

/// What every station of a monitor shares.
pub(super) struct Context {
    /// The zero of the history's time.
    pub(super) started: Instant,
    pub(super) history_span: Duration,
    pub(super) stale_after: Duration,
    /// The line's impedance, with which the page turns Γ into ohms.
    pub(super) reference_ohms: f64,
    pub(super) log: Option<Log>,
}

pub(super) struct Station {
    context: Arc<Context>,
    pub(super) name: String,
    /// An address, or a capture's path.
    pub(super) source: String,
    pub(super) identity: Option<String>,
    pub(super) frequency_hz: Option<f64>,
    /// How long a reading takes, which does not count toward its being stale.
    pub(super) window: Duration,
    pub(super) vswr_limit: Option<f64>,
    pub(super) history: History,
    pub(super) hold: Extremes,
    pub(super) counts: Counts,
    pub(super) trip: Option<Trip>,
    /// The current reading and its time, or why there is none.
    reading: Result<(Reading, Instant), String>,
    interlock: Option<(Interlock, Instant)>,
    /// The log already says that there is no reading, and what the interlock's state is.
    gap_is_logged: bool,
}

impl Station {
    pub(super) fn new(context: Arc<Context>, name: String, source: String) -> Self {
        Self {
            history: History::new(context.history_span),
            context,
            name,
            source,
            identity: None,
            frequency_hz: None,
            window: Duration::ZERO,
            vswr_limit: None,
            hold: Extremes::default(),
            counts: Counts::default(),
            trip: None,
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
        self.hold.include(&reading);
        self.counts.readings += 1;
        self.reading = Ok((reading, Instant::now()));
        self.gap_is_logged = false;
        self.log(&Entry::Live {
            reading: &reading,
            frequency_hz: self.frequency_hz,
        });
    }

    pub(super) fn set_interlock(&mut self, interlock: Interlock, trips: u32) {
        let counted = self
            .counts
            .trips
            .replace(trips)
            .is_some_and(|before| trips > before);
        if counted || interlock.tripped() && self.trip.is_none() {
            self.trip = Some(Trip::new(interlock));
        }
        self.gap_is_logged &= self.interlock() == Some(interlock);
        self.interlock = Some((interlock, Instant::now()));
    }

    /// Gives the latched trip its waveform.
    pub(super) fn set_waveform(&mut self, waveform: Waveform) {
        // After a restart the count can repeat, and only the frames show that the trip is new.
        let is_same = |trip: &Trip| trip.waveform.as_ref().is_none_or(|old| *old == waveform);
        let known = self.trip.take().filter(is_same);
        self.trip = known.or_else(|| self.interlock().map(Trip::new));
        if let Some(trip) = &mut self.trip {
            trip.waveform = Some(waveform);
        }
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
            time.elapsed().saturating_sub(period) > self.context.stale_after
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

    fn log(&self, entry: &Entry) {
        if let Some(log) = &self.context.log {
            log.add(&self.name, entry, self.interlock());
        }
    }
}
