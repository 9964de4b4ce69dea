//! Adding a log, of any version, to a store's history.

use std::fmt;
use std::path::Path;
use std::time::SystemTime;

use super::log;
use super::store::{Minutes, SPANS, Store, Summary, unix_s};
use crate::error::{Error, Result};

/// So many go into one transaction, which a running monitor has to wait for.
const BATCH_MINUTES: usize = 2000;

/// What became of a log's rows.
pub(crate) struct Imported<'a> {
    path: &'a Path,
    rows: u64,
    /// Rows for which the history has no place.
    out_of_span: u64,
}

/// A fault in the log stops the import there. Importing rows again changes no least or greatest
/// value, so the log can be mended and imported whole.
pub(crate) fn import<'a>(path: &'a Path, store: &Store) -> Result<Imported<'a>> {
    let (longest, now_s) = (&SPANS[SPANS.len() - 1], unix_s(SystemTime::now()));
    let mut imported = Imported {
        path,
        rows: 0,
        out_of_span: 0,
    };
    let mut minutes = Minutes::default();
    log::read(path, |row| {
        let time_s = unix_s(row.time);
        if !longest.holds(time_s, now_s) {
            imported.out_of_span += 1;
            return Ok(());
        }
        imported.rows += 1;
        minutes.add(
            &row.instrument,
            time_s,
            &Summary::new(row.reading.as_ref(), row.tripped),
        );
        match minutes.len() < BATCH_MINUTES {
            true => Ok(()),
            false => store.import(&std::mem::take(&mut minutes)),
        }
    })?;
    store.import(&minutes)?;
    Ok(imported)
}

impl fmt::Display for Imported<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let left_out = match self.out_of_span {
            0 => String::new(),
            rows => format!("; left out {rows} that are over a year old or in the future"),
        };
        Error::file(
            self.path.display(),
            format_args!("imported {} rows{left_out}", self.rows),
        )
        .fmt(f)
    }
}
