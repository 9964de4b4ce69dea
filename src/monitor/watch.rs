//! Following one instrument's stream, and reconnecting whenever that fails.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::fleet::Shared;
use super::stream::Stream;
use super::threads::{locked, tell};
use crate::error::Error;
use crate::instrument::{Address, Fault, Link};

const POLL_PERIOD: Duration = Duration::from_secs(1);
/// How soon a request to stop is seen, and how often a trip's unfinished record is asked for.
const SLICE: Duration = Duration::from_millis(100);
const FIRST_RETRY: Duration = Duration::from_millis(100);
const LAST_RETRY: Duration = Duration::from_secs(2);

/// A line of SCPI for the watcher to run between readings.
struct Order {
    line: String,
    /// Later, whoever gave the order has been told that it failed.
    deadline: Instant,
    outcome: Sender<Result<(), String>>,
}

/// The way to a watched instrument, whose port its watcher holds.
pub(super) struct Remote {
    station: Shared,
    orders: Sender<Order>,
    timeout: Duration,
}

impl Remote {
    pub(super) fn run(&self, line: &str) -> Result<(), String> {
        let silent = || "the instrument does not answer".to_owned();
        locked(&self.station).interlock().ok_or_else(silent)?;
        let (outcome, outcomes) = mpsc::channel();
        let deadline = Instant::now() + self.timeout;
        let order = Order {
            line: line.to_owned(),
            deadline,
            outcome,
        };
        self.orders.send(order).map_err(|_| silent())?;
        outcomes
            .recv_timeout(2 * self.timeout)
            .map_err(|_| silent())?
    }
}

pub(super) struct Watcher {
    station: Shared,
    address: Address,
    baud: u32,
    timeout: Duration,
    orders: Receiver<Order>,
}

impl Watcher {
    pub(super) fn new(
        station: Shared,
        address: Address,
        baud: u32,
        timeout: Duration,
    ) -> (Self, Remote) {
        let (sender, orders) = mpsc::channel();
        let remote = Remote {
            station: Arc::clone(&station),
            orders: sender,
            timeout,
        };
        (
            Self {
                station,
                address,
                baud,
                timeout,
                orders,
            },
            remote,
        )
    }

    /// Runs until `stop` is set.
    pub(super) fn run(&self, stop: &AtomicBool) {
        let mut pause = FIRST_RETRY;
        let mut last_problem = None;
        while !stop.load(Ordering::Relaxed) {
            let began = Instant::now();
            let outcome = self.connect().and_then(|link| {
                if last_problem.take().is_some() {
                    self.tell("connected");
                }
                self.follow(link, stop)
            });
            let Some(fault) = outcome.err().filter(|_| !stop.load(Ordering::Relaxed)) else {
                return;
            };
            let problem = fault.to_string();
            locked(&self.station).set_unknown(problem.clone());
            if last_problem.as_ref() != Some(&problem) {
                self.tell(last_problem.insert(problem));
            }
            if began.elapsed() > LAST_RETRY {
                pause = FIRST_RETRY;
            }
            thread::park_timeout(pause);
            pause = LAST_RETRY.min(2 * pause);
        }
    }

    fn tell(&self, news: &str) {
        let line = Error::file(&locked(&self.station).name, news);
        tell(line);
    }

    fn connect(&self) -> Result<Link, Fault> {
        let mut link = Link::open(&self.address, self.baud, self.timeout)?;
        // Letting go of a serial port between tries is what allows a setup to be pushed.
        link.settings(&mut drop)?.ok_or(Fault::NoSetup)?;
        let mut station = locked(&self.station);
        station.identity = Some(link.identity().to_owned());
        station.counts.connections += 1;
        Ok(link)
    }

    fn follow(&self, mut link: Link, stop: &AtomicBool) -> Result<(), Fault> {
        let mut stream = Stream::start(&self.station, &mut link)?;
        let (mut polled, mut sought_trip) = (Instant::now(), Instant::now());
        while !stop.load(Ordering::Relaxed) {
            if polled.elapsed() >= POLL_PERIOD {
                stream.poll(&mut link)?;
                polled = Instant::now();
            }
            if sought_trip.elapsed() >= SLICE {
                stream.fetch_trip(&mut link)?;
                sought_trip = Instant::now();
            }
            self.obey(&mut link)?;
            if let Some(line) = link.receive(Instant::now() + SLICE)? {
                stream.take(line);
            }
            if stream.restarted {
                return Err(Fault::Restarted);
            }
        }
        stream.stop(&mut link)
    }

    fn obey(&self, link: &mut Link) -> Result<(), Fault> {
        for order in self
            .orders
            .try_iter()
            .filter(|order| Instant::now() < order.deadline)
        {
            let outcome = link.exchange(&order.line);
            order
                .outcome
                .send(outcome.as_ref().map(drop).map_err(Fault::to_string))
                .ok();
            if !matches!(outcome, Err(Fault::Refused { .. })) {
                outcome?;
            }
        }
        Ok(())
    }
}
