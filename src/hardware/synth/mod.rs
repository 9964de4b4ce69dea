//! `quadprobe synth`: a board's bitstream, or the size and clock of a design without pins.

mod bitstream;
mod summary;

use std::path::{Path, PathBuf};

use quadprobe_tools::synth::{Job, Placer};

use super::board::Board;
use super::generate::CoreArgs;
use crate::{Error, Result};
use summary::Summary;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Build a bitstream for this board. Without it, measure the core on an ECP5-25F, with no pins
    #[arg(long, requires = "output", conflicts_with_all = ["rtl", "top", "CoreArgs"])]
    board: Option<Board>,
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
    /// Exit with status 1 if the clock is below this. A board always needs its own 50 MHz
    #[arg(long, value_name = "MHZ", value_parser = super::number_in(1.0..=1000.0))]
    min_mhz: Option<f64>,
    /// List the nets of the critical path
    #[arg(long)]
    critical_path: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    fn seeds(&self) -> Vec<u32> {
        (1..=self.seeds).collect()
    }
}

pub(crate) fn run(args: Args) -> Result<()> {
    if let (Some(board), Some(folder)) = (args.board, &args.output) {
        return bitstream::run(board, folder, &args);
    }
    let files = match &args.rtl {
        Some(folder) => read_folder(folder)?,
        None => {
            let verilog = args.core.parameters()?.verilog();
            verilog
                .into_iter()
                .map(|file| (file.name, file.text))
                .collect()
        }
    };
    let mut job = Job::out_of_context(&args.top, files);
    if args.placer.as_deref() == Some(Placer::Heap.name()) {
        job.placer = Placer::Heap;
    }
    let routed = job.route(&args.seeds())?;
    let reports: Vec<_> = routed.into_iter().map(|run| run.report).collect();
    let summary = Summary::median(&job, &reports);
    summary.print(&args)?;
    args.min_mhz.map_or(Ok(()), |mhz| summary.require(mhz))
}

/// The Verilog of a folder, with what it may include.
fn read_folder(folder: &Path) -> Result<Vec<(String, String)>> {
    let unreadable = |cause| Error::file(folder.display(), cause);
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let (name, path) = (entry.file_name().display().to_string(), entry.path());
        let endings = [".v", ".sv", ".vh", ".svh", ".hex", ".mem"];
        if endings.iter().any(|ending| name.ends_with(ending)) {
            let bytes = std::fs::read(&path).map_err(|e| Error::file(path.display(), e))?;
            files.push((name, String::from_utf8_lossy(&bytes).into_owned()));
        }
    }
    if files.is_empty() {
        return Err(Error::file(folder.display(), "it holds no .v file"));
    }
    files.sort();
    Ok(files)
}
