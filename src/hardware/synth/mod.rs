//! `quadprobe synth`: a board's bitstream, or the size and clock of a design without pins.

mod summary;

use std::path::{Path, PathBuf};

use quadprobe_testbenches::synth::Job;

use crate::{Error, Result};
use summary::Summary;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Measure the Verilog in this folder
    #[arg(long, value_name = "DIR")]
    rtl: PathBuf,
    /// The module to measure
    #[arg(long, value_name = "MODULE", default_value = "quadprobe_core")]
    top: String,
    /// Place with seeds 1 to N, and report the run with the median clock
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=99))]
    seeds: u32,
    /// Exit with status 1 if the clock is below this
    #[arg(long, value_name = "MHZ", value_parser = megahertz)]
    min_mhz: Option<f64>,
    /// List the nets of the critical path
    #[arg(long)]
    critical_path: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn megahertz(text: &str) -> std::result::Result<f64, &'static str> {
    let value = text.parse().ok().filter(|mhz| (1.0..=1e3).contains(mhz));
    value.ok_or("expected a number from 1 to 1000")
}

pub(super) fn run(args: Args) -> Result<()> {
    let job = Job::out_of_context(&args.top, read_folder(&args.rtl)?);
    let routed = job.route(&Vec::from_iter(1..=args.seeds))?;
    let reports: Vec<_> = routed.into_iter().map(|run| run.report).collect();
    let summary = Summary::new(&job, &reports);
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
