//! `quadprobe monitor`.

use std::net::TcpListener;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::time::Duration;

use quadprobe_golden::Method;

use super::options::link::{Speed, duration};
use super::options::measuring::method_parser;
use crate::error::{Error, Result};
use crate::measure::Measurement;
use crate::monitor::{self, Log, Monitor, Replay, Roster, Store, Timing};
use crate::{files, stdout};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A serial port or HOST:PORT, with a name for it if you wish
    #[arg(value_name = "[NAME=]ADDRESS", required_unless_present_any = ["list", "replay", "import"], conflicts_with = "replay")]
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
    /// Keep a day, a month and a year of history, and every trip, in this folder
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// Add these logs to the store's history. With nothing to watch, stop after that
    #[arg(long, value_name = "LOG", num_args = 1.., requires = "store")]
    import: Vec<PathBuf>,
    /// The span of the live charts and of the peak VSWR metric
    #[arg(long, value_name = "TIME", default_value = "1min", value_parser = duration)]
    history: Duration,
    /// Withdraw a reading when the next is overdue by this long
    #[arg(long, value_name = "TIME", default_value = "3s", value_parser = duration)]
    stale_after: Duration,
    /// Reconnect when an answer takes this long
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = duration)]
    timeout: Duration,
    #[command(flatten)]
    speed: Speed,
    /// Stop after this long [default: at Ctrl-C]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    duration: Option<Duration>,
    #[command(flatten)]
    replay: ReplayArguments,
}

#[derive(clap::Args)]
#[group(id = "replay_options")]
#[command(next_help_heading = "Replay")]
struct ReplayArguments {
    /// Play a capture as if it were an instrument
    #[arg(long, value_name = "CAPTURE", requires = "setup")]
    replay: Option<PathBuf>,
    /// The capture's setup
    #[arg(long, value_name = "FILE", requires = "replay")]
    setup: Option<PathBuf>,
    /// A calibration of that head
    #[arg(long, value_name = "FILE", requires = "replay")]
    cal: Option<PathBuf>,
    /// The method [default: the topology's first]
    #[arg(long, requires = "replay", value_parser = method_parser())]
    method: Option<Method>,
    /// Frames a reading [default: those of 50 ms]
    #[arg(long, value_name = "N", requires = "replay")]
    every: Option<NonZeroU64>,
    /// Start again at the capture's end
    #[arg(long = "loop", requires = "replay")]
    repeat: bool,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let roster = Roster::new(&self.instruments, self.list.as_deref())?;
        let replay = self.replay.open()?;
        let store = self.open_store()?;
        if roster.is_empty() && replay.is_none() {
            return Ok(());
        }
        let cannot_listen = |error| {
            Error::input(format_args!(
                "cannot listen on {}: {error}; choose another --listen",
                self.listen
            ))
        };
        let listener = TcpListener::bind(&self.listen).map_err(cannot_listen)?;
        let address = listener.local_addr().map_err(cannot_listen)?;
        let timing = Timing {
            history_span: self.history,
            stale_after: self.stale_after,
            timeout: self.timeout,
        };
        let log = self.log.as_deref().map(|path| self.open_log(path));
        let mut monitor = Monitor::keeping(timing, log.transpose()?, store)?;
        ctrlc::set_handler(monitor.stopper()).map_err(Error::input)?;
        monitor.watch(roster, self.speed.baud)?;
        if let Some(replay) = replay {
            monitor.replay(replay)?;
        }
        let checks_host = address.ip().is_loopback() || !self.allow_host.is_empty();
        let hosts = checks_host.then_some(self.allow_host);
        monitor.serve(listener, hosts).map_err(cannot_listen)?;
        stdout::print(&format!("watching on http://{address}/\n"))?;
        monitor.run(self.duration)
    }

    fn open_log(&self, path: &Path) -> Result<Log> {
        let inputs: Vec<&Path> = self.replay.inputs().chain(self.list.as_deref()).collect();
        files::refuse_overwrite(path, &inputs)?;
        Log::open(path)
    }

    fn open_store(&self) -> Result<Option<Store>> {
        let Some(folder) = &self.store else {
            return Ok(None);
        };
        let store = Store::open(folder)?;
        for log in &self.import {
            stdout::print(&format!("{}\n", monitor::import(log, &store)?))?;
        }
        Ok(Some(store))
    }
}

impl ReplayArguments {
    fn inputs(&self) -> impl Iterator<Item = &Path> {
        [&self.replay, &self.setup, &self.cal]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }

    fn open(&self) -> Result<Option<Replay>> {
        let Some((capture, setup)) = self.replay.as_ref().zip(self.setup.as_ref()) else {
            return Ok(None);
        };
        let mut measurement = Measurement::new(capture).setup(setup);
        if let Some(cal) = &self.cal {
            measurement = measurement.calibration(cal);
        }
        if let Some(method) = self.method {
            measurement = measurement.method(method);
        }
        let setup = files::Setup::read(setup)?;
        Replay::new(measurement, capture, &setup, self.every, self.repeat).map(Some)
    }
}
