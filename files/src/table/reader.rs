//! Parses chunks on several threads, and hands their rows over in the file's order.

use std::io;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use super::chunks::Chunks;
use super::plan::{Kind, Plan};
use super::rows::{Fault, Parsed};
use crate::column::{RowReader, Rows};
use crate::error::{Error, Result};

/// More would wait for the disk, or for the measurement.
const MAX_THREADS: usize = 4;
/// Chunks parsed ahead of the measurement. This bounds the memory.
const CHUNKS_AHEAD: usize = 12;

/// A chunk's place in the queue. `None` comes at the end of the file.
type Promise = Receiver<io::Result<Option<Parsed>>>;

struct Shared {
    plan: Plan,
    /// One lock for both, so that chunks are queued in the order in which they are read.
    input: Mutex<(Chunks, SyncSender<Promise>)>,
    spent: Mutex<Vec<Rows>>,
}

impl Shared {
    /// Ends with the file, or when the reader is dropped.
    fn work(&self) -> Option<()> {
        let (mut text, mut boundaries) = (Vec::new(), Vec::new());
        loop {
            let (result, promise) = sync_channel(1);
            let read = {
                let (chunks, queue) = &mut *self.input.lock().ok()?;
                queue.send(promise).ok()?;
                chunks.next(&mut text)
            };
            if read.is_err() || text.is_empty() {
                return result.send(read.map(|()| None)).ok();
            }
            let rows = self.spent.lock().ok()?.pop().unwrap_or_default();
            let parsed = self.plan.parse(&text, &mut boundaries, rows);
            result.send(Ok(Some(parsed))).ok()?;
        }
    }
}

pub(super) struct TableReader {
    name: String,
    shared: Arc<Shared>,
    queue: Receiver<Promise>,
    /// The line with which the next chunk starts.
    line: u64,
    started: bool,
    /// The first line without a row since the last row, and its number.
    gap: Option<(u64, Fault)>,
}

impl TableReader {
    pub fn start(name: String, chunks: Chunks, plan: Plan) -> Result<Self> {
        let (sender, queue) = sync_channel(CHUNKS_AHEAD);
        let line = plan.layout.first_line;
        let shared = Arc::new(Shared {
            plan,
            input: Mutex::new((chunks, sender)),
            spent: Mutex::default(),
        });
        let cores = thread::available_parallelism().map_or(1, usize::from);
        for _ in 0..cores.min(MAX_THREADS) {
            let shared = Arc::clone(&shared);
            let spawned = thread::Builder::new().spawn(move || shared.work());
            spawned.map_err(|error| Error::file(&name, error))?;
        }
        Ok(Self {
            name,
            shared,
            queue,
            line,
            started: false,
            gap: None,
        })
    }

    fn next_chunk(&mut self) -> Result<Option<Parsed>> {
        let parsed = self.queue.recv().and_then(|promise| promise.recv());
        let parsed = parsed.map_err(|_| Error::file(&self.name, "the parser stopped"))?;
        parsed.map_err(|error| Error::file(&self.name, error))
    }

    /// Lines without a row may open the file, and a footer may close it.
    fn note(&mut self, fault: Option<Fault>) -> Result<()> {
        let Some(fault) = fault else { return Ok(()) };
        let line = self.line + u64::from(fault.line);
        if fault.kind == Kind::Damaged || (fault.kind == Kind::Incomplete && self.started) {
            return Err(Error::line(&self.name, line, fault.cause));
        }
        self.gap.get_or_insert((line, fault));
        Ok(())
    }

    fn close_gap(&mut self, first_row: u64, warnings: &mut Vec<String>) -> Result<()> {
        match self.gap.take() {
            Some((line, fault)) if self.started => Err(Error::line(&self.name, line, fault.cause)),
            Some((line, fault)) if fault.kind == Kind::Incomplete => {
                let cause = format!("{}; reading starts at line {first_row}", fault.cause);
                warnings.push(Error::line(&self.name, line, cause).to_string());
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn end(&mut self, warnings: &mut Vec<String>) -> Result<()> {
        match self.gap.take() {
            Some((line, fault)) if !self.started => Err(Error::line(&self.name, line, fault.cause)),
            Some((line, fault)) => {
                let cause = match fault.kind {
                    Kind::Cut => format!(
                        "the file stops inside this line, which is left out: {}",
                        fault.cause
                    ),
                    _ => "no samples from here to the end of the file".into(),
                };
                warnings.push(Error::line(&self.name, line, cause).to_string());
                Ok(())
            }
            None => Ok(()),
        }
    }
}

impl RowReader for TableReader {
    fn next_rows(&mut self, spent: Rows, warnings: &mut Vec<String>) -> Result<Option<Rows>> {
        if let Ok(mut pool) = self.shared.spent.lock() {
            pool.push(spent);
        }
        while let Some(mut parsed) = self.next_chunk()? {
            parsed.rows.origin = self.line;
            self.note(parsed.before)?;
            let has_rows = !parsed.rows.places.is_empty();
            if has_rows {
                self.close_gap(parsed.rows.place(0), warnings)?;
                self.started = true;
            }
            self.note(parsed.after)?;
            if let Some(line) = parsed.doubtful_end {
                let cause = "the file stops with no line end; its last number may be cut short";
                let line = self.line + u64::from(line);
                warnings.push(Error::line(&self.name, line, cause).to_string());
            }
            self.line += u64::from(parsed.lines);
            if has_rows {
                return Ok(Some(parsed.rows));
            }
        }
        self.end(warnings).map(|()| None)
    }
}
