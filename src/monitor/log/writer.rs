//! Writing the log. Rows wait in memory for one writer, so a slow or full disk delays no reading.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant, SystemTime};

use super::file::LogFile;
use super::row::{self, Entry, Version};
use crate::error::{Error, Result};
use crate::instrument::Interlock;
use crate::monitor::threads::{locked, tell};

/// Some 50000 rows.
const MAX_WAITING_BYTES: usize = 8 << 20;
const SYNC_PERIOD: Duration = Duration::from_secs(1);

#[derive(Clone, Default)]
pub(in crate::monitor) struct Health {
    /// Why the latest write failed.
    pub(in crate::monitor) error: Option<String>,
    pub(in crate::monitor) dropped_rows: u64,
}

#[derive(Default)]
struct Queue {
    rows: Vec<u8>,
    /// Bytes that the writer has taken and not yet written.
    taken_bytes: usize,
    /// Rows dropped since the last one that was kept.
    gap_rows: u64,
    health: Health,
}

impl Queue {
    fn push(&mut self, row: &[u8]) {
        if self.rows.len() + self.taken_bytes < MAX_WAITING_BYTES {
            self.mark_gap();
            self.rows.extend_from_slice(row);
        } else {
            self.gap_rows += 1;
            self.health.dropped_rows += 1;
        }
    }

    fn mark_gap(&mut self) {
        if self.gap_rows > 0 {
            let gap = Entry::Dropped(std::mem::take(&mut self.gap_rows));
            self.rows
                .extend(row::format(SystemTime::now(), "", &gap, None));
        }
    }
}

struct Writer {
    file: LogFile,
    rows: Vec<u8>,
    synced: Instant,
}

impl Writer {
    fn write(&mut self, path: &Path) -> io::Result<()> {
        if !self.file.is_at(path) {
            self.file = LogFile::open(path)?;
        }
        self.file.append(&mut self.rows)?;
        if self.synced.elapsed() >= SYNC_PERIOD {
            self.synced = Instant::now();
            self.file.sync()?;
        }
        Ok(())
    }
}

pub(crate) struct Log {
    path: PathBuf,
    queue: Mutex<Queue>,
    writer: Mutex<Writer>,
}

impl Log {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let file = LogFile::open(path).map_err(|error| Error::file(path.display(), error))?;
        if file.version == Version::First {
            let advice =
                "continuing a log of version 1, which has no watts; rename it to start a new one";
            tell(format_args!(
                "warning: {}",
                Error::file(path.display(), advice)
            ));
        }
        let writer = Writer {
            file,
            rows: Vec::new(),
            synced: Instant::now(),
        };
        Ok(Self {
            path: path.to_owned(),
            queue: Mutex::default(),
            writer: Mutex::new(writer),
        })
    }

    pub(in crate::monitor) fn add(&self, name: &str, entry: &Entry, interlock: Option<Interlock>) {
        let row = row::format(SystemTime::now(), name, entry, interlock);
        locked(&self.queue).push(&row);
    }

    pub(in crate::monitor) fn health(&self) -> Health {
        locked(&self.queue).health.clone()
    }

    /// Writes the waiting rows. Those that the disk refuses wait for the next call.
    pub(in crate::monitor) fn flush(&self) {
        let writer = &mut *locked(&self.writer);
        let mut queue = locked(&self.queue);
        writer.rows.append(&mut queue.rows);
        queue.taken_bytes = writer.rows.len();
        drop(queue);

        let outcome = writer.write(&self.path);

        let mut queue = locked(&self.queue);
        queue.taken_bytes = writer.rows.len();
        let error = outcome
            .err()
            .map(|error| Error::file(self.path.display(), error).to_string());
        let before = std::mem::replace(&mut queue.health.error, error.clone());
        drop(queue);
        if let (None, Some(error)) = (before, error) {
            tell(format_args!("warning: {error}; rows wait in memory"));
        }
    }

    /// Writes what is left, and fails if the log is incomplete.
    pub(in crate::monitor) fn finish(&self) -> Result<()> {
        locked(&self.queue).mark_gap();
        self.flush();
        let writer = locked(&self.writer);
        let health = self.health();
        let missing = health.dropped_rows + memchr::memchr_iter(b'\n', &writer.rows).count() as u64;
        if missing > 0 {
            let cause = health
                .error
                .unwrap_or_else(|| self.path.display().to_string());
            return Err(Error::check(format_args!(
                "{cause}: {missing} rows could not be written"
            )));
        }
        writer
            .file
            .sync()
            .map_err(|error| Error::file(self.path.display(), error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_past_the_limit_are_counted_and_the_log_says_where() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("log.csv");
        let log = Log::open(&path).unwrap();
        let note = "x".repeat(MAX_WAITING_BYTES / 8);
        (0..11).for_each(|_| log.add("before", &Entry::Stale(&note), None));
        log.flush();
        log.add("after", &Entry::Stale(""), None);

        assert!(
            log.finish()
                .unwrap_err()
                .to_string()
                .ends_with("3 rows could not be written")
        );
        let text = std::fs::read_to_string(path).unwrap();
        let lines: Vec<_> = text.lines().collect();
        assert_eq!(lines.len(), 1 + 8 + 2);
        assert!(lines[9].contains(",3 rows dropped,2,") && lines[10].contains(",after,"));
    }
}
