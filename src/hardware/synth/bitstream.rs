//! `synth --board`: the bitstream, with the firmware and any setup inside.

use std::path::{Path, PathBuf};

use quadprobe_fw::image::{self, PowerUp};
use quadprobe_hdl::board::Timing;
use quadprobe_tools::synth::Job;

use super::Args;
use super::summary::Summary;
use crate::files::{self, Setup};
use crate::hardware::board::{self, BITSTREAM, Board};
use crate::{Error, Result};

const LOG: &str = "nextpnr.log";

pub(super) fn run(board: Board, folder: &Path, args: &Args) -> Result<()> {
    let ram = ram_words(args)?;
    std::fs::create_dir_all(folder).map_err(|cause| Error::file(folder.display(), cause))?;
    let inputs: Vec<_> = [&args.setup, &args.cal]
        .into_iter()
        .flatten()
        .map(PathBuf::as_path)
        .collect();

    let job = Job::ulx3s(board.pins())?;
    let mut routed = job.route(&args.seeds())?;
    routed.sort_by(|a, b| a.report.by_clock(&b.report));
    let reports: Vec<_> = routed.iter().map(|run| run.report.clone()).collect();
    let fastest = routed.last().expect("there is at least one seed");

    let log = std::fs::read(fastest.log()).map_err(|e| Error::file(fastest.log().display(), e))?;
    files::write_file(&folder.join(LOG), &inputs, &log)?;
    let mut summary = Summary::fastest(&job, &reports);
    let timing = summary.require(args.min_mhz.unwrap_or(0.0).max(job.target_mhz));
    if timing.is_ok() {
        let path = folder.join(BITSTREAM);
        files::write_file(&path, &inputs, &fastest.bitstream(&ram)?)?;
        summary.bitstream = Some(path.display().to_string());
    }
    summary.print(args)?;
    timing
}

fn ram_words(args: &Args) -> Result<Vec<u32>> {
    let Some(path) = &args.setup else {
        return Ok(image::ram_words(None).collect());
    };
    let setup = Setup::read(path)?;
    let settings = board::built_in(&setup, args.cal.as_deref())?;
    board::check_frame_rate(&setup, &settings, Timing::BOARD)?;
    Ok(image::ram_words(Some((&settings, PowerUp::Stream))).collect())
}
