//! A monitor at work: its stations, and the threads that feed them.

use std::collections::BTreeMap;
use std::io;
use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::{Duration, Instant};

use super::fleet::Fleet;
use super::log::Log;
use super::replay::Replay;
use super::roster::Roster;
use super::station::{Context, Timing};
use super::store::Store;
use super::watch::{Remote, Watcher};
use super::workers::Workers;
use super::{http, site, state};
use crate::error::{Error, Result};

/// How often the disk is written and old readings are withdrawn.
const TICK: Duration = Duration::from_millis(100);

/// Follows instruments until it is dropped.
pub struct Monitor {
    fleet: Arc<Fleet>,
    workers: Workers,
    remotes: BTreeMap<String, Remote>,
}

impl Monitor {
    /// A monitor that writes nothing to disk.
    pub fn new(timing: Timing) -> Result<Self> {
        Self::keeping(timing, None, None)
    }

    pub(crate) fn keeping(timing: Timing, log: Option<Log>, store: Option<Store>) -> Result<Self> {
        let context = Context {
            started: Instant::now(),
            timing,
            log,
            store,
        };
        let mut monitor = Self {
            fleet: Arc::new(Fleet::new(context)),
            workers: Workers::new(),
            remotes: BTreeMap::new(),
        };
        monitor.each_tick(|fleet| fleet.visit(|_| {}))?;
        monitor.each_tick(|fleet| fleet.context.log.iter().for_each(Log::flush))?;
        monitor.each_tick(|fleet| fleet.context.store.iter().for_each(Store::flush_if_due))?;
        Ok(monitor)
    }

    fn each_tick(&mut self, work: fn(&Fleet)) -> Result<()> {
        let fleet = Arc::clone(&self.fleet);
        self.workers.start(move |stop| {
            while !stop.load(Ordering::Relaxed) {
                thread::park_timeout(TICK);
                work(&fleet);
            }
            Ok(())
        })
    }

    /// Starts to follow these instruments.
    pub fn watch(&mut self, roster: Roster, baud: u32) -> Result<()> {
        for (name, address) in roster.0 {
            let station = self.fleet.add(name.clone(), address.to_string());
            let timeout = self.fleet.context.timing.timeout;
            let (watcher, remote) = Watcher::new(station, address, baud, timeout);
            self.remotes.insert(name, remote);
            self.workers.start(move |stop| {
                watcher.run(stop);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// As JSON, every instrument in brief and the `selected` one in full.
    pub fn state(&self, selected: usize) -> String {
        state::of(&self.fleet, selected).to_string()
    }

    /// Runs a line of SCPI on the instrument of this name, now or never.
    pub fn command(&self, name: &str, line: &str) -> Result<()> {
        let remote = self.remotes.get(name).ok_or("no such instrument".into());
        let outcome = remote.and_then(|remote| remote.run(line));
        outcome.map_err(|cause| Error::file(name, cause))
    }

    pub(crate) fn replay(&mut self, replay: Replay) -> Result<()> {
        let fleet = Arc::clone(&self.fleet);
        self.workers.start(move |stop| replay.run(&fleet, stop))
    }

    /// Serves the page and the metrics, to browsers that ask for one of `hosts` if there are any.
    pub(crate) fn serve(
        &self,
        listener: TcpListener,
        hosts: Option<Vec<String>>,
    ) -> io::Result<()> {
        let fleet = Arc::clone(&self.fleet);
        let route = move |path: &str| site::route(&fleet, path);
        http::Server { hosts, route }.start(listener)
    }

    /// A function that ends [`Self::run`].
    pub(crate) fn stopper(&self) -> impl Fn() + Send + use<> {
        self.workers.stopper()
    }

    /// Waits until it is time to stop, and fails unless all that was read is then on disk.
    pub(crate) fn run(self, duration: Option<Duration>) -> Result<()> {
        let outcome = self.workers.wait_for_end(duration.unwrap_or(Duration::MAX));
        drop(self.workers);
        let Context { log, store, .. } = &*self.fleet.context;
        outcome
            .and(log.as_ref().map_or(Ok(()), Log::finish))
            .and(store.as_ref().map_or(Ok(()), Store::finish))
    }
}
