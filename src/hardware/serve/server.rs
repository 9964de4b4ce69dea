//! The simulated board, run against the wall clock.

use std::net::{SocketAddr, TcpListener};
use std::path::Path;
use std::time::{Duration, Instant};

use quadprobe_engines::board::Board;
use quadprobe_fw::Settings;
use quadprobe_fw::image::{self, PowerUp};
use quadprobe_hdl::boards::{Description, Timing};

use super::line::Signal;
use super::switchboard::Switchboard;
use crate::error::{Error, Result};
use crate::files::Setup;
use crate::hardware::board;
use crate::measure;

/// Clocks between looks at the socket: a few milliseconds of work.
const SLICE_CLOCKS: f64 = 2_000.0;
/// The fewest that the UART's receiver works with.
const BIT_CLOCKS: u32 = 4;
/// The simulation pauses after this long of a steady line that nobody asks about. It is longer
/// than any gap in a stream.
const REST_AFTER_S: f64 = 1.5;
/// Between looks at the socket during a pause.
const NAP: Duration = Duration::from_millis(10);

pub(crate) struct Options<'a> {
    pub board: &'a Description,
    pub calibration: Option<&'a Path>,
    pub listen: &'a str,
    /// Arms the interlock once the board has started.
    pub vswr_limit: Option<f64>,
    pub clock_mhz: Option<u32>,
}

pub(crate) struct Server {
    pub address: SocketAddr,
    board: Board,
    switchboard: Switchboard,
    slice_s: f64,
    steady_from_s: f64,
}

impl Server {
    /// Opens the socket, and powers the board up with `setup` built in.
    pub fn start(setup: &Setup, signal: Signal, options: &Options) -> Result<Self> {
        let settings = board::built_in(setup, options.calibration)?;
        let timing = timing(&settings, options)?;
        board::check_timing(setup, &settings, timing)?;
        let steady_from_s = signal.scenario.steady_from_s();
        let line = signal.through(measure::head(setup)?, setup.line_loss_db, &settings);

        let refused = |cause| Error::input(format!("cannot listen on {}: {cause}", options.listen));
        let listener = TcpListener::bind(options.listen).map_err(refused)?;
        let address = listener.local_addr().map_err(refused)?;
        let switchboard = Switchboard::new(listener).map_err(refused)?;

        let ram = image::ram_words(Some((&settings, PowerUp::Quiet)));
        let mut board = Board::power_up(options.board, ram, timing, line)?;
        await_firmware(&mut board, options.vswr_limit)?;
        Ok(Self {
            address,
            board,
            switchboard,
            slice_s: SLICE_CLOCKS / f64::from(timing.clock_hz),
            steady_from_s,
        })
    }

    /// Runs until the process is stopped. Simulated time may fall behind the wall clock, but never
    /// runs faster.
    pub fn run(mut self) -> Result<()> {
        let slice = Duration::from_secs_f64(self.slice_s);
        let (mut due, mut needed_at_s) = (Instant::now(), self.steady_from_s);
        loop {
            self.board.send(&self.switchboard.poll());
            if self.switchboard.was_in_use() {
                needed_at_s = needed_at_s.max(self.board.seconds());
            } else if self.board.seconds() > needed_at_s + REST_AFTER_S {
                std::thread::sleep(NAP);
                continue;
            }
            self.board.run(self.slice_s)?;
            while let Some(reply) = self.board.take_reply() {
                self.switchboard.deliver(&reply);
            }
            let now = Instant::now();
            due = (due + slice).max(now - slice);
            std::thread::sleep(due.saturating_duration_since(now));
        }
    }
}

/// The slower the clock, the nearer the simulation comes to real time.
fn timing(settings: &Settings, options: &Options) -> Result<Timing> {
    let at = |mhz: u32| Timing::new(mhz * 1_000_000, mhz * 1_000_000 / BIT_CLOCKS);
    let fastest = options.board.timing.clock_hz / 1_000_000;
    let lowest = || (1..fastest).find(|&mhz| board::keeps_frame_rate(settings, at(mhz)));
    match options.clock_mhz.or_else(lowest).unwrap_or(fastest) {
        mhz if mhz <= fastest => Ok(at(mhz)),
        mhz => Err(Error::input(format!(
            "{} runs at {fastest} MHz, so it cannot be simulated at {mhz}",
            options.board.name
        ))),
    }
}

/// Runs the board until its firmware answers, and arms it if asked to.
fn await_firmware(board: &mut Board, vswr_limit: Option<f64>) -> Result<()> {
    const LIMIT_S: f64 = 5.0;
    if let Some(vswr) = vswr_limit {
        board.send(format!("INT:LIM:VSWR {vswr};:INT:ARM\n").as_bytes());
    }
    board.send(b"SYST:ERR?\n");
    match board.read_line(LIMIT_S)? {
        reply if reply.starts_with("0,") => Ok(()),
        reply => Err(Error::check(format!(
            "the board started with the error {reply}"
        ))),
    }
}
