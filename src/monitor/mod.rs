//! `quadprobe monitor`: instruments' readings on a page, in a log and as metrics.
//!
//! One thread follows each instrument and updates its `Station`. The page and the metrics are
//! drawn from the stations on request, and the log is written by the main thread, so that neither
//! a browser nor a disk can hold up a reading.

mod fleet;
mod history;
mod http;
mod log;
mod metrics;
mod replay;
mod roster;
mod site;
mod station;
mod trip;
mod watch;
mod workers;

use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fleet::Fleet;
use log::Log;
use roster::Roster;
use station::Context;
use watch::Watcher;
use workers::Workers;

use crate::instrument::{BAUD, duration};
use crate::{Error, Result, files, stdout};

/// How often the log is written and old readings are withdrawn.
const TICK: Duration = Duration::from_millis(100);
/// A board does not know its line's impedance. The page says that it assumes this.
const USUAL_OHMS: f64 = 50.0;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A serial port or HOST:PORT, with a name for it if you wish
    #[arg(value_name = "[NAME=]ADDRESS", required_unless_present_any = ["list", "replay"], conflicts_with = "replay")]
    instruments: Vec<String>,
    /// A file of instruments, one [NAME=]ADDRESS a line
    #[arg(long, value_name = "FILE", conflicts_with = "replay")]
    list: Option<PathBuf>,
    /// Where to serve the page and the metrics
    #[arg(long, value_name = "ADDR:PORT", default_value = "127.0.0.1:9725")]
    listen: String,
    /// A name, besides localhost, by which browsers may ask; for a reverse proxy
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// Append every reading to this CSV file
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// The span of the charts and of the peak VSWR metric
    #[arg(long, value_name = "TIME", default_value = "1min", value_parser = duration)]
    history: Duration,
    /// Withdraw a reading when the next is overdue by this long
    #[arg(long, value_name = "TIME", default_value = "3s", value_parser = duration)]
    stale_after: Duration,
    /// Reconnect when an answer takes this long
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = duration)]
    timeout: Duration,
    /// The serial ports' speed
    #[arg(long, default_value_t = BAUD, value_parser = clap::value_parser!(u32).range(1..))]
    baud: u32,
    /// Stop after this long [default: at Ctrl-C]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    duration: Option<Duration>,
    #[command(flatten)]
    replay: replay::Args,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let roster = Roster::new(&self.instruments, self.list.as_deref())?;
        let replay = self.replay.open()?;
        let cannot_listen = |error| {
            Error::input(format_args!(
                "cannot listen on {}: {error}; choose another --listen",
                self.listen
            ))
        };
        let listener = TcpListener::bind(&self.listen).map_err(cannot_listen)?;
        let address = listener.local_addr().map_err(cannot_listen)?;
        let fleet = Arc::new(Fleet::new(Context {
            started: Instant::now(),
            history_span: self.history,
            stale_after: self.stale_after,
            reference_ohms: replay.as_ref().map_or(USUAL_OHMS, |one| one.reference_ohms),
            log: self
                .log
                .as_deref()
                .map(|path| self.open_log(path))
                .transpose()?,
        }));

        let mut workers = Workers::new()?;
        for (name, address) in roster.0 {
            let station = fleet.add(name, address.to_string());
            let watcher = Watcher {
                station,
                address,
                baud: self.baud,
                timeout: self.timeout,
            };
            workers.start(move |stop| {
                watcher.run(stop);
                Ok(())
            })?;
        }
        if let Some(replay) = replay {
            let fleet = Arc::clone(&fleet);
            workers.start(move |stop| replay.run(&fleet, stop))?;
        }
        let checks_host = address.ip().is_loopback() || !self.allow_host.is_empty();
        let shown = Arc::clone(&fleet);
        let server = http::Server {
            hosts: checks_host.then_some(self.allow_host),
            route: move |path: &str| site::route(&shown, path),
        };
        server.start(listener).map_err(cannot_listen)?;
        stdout::print(&format!("watching on http://{address}/\n"))?;

        let outcome = supervise(&fleet, &workers, self.duration);
        workers.stop();
        outcome.and(fleet.context.log.as_ref().map_or(Ok(()), Log::finish))
    }

    fn open_log(&self, path: &Path) -> Result<Log> {
        let inputs: Vec<&Path> = self.replay.inputs().chain(self.list.as_deref()).collect();
        files::refuse_overwrite(path, &inputs)?;
        Log::open(path)
    }
}

/// Keeps the stations current and the log written, until it is time to stop.
fn supervise(fleet: &Fleet, workers: &Workers, duration: Option<Duration>) -> Result<()> {
    while duration.is_none_or(|duration| fleet.context.started.elapsed() < duration) {
        if let Some(outcome) = workers.wait_for_end(TICK) {
            return outcome;
        }
        fleet.visit(|_| {});
        if let Some(log) = &fleet.context.log {
            log.flush();
        }
    }
    Ok(())
}

/// Locks `mutex`, even if a thread has panicked in it: the other instruments are still worth watching.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
