//! The store as the monitor uses it. What is to be saved waits in memory for one writer, so a slow
//! or full disk delays no reading.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant, SystemTime};

use serde::Serialize;

use super::database::Database;
use super::shelf::{DESCRIPTION, Shelf};
use super::summary::{Minutes, SPANS, Span, Summary, unix_s};
use crate::error::{Error, Result};
use crate::monitor::evidence::File;
use crate::monitor::threads::{locked, tell};
use crate::monitor::trip::Trip;

/// How long readings wait that bring no trip and no new worst value. It spares flash memory.
const PERIOD: Duration = Duration::from_secs(1);
/// Some 30 MB of each.
const MAX_WAITING_MINUTES: usize = 100_000;
const MAX_WAITING_TRIPS: usize = 1000;

#[derive(Clone, Default, Serialize)]
pub(in crate::monitor) struct Health {
    /// Why the latest write failed.
    pub(in crate::monitor) error: Option<String>,
    /// Readings and trips for which there was no room, on disk or in memory.
    pub(in crate::monitor) dropped: u64,
    /// Changes whenever the list of trips does.
    revision: u64,
}

#[derive(Default)]
struct Queue {
    minutes: Minutes,
    /// The minutes that the writer has taken and not yet written.
    taken_minutes: usize,
    /// By id.
    trips: BTreeMap<String, (Trip, Vec<File>)>,
    /// Each instrument's latest minute, and the worst |Γ| in it.
    worst: HashMap<String, (i64, f64)>,
    urgent: bool,
    health: Health,
}

struct Writer {
    database: Database,
    minutes: Minutes,
    wrote: Instant,
}

pub(crate) struct Store {
    queue: Mutex<Queue>,
    writer: Mutex<Writer>,
    reader: Mutex<Database>,
    shelf: Shelf,
    /// The trips on the shelf by id, without their waveforms.
    listed: Mutex<BTreeMap<String, Trip>>,
}

impl Store {
    pub(crate) fn open(folder: &Path) -> Result<Self> {
        std::fs::create_dir_all(folder).map_err(|error| Error::file(folder.display(), error))?;
        let path = folder.join("history.sqlite");
        let writer = Writer {
            database: Database::open(&path)?,
            minutes: Minutes::default(),
            wrote: Instant::now(),
        };
        let shelf = Shelf::open(folder.join("trips"))?;
        let listed = shelf
            .list()?
            .into_iter()
            .map(|trip| (trip.id.clone(), trip));
        Ok(Self {
            queue: Mutex::default(),
            writer: Mutex::new(writer),
            reader: Mutex::new(Database::open(&path)?),
            listed: Mutex::new(listed.collect()),
            shelf,
        })
    }

    pub(in crate::monitor) fn add(&self, instrument: &str, summary: &Summary) {
        let minute = SPANS[0].start_of(now_s());
        let queue = &mut *locked(&self.queue);
        if queue.taken_minutes >= MAX_WAITING_MINUTES {
            queue.health.dropped += 1;
            return;
        }
        queue.minutes.add(instrument, minute, summary);
        let worst = (minute, summary.extremes.worst_gamma_mag().unwrap_or(0.0));
        if queue
            .worst
            .get(instrument)
            .is_none_or(|&before| before.0 != minute || before < worst)
        {
            queue.worst.insert(instrument.to_owned(), worst);
            queue.urgent = true;
        }
    }

    /// Saves a trip, or saves it again with its frames.
    pub(in crate::monitor) fn add_trip(&self, trip: &Trip, files: Vec<File>) {
        let mut queue = locked(&self.queue);
        if queue.trips.len() < MAX_WAITING_TRIPS || queue.trips.contains_key(&trip.id) {
            queue.trips.insert(trip.id.clone(), (trip.clone(), files));
            queue.urgent = true;
        } else {
            queue.health.dropped += 1;
        }
    }

    /// Writes these minutes at once.
    pub(in crate::monitor) fn import(&self, minutes: &Minutes) -> Result<()> {
        locked(&self.writer).database.add(minutes, now_s())
    }

    pub(in crate::monitor) fn health(&self) -> Health {
        locked(&self.queue).health.clone()
    }

    pub(in crate::monitor) fn history(
        &self,
        instrument: &str,
        span: &Span,
    ) -> Result<Vec<(i64, Summary)>> {
        locked(&self.reader).read(span, instrument, now_s())
    }

    /// An instrument's saved trips without their waveforms, newest first.
    pub(in crate::monitor) fn trips(&self, instrument: &str) -> Vec<Trip> {
        let listed = locked(&self.listed);
        listed
            .values()
            .rev()
            .filter(|trip| trip.instrument == instrument)
            .cloned()
            .collect()
    }

    pub(in crate::monitor) fn last_trip(&self, instrument: &str) -> Option<Trip> {
        self.shelf.trip(&self.trips(instrument).first()?.id).ok()
    }

    /// Where the file of this name is, if it belongs to a saved trip.
    pub(in crate::monitor) fn trip_file(&self, name: &str) -> Option<PathBuf> {
        let (id, ending) = name.split_once('.')?;
        let has = |trip: &Trip| ending == DESCRIPTION || trip.files.iter().any(|own| own == ending);
        locked(&self.listed)
            .get(id)
            .is_some_and(has)
            .then(|| self.shelf.path(id, ending))
    }

    pub(in crate::monitor) fn flush_if_due(&self) {
        let is_time = locked(&self.writer).wrote.elapsed() >= PERIOD;
        let queue = locked(&self.queue);
        let is_due = is_time || queue.urgent && queue.health.error.is_none();
        drop(queue);
        if is_due {
            self.flush();
        }
    }

    /// Writes what waits. What the disk refuses waits for the next call.
    fn flush(&self) {
        let writer = &mut *locked(&self.writer);
        let mut queue = locked(&self.queue);
        writer.minutes.absorb(std::mem::take(&mut queue.minutes));
        queue.urgent = false;
        drop(queue);

        let outcome = self.write_trips().and(writer.write());

        let error = outcome.err().map(|error| error.to_string());
        let mut queue = locked(&self.queue);
        queue.taken_minutes = writer.minutes.len();
        let before = std::mem::replace(&mut queue.health.error, error.clone());
        drop(queue);
        if let (None, Some(error)) = (before, error) {
            tell(format_args!(
                "warning: {error}; history and trips wait in memory"
            ));
        }
    }

    fn write_trips(&self) -> Result<()> {
        let next = || locked(&self.queue).trips.pop_first();
        while let Some((id, (trip, files))) = next() {
            if let Err(error) = self.shelf.save(&trip, &files) {
                // Its frames may have arrived meanwhile.
                locked(&self.queue).trips.entry(id).or_insert((trip, files));
                return Err(error);
            }
            locked(&self.listed).insert(
                id,
                Trip {
                    waveform: None,
                    ..trip
                },
            );
            locked(&self.queue).health.revision += 1;
        }
        Ok(())
    }

    /// Writes what is left, and fails if anything is missing.
    pub(in crate::monitor) fn finish(&self) -> Result<()> {
        self.flush();
        let Health { error, dropped, .. } = self.health();
        match (error, dropped) {
            (None, 0) => Ok(()),
            (None, _) => Err(Error::check(format_args!(
                "the store lacks {dropped} readings and trips"
            ))),
            (Some(error), _) => Err(Error::check(format_args!(
                "{error}; the store is incomplete"
            ))),
        }
    }
}

impl Writer {
    fn write(&mut self) -> Result<()> {
        self.wrote = Instant::now();
        if self.minutes.len() > 0 {
            self.database.add(&self.minutes, now_s())?;
            self.minutes = Minutes::default();
        }
        Ok(())
    }
}

fn now_s() -> i64 {
    unix_s(SystemTime::now())
}
