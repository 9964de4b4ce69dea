//! A board's bitstream, with the firmware and any setup inside.

use std::path::Path;

use quadprobe_fw::image::{self, PowerUp};
use quadprobe_hdl::boards::Description;
use quadprobe_tools::synth::Job;

use super::summary::Summary;
use crate::error::{Error, Result};
use crate::files::{self, Setup};
use crate::hardware::board::{self, BITSTREAM};

const LOG: &str = "nextpnr.log";

/// What goes into a bitstream.
pub(crate) struct Bitstream<'a> {
    pub board: &'a Description,
    pub setup: Option<&'a Path>,
    pub calibration: Option<&'a Path>,
}

impl Bitstream<'_> {
    /// Routes the board with each seed. Writes the fastest run's log into `folder`, and its
    /// bitstream too if it reaches `required_mhz`.
    pub fn write(&self, folder: &Path, seeds: &[u32], required_mhz: f64) -> Result<Summary> {
        let ram = self.ram_words()?;
        std::fs::create_dir_all(folder).map_err(|cause| Error::file(folder.display(), cause))?;
        let inputs: Vec<_> = self.setup.into_iter().chain(self.calibration).collect();

        let job = Job::board(self.board)?;
        let mut routed = job.route(seeds)?;
        routed.sort_by(|a, b| a.report.by_clock(&b.report));
        let reports: Vec<_> = routed.iter().map(|run| run.report.clone()).collect();
        let fastest = routed.last().expect("there is at least one seed");

        let log = fastest.log();
        let log = std::fs::read(&log).map_err(|cause| Error::file(log.display(), cause))?;
        files::write_file(&folder.join(LOG), &inputs, &log)?;
        let mut summary = Summary::fastest(&job, &reports);
        if summary.require(required_mhz).is_ok() {
            let path = folder.join(BITSTREAM);
            files::write_file(&path, &inputs, &fastest.bitstream(&ram)?)?;
            summary.bitstream = Some(path.display().to_string());
        }
        Ok(summary)
    }

    fn ram_words(&self) -> Result<Vec<u32>> {
        let Some(path) = self.setup else {
            return Ok(image::ram_words(None).collect());
        };
        let setup = Setup::read(path)?;
        let settings = board::built_in(&setup, self.calibration)?;
        board::check_timing(&setup, &settings, self.board.timing)?;
        Ok(image::ram_words(Some((&settings, PowerUp::Stream))).collect())
    }
}
