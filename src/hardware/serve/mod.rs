//! `quadprobe serve`: the board's RTL and firmware in Verilator, behind a SCPI socket.

mod client;
mod scenario;
mod switchboard;

use std::net::TcpListener;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use num_complex::Complex64;
use quadprobe_engines::board::{Board, Line};
use quadprobe_fw::Settings;
use quadprobe_fw::image::{self, PowerUp};
use quadprobe_golden::{Flaws, Head, Simulator, Topology};
use quadprobe_hdl::board::Timing;

use super::board;
use crate::files::Setup;
use crate::stdout::print;
use crate::{Error, Result, measure};
use scenario::{Scenario, State};
use switchboard::Switchboard;

/// Clocks between looks at the socket: a few milliseconds of work.
const SLICE_CLOCKS: f64 = 2_000.0;
/// The fewest that the UART's receiver works with.
const BIT_CLOCKS: u32 = 4;
/// The simulation pauses after this long of a steady line that nobody asks about. It is longer
/// than any gap in a stream.
const REST_AFTER_S: f64 = 1.5;
/// Between looks at the socket during a pause.
const NAP: Duration = Duration::from_millis(10);
const FULL_SCALE_COUNTS: f64 = 32_768.0;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("line").required(true))]
pub(crate) struct Args {
    /// The head to model, which the board also has built in
    #[arg(long, value_name = "FILE")]
    setup: PathBuf,
    /// A fixed load: MAG@DEG, short, open or load
    #[arg(long, value_name = "MAG@DEG", group = "line")]
    load: Option<String>,
    /// A TOML file of loads and levels against time
    #[arg(long, value_name = "FILE", group = "line")]
    scenario: Option<PathBuf>,
    /// Where to listen; port 0 takes any free port
    #[arg(long, value_name = "ADDR:PORT", default_value = "127.0.0.1:5025")]
    listen: String,
    /// A calibration to build in. The modelled head stays ideal
    #[arg(long, value_name = "FILE")]
    cal: Option<PathBuf>,
    /// The incident level, until a scenario sets another
    #[arg(long, value_name = "DB", default_value_t = -9.0, allow_hyphen_values = true)]
    level_dbfs: f64,
    /// The standard deviation of the noise on each of I and Q
    #[arg(long, value_name = "COUNTS", default_value_t = 2.0, value_parser = super::number_in(0.0..=32_768.0))]
    noise: f64,
    /// The seed of the noise
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Arm the interlock at the start, with this VSWR limit
    #[arg(long, value_name = "VSWR", value_parser = super::number_in(1.01..=1000.0))]
    arm: Option<f64>,
    /// The simulated clock [default: the lowest that keeps the setup's frame rate]
    #[arg(long, value_name = "MHZ", value_parser = clap::value_parser!(u32).range(1..=50))]
    clock_mhz: Option<u32>,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let setup = Setup::read(&args.setup)?;
    let settings = board::built_in(&setup, args.cal.as_deref())?;
    let scenario = scenario(&args)?;
    let steady_from_s = scenario.steady_from_s();
    let line = line(&args, scenario, measure::head(&setup)?, settings.invert_q);
    let timing = timing(&settings, args.clock_mhz);
    board::check_frame_rate(&setup, &settings, timing)?;

    let refused = |cause| Error::input(format!("cannot listen on {}: {cause}", args.listen));
    let listener = TcpListener::bind(&args.listen).map_err(refused)?;
    let address = listener.local_addr().map_err(refused)?;
    let switchboard = Switchboard::new(listener).map_err(refused)?;

    let ram = image::ram_words(Some((&settings, PowerUp::Quiet)));
    let mut board = Board::new(ram, timing, line)?;
    start(&mut board, args.arm)?;
    print(&format!("listening on {address}\n"))?;
    let slice_s = SLICE_CLOCKS / f64::from(timing.clock_hz);
    serve(board, switchboard, slice_s, steady_from_s)
}

/// The slower the clock, the nearer the simulation comes to real time.
fn timing(settings: &Settings, clock_mhz: Option<u32>) -> Timing {
    let at = |mhz: u32| Timing::new(mhz * 1_000_000, mhz * 1_000_000 / BIT_CLOCKS);
    let fastest = Timing::BOARD.clock_hz / 1_000_000;
    let lowest = || (1..fastest).find(|&mhz| board::keeps_frame_rate(settings, at(mhz)));
    at(clock_mhz.or_else(lowest).unwrap_or(fastest))
}

fn scenario(args: &Args) -> Result<Scenario> {
    if let Some(path) = &args.scenario {
        return Scenario::read(path, args.level_dbfs);
    }
    let load = args.load.as_deref().expect("clap requires one of the two");
    State::new(measure::parse_gamma(load)?, args.level_dbfs).map(Scenario::fixed)
}

fn line(args: &Args, scenario: Scenario, head: Head, invert_q: bool) -> Line {
    let mut flaws = Flaws::default();
    flaws.noise = args.noise;
    let mut simulator = Simulator::new(flaws, args.seed);
    let is_dual = head.topology() == Topology::Dual;
    // The dual detectors give the square of the wave.
    let full_scale = if is_dual {
        FULL_SCALE_COUNTS.sqrt()
    } else {
        FULL_SCALE_COUNTS
    };
    Box::new(move |probe, seconds| {
        let State { gamma, amplitude } = scenario.at(seconds);
        let frame = simulator.frames(&head, (full_scale * amplitude).into(), gamma, 1);
        let inputs = if is_dual {
            [frame[0], frame[1]]
        } else {
            [frame[probe], Complex64::ZERO]
        };
        inputs.map(|z| if invert_q { z.conj() } else { z })
    })
}

/// Runs the board until its firmware answers, and arms it if asked to.
fn start(board: &mut Board, vswr_limit: Option<f64>) -> Result<()> {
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

/// Runs until the process is stopped. Simulated time may fall behind the wall clock, but never
/// runs faster.
fn serve(
    mut board: Board,
    mut switchboard: Switchboard,
    slice_s: f64,
    steady_from_s: f64,
) -> Result<()> {
    let slice = Duration::from_secs_f64(slice_s);
    let (mut due, mut needed_at_s) = (Instant::now(), steady_from_s);
    loop {
        board.send(&switchboard.poll());
        if switchboard.was_in_use() {
            needed_at_s = needed_at_s.max(board.seconds());
        } else if board.seconds() > needed_at_s + REST_AFTER_S {
            std::thread::sleep(NAP);
            continue;
        }
        board.run(slice_s)?;
        while let Some(line) = board.take_line() {
            switchboard.deliver((line + "\n").as_bytes());
        }
        let now = Instant::now();
        due = (due + slice).max(now - slice);
        std::thread::sleep(due.saturating_duration_since(now));
    }
}
