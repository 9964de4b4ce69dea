//! `instrument record`: raw frames into a capture file.

use std::path::PathBuf;

use crate::commands::options::link::Target;
use crate::error::Result;
use crate::files::Setup;
use crate::instrument::{CaptureFile, MAX_BLOCK_FRAMES, Recorder};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The head's description, whose units the capture takes
    #[arg(long, value_name = "FILE")]
    setup: PathBuf,
    /// Frames to record. They are consecutive within blocks of up to 256
    #[arg(long, value_name = "N", default_value_t = MAX_BLOCK_FRAMES)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    frames: u64,
    /// Save the frames around the latched trip instead
    #[arg(long, conflicts_with = "frames")]
    trip: bool,
    /// The capture to write, or - for standard output
    #[arg(short, long, value_name = "CAPTURE")]
    output: PathBuf,
}

impl Args {
    pub(super) fn run(self, target: &Target) -> Result<()> {
        let setup = Setup::read(&self.setup)?;
        let capture = CaptureFile::create(&self.output, &setup, &[&self.setup])?;
        let mut recorder = Recorder::new(target.connect()?, &setup)?;
        if !self.trip {
            return recorder.record(self.frames, capture);
        }
        let record = recorder.save_trip(capture)?;
        eprintln!(
            "Frame {} of {} tripped, counting from 0.",
            record.trigger,
            record.frames.rows().len()
        );
        Ok(())
    }
}
