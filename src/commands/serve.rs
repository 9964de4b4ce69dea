//! `quadprobe serve`.

use std::path::PathBuf;

use quadprobe_hdl::boards::{self, Description};

use super::options::board::{board_parser, number_in};
use super::options::signal::SourceArgs;
use crate::error::{Error, Result};
use crate::files::Setup;
use crate::hardware::serve::{Options, Scenario, Server, Signal, State};
use crate::measure::parse_gamma;
use crate::stdout::print;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("line").required(true))]
pub(crate) struct Arguments {
    /// The board to simulate
    #[arg(long, value_parser = board_parser(), default_value = boards::DEFAULT.name)]
    board: &'static Description,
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
    #[arg(long, value_name = "COUNTS", default_value_t = 2.0, value_parser = number_in(0.0..=32_768.0))]
    noise: f64,
    /// The seed of the noise, and of a random source
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Arm the interlock at the start, with this VSWR limit
    #[arg(long, value_name = "VSWR", value_parser = number_in(1.01..=1000.0))]
    arm: Option<f64>,
    /// The simulated clock [default: the lowest that keeps the setup's frame rate]
    #[arg(long, value_name = "MHZ", value_parser = clap::value_parser!(u32).range(1..=1000))]
    clock_mhz: Option<u32>,
    #[command(flatten)]
    source: SourceArgs,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let setup = Setup::read(&self.setup)?;
        let options = Options {
            board: self.board,
            calibration: self.cal.as_deref(),
            listen: &self.listen,
            vswr_limit: self.arm,
            clock_mhz: self.clock_mhz,
        };
        if !self.source.harmonics()?.is_empty() {
            return Err(Error::input(
                "--harmonics-dbc is for real samples, and the board takes I and Q",
            ));
        }
        let signal = Signal {
            scenario: self.scenario()?,
            source: self.source.source(&setup, self.seed)?,
            noise_counts: self.noise,
            seed: self.seed,
        };
        let server = Server::start(&setup, signal, &options)?;
        print(&format!("listening on {}\n", server.address))?;
        server.run()
    }

    fn scenario(&self) -> Result<Scenario> {
        if let Some(path) = &self.scenario {
            return Scenario::read(path, self.level_dbfs);
        }
        let load = self.load.as_deref().expect("clap requires one of the two");
        State::new(parse_gamma(load)?, self.level_dbfs).map(Scenario::fixed)
    }
}
