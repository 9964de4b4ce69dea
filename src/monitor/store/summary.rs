//! What the history keeps of an interval, and which intervals it keeps.

use std::collections::BTreeMap;
use std::time::SystemTime;

use quadprobe_golden::Flags;

use crate::instrument::Reading;
use crate::monitor::extremes::Extremes;

/// A ring of intervals: each new one takes the slot of the oldest, so the history cannot grow.
pub(in crate::monitor) struct Span {
    pub(in crate::monitor) name: &'static str,
    pub(in crate::monitor) interval_s: i64,
    pub(in crate::monitor) slots: i64,
}

const MINUTE_S: i64 = 60;

/// Shortest first. One more slot than the span needs holds the interval in progress.
pub(in crate::monitor) const SPANS: [Span; 3] = [
    Span {
        name: "day",
        interval_s: MINUTE_S,
        slots: 24 * 60 + 1,
    },
    Span {
        name: "month",
        interval_s: 3600,
        slots: 31 * 24 + 1,
    },
    Span {
        name: "year",
        interval_s: 6 * 3600,
        slots: 366 * 4 + 1,
    },
];

impl Span {
    pub(super) fn start_of(&self, time_s: i64) -> i64 {
        time_s - time_s.rem_euclid(self.interval_s)
    }

    pub(super) fn slot_of(&self, time_s: i64) -> i64 {
        time_s.div_euclid(self.interval_s).rem_euclid(self.slots)
    }

    /// The starts of the intervals that the ring holds at `now_s`, oldest first.
    pub(super) fn starts(&self, now_s: i64) -> impl Iterator<Item = i64> {
        (0..self.slots)
            .rev()
            .map(move |age| self.start_of(now_s) - age * self.interval_s)
    }

    pub(in crate::monitor) fn holds(&self, time_s: i64, now_s: i64) -> bool {
        let age = (self.start_of(now_s) - self.start_of(time_s)) / self.interval_s;
        (0..self.slots).contains(&age)
    }
}

/// Seconds since 1970.
pub(in crate::monitor) fn unix_s(time: SystemTime) -> i64 {
    let since = time.duration_since(SystemTime::UNIX_EPOCH);
    since.map_or(0, |since| since.as_secs() as i64)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::monitor) struct Summary {
    pub(in crate::monitor) extremes: Extremes,
    /// Every flag that a reading had.
    pub(in crate::monitor) flags: Flags,
    /// A fault was latched at some time.
    pub(in crate::monitor) tripped: bool,
}

impl Summary {
    pub(in crate::monitor) fn new(reading: Option<&Reading>, tripped: bool) -> Self {
        Self {
            extremes: reading.map(Extremes::of).unwrap_or_default(),
            flags: reading.map_or(Flags::NONE, |reading| reading.flags),
            tripped,
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.extremes.merge(&other.extremes);
        self.flags |= other.flags;
        self.tripped |= other.tripped;
    }
}

/// Summaries on their way to the database, by the start of their minute and their instrument.
#[derive(Default)]
pub(in crate::monitor) struct Minutes(pub(super) BTreeMap<(i64, String), Summary>);

impl Minutes {
    pub(in crate::monitor) fn add(&mut self, instrument: &str, time_s: i64, summary: &Summary) {
        let entry = self
            .0
            .entry((SPANS[0].start_of(time_s), instrument.to_owned()));
        entry
            .and_modify(|ours| ours.merge(summary))
            .or_insert(*summary);
    }

    pub(super) fn absorb(&mut self, other: Self) {
        for ((time_s, instrument), summary) in other.0 {
            self.add(&instrument, time_s, &summary);
        }
    }

    pub(in crate::monitor) fn len(&self) -> usize {
        self.0.len()
    }
}
