//! `quadprobe synth`.

use std::path::PathBuf;

use quadprobe_hdl::boards::Description;
use quadprobe_tools::synth::{Job, Placer};

use super::options::board::{board_parser, number_in};
use super::options::core::CoreArgs;
use crate::error::{Error, Result};
use crate::hardware::synth::{self, Bitstream, Summary};
use crate::stdout::print;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Build a bitstream for this board. Without it, measure the core on an ECP5-25F, with no pins
    #[arg(long, value_parser = board_parser(), requires = "output", conflicts_with_all = ["rtl", "top", "CoreArgs"])]
    board: Option<&'static Description>,
    /// The folder for the bitstream and the log
    #[arg(short, long, value_name = "DIR", requires = "board")]
    output: Option<PathBuf>,
    /// Build this setup in, so that the board measures from power-up
    #[arg(long, value_name = "FILE", requires = "board")]
    setup: Option<PathBuf>,
    /// Build this calibration in
    #[arg(long, value_name = "FILE", requires = "setup")]
    cal: Option<PathBuf>,
    #[command(flatten)]
    core: CoreArgs,
    /// Measure the Verilog in this folder, not a freshly generated core
    #[arg(long, value_name = "DIR", conflicts_with = "CoreArgs")]
    rtl: Option<PathBuf>,
    /// The module to measure, such as quadprobe_dft16
    #[arg(long, value_name = "MODULE", default_value = "quadprobe_core")]
    top: String,
    /// Place with seeds 1 to N, and report the median run; for a board, keep the fastest
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=99))]
    seeds: u32,
    /// nextpnr's placer [default: static, or heap where that does not settle]
    #[arg(long, value_parser = ["static", "heap"], conflicts_with = "board")]
    placer: Option<String>,
    /// Exit with status 1 if the clock is below this. A board always needs its own clock
    #[arg(long, value_name = "MHZ", value_parser = number_in(1.0..=1000.0))]
    min_mhz: Option<f64>,
    /// List the nets of the critical path
    #[arg(long)]
    critical_path: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let seeds: Vec<_> = (1..=self.seeds).collect();
        let Some((board, folder)) = self.board.zip(self.output.as_ref()) else {
            return self.report(&synth::measure(&self.job()?, &seeds)?, self.min_mhz);
        };
        let required_mhz = self
            .min_mhz
            .unwrap_or(0.0)
            .max(f64::from(board.timing.clock_hz) / 1e6);
        let bitstream = Bitstream {
            board,
            setup: self.setup.as_deref(),
            calibration: self.cal.as_deref(),
        };
        self.report(
            &bitstream.write(folder, &seeds, required_mhz)?,
            Some(required_mhz),
        )
    }

    /// The design to measure without pins.
    fn job(&self) -> Result<Job> {
        let files = match &self.rtl {
            Some(folder) => synth::read_folder(folder)?,
            None => {
                let verilog = self.core.choice().parameters(None)?.verilog().into_iter();
                verilog.map(|file| (file.name, file.text)).collect()
            }
        };
        let mut job = Job::out_of_context(&self.top, files);
        if self.placer.as_deref() == Some(Placer::Heap.name()) {
            job.placer = Placer::Heap;
        }
        Ok(job)
    }

    fn report(&self, summary: &Summary, required_mhz: Option<f64>) -> Result<()> {
        print(&match (self.json, self.critical_path) {
            (true, _) => serde_json::to_string(summary).map_err(Error::input)? + "\n",
            (_, true) => summary.table() + &summary.critical_path(),
            _ => summary.table(),
        })?;
        required_mhz.map_or(Ok(()), |mhz| summary.require(mhz))
    }
}
