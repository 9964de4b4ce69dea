//! The threads that feed the stations, and the ways in which a run ends.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::threads::locked;
use crate::error::{Error, Result};

/// A thread that waits on a hung instrument is not waited for in turn.
const GRACE: Duration = Duration::from_secs(2);

pub(super) struct Workers {
    threads: Vec<JoinHandle<()>>,
    stop: Arc<AtomicBool>,
    end: Sender<Result<()>>,
    ends: Mutex<Receiver<Result<()>>>,
}

impl Workers {
    pub(super) fn new() -> Self {
        let (end, ends) = mpsc::channel();
        Self {
            threads: Vec::new(),
            stop: Arc::default(),
            end,
            ends: Mutex::new(ends),
        }
    }

    /// A function that ends the run.
    pub(super) fn stopper(&self) -> impl Fn() + Send + use<> {
        let end = self.end.clone();
        move || drop(end.send(Ok(())))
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

    /// Waits for a request to stop or a failure, for at most `time`.
    pub(super) fn wait_for_end(&self, time: Duration) -> Result<()> {
        locked(&self.ends).recv_timeout(time).unwrap_or(Ok(()))
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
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
