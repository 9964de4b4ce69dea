//! The threads that feed the stations, and the ways in which a run ends.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::{Error, Result};

/// A thread that waits on a hung instrument is not waited for in turn.
const GRACE: Duration = Duration::from_secs(2);

pub(super) struct Workers {
    threads: Vec<JoinHandle<()>>,
    stop: Arc<AtomicBool>,
    end: Sender<Result<()>>,
    ends: Receiver<Result<()>>,
}

impl Workers {
    /// Also takes over Ctrl-C and the signal to terminate.
    pub(super) fn new() -> Result<Self> {
        let (end, ends) = mpsc::channel();
        let signal = end.clone();
        ctrlc::set_handler(move || drop(signal.send(Ok(())))).map_err(Error::input)?;
        Ok(Self {
            threads: Vec::new(),
            stop: Arc::default(),
            end,
            ends,
        })
    }

    /// Starts `work`, which returns once its flag is set and its thread unparked. Its failure ends the run.
    pub(super) fn start(
        &mut self,
        work: impl FnOnce(&AtomicBool) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        let (stop, end) = (Arc::clone(&self.stop), self.end.clone());
        let thread = thread::Builder::new().spawn(move || {
            if let Err(error) = work(&stop) {
                end.send(Err(error)).ok();
            }
        });
        self.threads
            .push(thread.map_err(|error| Error::file("cannot start a thread", error))?);
        Ok(())
    }

    /// How the run ends, if a signal or a failure comes within `time`.
    pub(super) fn wait_for_end(&self, time: Duration) -> Option<Result<()>> {
        self.ends.recv_timeout(time).ok()
    }

    pub(super) fn stop(self) {
        self.stop.store(true, Ordering::Relaxed);
        self.threads
            .iter()
            .for_each(|worker| worker.thread().unpark());
        let began = Instant::now();
        while !self.threads.iter().all(JoinHandle::is_finished) && began.elapsed() < GRACE {
            thread::sleep(Duration::from_millis(10));
        }
    }
}
