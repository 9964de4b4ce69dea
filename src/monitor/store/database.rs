//! The history in SQLite: one table, with a row for each interval of each span and instrument.

use std::path::{Path, PathBuf};
use std::time::Duration;

use quadprobe_golden::Flags;
use rusqlite::types::Value;
use rusqlite::{Connection, OptionalExtension, Row, TransactionBehavior, params, params_from_iter};

use super::summary::{Minutes, SPANS, Span, Summary};
use crate::error::{Error, Result};
use crate::monitor::extremes::{FIGURES, Range};

/// `QPRB`, by which the file is known as ours.
const APPLICATION_ID: i32 = 0x5150_5242;
const VERSION: i32 = 1;
/// How long to wait while another program writes, as an import does.
const PATIENCE: Duration = Duration::from_secs(5);
/// Small pages, since each second rewrites a few. The write-ahead log is cut back to this size.
const PRAGMAS: &str =
    "PRAGMA page_size = 1024; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
    PRAGMA journal_size_limit = 1048576;";
const KEY: &str = "interval_s = ? AND slot = ? AND instrument = ?";
/// The columns before those of the figures.
const LEADING_COLUMNS: usize = 6;

pub(super) struct Database {
    connection: Connection,
    path: PathBuf,
}

impl Database {
    /// Opens the history, or creates one. Any other file is refused, unchanged.
    pub(super) fn open(path: &Path) -> Result<Self> {
        let fail = |cause: &dyn std::fmt::Display| Error::file(path.display(), cause);
        let open = || {
            let connection = Connection::open(path)?;
            connection.busy_timeout(PATIENCE)?;
            let query = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
                FROM pragma_application_id, pragma_user_version";
            let marks: (i32, i32, i32) = connection.query_row(query, [], |row| row.try_into())?;
            Ok::<_, rusqlite::Error>((connection, marks))
        };
        let (connection, marks) = open().map_err(|error| fail(&error))?;
        let setup = match marks {
            (0, 0, 0) => format!("{PRAGMAS} {}", schema()),
            (APPLICATION_ID, VERSION, _) => PRAGMAS.into(),
            (APPLICATION_ID, version, _) => {
                return Err(fail(&format!(
                    "a history of version {version}; this quadprobe reads {VERSION}"
                )));
            }
            _ => return Err(fail(&"not a monitor's history; choose another --store")),
        };
        connection
            .execute_batch(&setup)
            .map_err(|error| fail(&error))?;
        Ok(Self {
            connection,
            path: path.to_owned(),
        })
    }

    /// Merges each minute into every span that holds it at `now_s`: all of them, or none.
    pub(super) fn add(&mut self, minutes: &Minutes, now_s: i64) -> Result<()> {
        let mut add = || {
            let transaction = self
                .connection
                .transaction_with_behavior(TransactionBehavior::Immediate)?;
            for (&(time_s, ref instrument), summary) in &minutes.0 {
                for span in SPANS.iter().filter(|span| span.holds(time_s, now_s)) {
                    let start_s = span.start_of(time_s);
                    let mut merged = *summary;
                    if let Some(stored) = get(&transaction, span, instrument, start_s)? {
                        merged.merge(&stored);
                    }
                    put(&transaction, span, instrument, start_s, &merged)?;
                }
            }
            transaction.commit()
        };
        add().map_err(|error| Error::file(self.path.display(), error))
    }

    /// The intervals of `span` that have anything, with their starts, oldest first.
    pub(super) fn read(
        &mut self,
        span: &Span,
        instrument: &str,
        now_s: i64,
    ) -> Result<Vec<(i64, Summary)>> {
        let mut read = || {
            let transaction = self.connection.transaction()?;
            let mut found = Vec::new();
            for start_s in span.starts(now_s) {
                found.extend(
                    get(&transaction, span, instrument, start_s)?.map(|one| (start_s, one)),
                );
            }
            Ok(found)
        };
        read().map_err(|error: rusqlite::Error| Error::file(self.path.display(), error))
    }
}

/// The key puts all instruments' current intervals side by side, so that few pages change.
fn schema() -> String {
    let figures = FIGURES.map(|(name, _)| {
        format!(
            "{name}_min REAL, {name}_max REAL, {name}_mean REAL, {name}_count INTEGER NOT NULL,"
        )
    });
    format!(
        "BEGIN IMMEDIATE;
        CREATE TABLE IF NOT EXISTS history (
            interval_s INTEGER, slot INTEGER, instrument TEXT,
            start_s INTEGER NOT NULL, flags INTEGER NOT NULL, tripped INTEGER NOT NULL,
            {}
            PRIMARY KEY (interval_s, slot, instrument)
        ) WITHOUT ROWID;
        PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION};
        COMMIT;",
        figures.join("\n            ")
    )
}

fn get(
    connection: &Connection,
    span: &Span,
    instrument: &str,
    start_s: i64,
) -> rusqlite::Result<Option<Summary>> {
    let mut query = connection.prepare_cached(&format!(
        "SELECT * FROM history WHERE {KEY} AND start_s = ?"
    ))?;
    let key = params![span.interval_s, span.slot_of(start_s), instrument, start_s];
    query.query_row(key, summary_of).optional()
}

fn summary_of(row: &Row) -> rusqlite::Result<Summary> {
    let mut summary = Summary::new(None, row.get("tripped")?);
    summary.flags = Flags::from_bits(row.get("flags")?);
    for (range, column) in summary
        .extremes
        .0
        .iter_mut()
        .zip((LEADING_COLUMNS..).step_by(4))
    {
        let count = row.get(column + 3)?;
        if count > 0 {
            let (least, greatest, mean) =
                (row.get(column)?, row.get(column + 1)?, row.get(column + 2)?);
            *range = Range {
                least,
                greatest,
                mean,
                count,
            };
        }
    }
    Ok(summary)
}

fn put(
    connection: &Connection,
    span: &Span,
    instrument: &str,
    start_s: i64,
    summary: &Summary,
) -> rusqlite::Result<()> {
    let mut values: Vec<Value> = vec![
        span.interval_s.into(),
        span.slot_of(start_s).into(),
        instrument.to_owned().into(),
        start_s.into(),
        summary.flags.bits().into(),
        summary.tripped.into(),
    ];
    for range in summary.extremes.0 {
        let known = |value: f64| Value::from((range.count > 0).then_some(value));
        values.extend([range.least, range.greatest, range.mean].map(known));
        values.push(range.count.into());
    }
    let places = ",?".repeat(values.len() - 1);
    let mut statement =
        connection.prepare_cached(&format!("REPLACE INTO history VALUES (?{places})"))?;
    statement.execute(params_from_iter(values)).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::Reading;

    const DAY_S: i64 = 86_400;

    fn minute(time_s: i64, gamma: f64) -> Minutes {
        let reading = Reading::new(gamma.into(), Some(-10.0), Flags::NONE);
        let mut minutes = Minutes::default();
        minutes.add("mast", time_s, &Summary::new(Some(&reading), false));
        minutes
    }

    fn worst(database: &mut Database, now_s: i64) -> [Option<f64>; 3] {
        SPANS.each_ref().map(|span| {
            let found = database.read(span, "mast", now_s).unwrap();
            found
                .iter()
                .filter_map(|(_, one)| one.extremes.worst_gamma_mag())
                .reduce(f64::max)
        })
    }

    #[test]
    fn one_bad_reading_is_kept_by_each_span_for_as_long_as_that_lasts() {
        let mut database = Database::open(Path::new(":memory:")).unwrap();
        for (time_s, gamma) in [(DAY_S, 0.25), (DAY_S + 1, 0.75), (DAY_S + 2, 0.25)] {
            database.add(&minute(time_s, gamma), time_s).unwrap();
        }
        let bad = Some(0.75);
        for (days, expected) in [
            (1, [bad; 3]),
            (31, [None, bad, bad]),
            (366, [None, None, bad]),
            (367, [None; 3]),
        ] {
            assert_eq!(worst(&mut database, (1 + days) * DAY_S), expected, "{days}");
        }
    }

    #[test]
    fn a_full_ring_grows_no_further_and_forgets_its_oldest() {
        let mut database = Database::open(Path::new(":memory:")).unwrap();
        let day = &SPANS[0];
        let end_s = (day.slots + 100) * day.interval_s;
        for time_s in (0..end_s).step_by(day.interval_s as usize) {
            database
                .add(
                    &minute(time_s, if time_s == 0 { 0.75 } else { 0.25 }),
                    time_s,
                )
                .unwrap();
        }
        let query = "SELECT count(*) FROM history WHERE interval_s = 60";
        assert_eq!(
            database.connection.query_row(query, [], |row| row.get(0)),
            Ok(day.slots)
        );
        assert_eq!(worst(&mut database, end_s), [0.25, 0.75, 0.75].map(Some));
    }
}
