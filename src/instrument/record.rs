//! `instrument record`: raw frames into a capture file.

use std::io::Write;
use std::path::{Path, PathBuf};

use quadprobe_fw::Topology;

use super::{Session, Target, frame_width};
use crate::files::{self, Output, Setup};
use crate::{Error, Result};

/// The most consecutive frames that `TRACe:RAW?` gives.
const MAX_BLOCK_FRAMES: u64 = 256;
/// At a low frame rate, blocks are cut to this long to stay within the instrument's timeout.
const MAX_BLOCK_S: f64 = 2.0;

#[derive(clap::Args)]
pub(crate) struct Args {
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
        let mut recorder = Recorder::connect(target, &setup)?;
        match self.trip {
            true => recorder.save_trip(capture),
            false => recorder.record(self.frames, capture),
        }
    }
}

/// A capture that appears under its name only when it is complete.
pub(super) struct CaptureFile<'a> {
    path: &'a Path,
    setup: &'a Setup,
    output: Output,
}

impl<'a> CaptureFile<'a> {
    pub(super) fn create(path: &'a Path, setup: &'a Setup, inputs: &[&Path]) -> Result<Self> {
        let mut file = Self {
            path,
            setup,
            output: Output::create(path, inputs)?,
        };
        file.write_row(&files::column_names(setup))?;
        Ok(file)
    }

    fn write_row(&mut self, cells: &[String]) -> Result<()> {
        writeln!(self.output, "{}", cells.join(","))
            .map_err(|error| Error::file(self.path.display(), error))
    }

    /// Writes frames as the ADC gave them, so that the setup reads them back as those counts.
    fn write_frames(&mut self, values: &[i16]) -> Result<()> {
        let setup = self.setup;
        let columns = files::column_names(setup);
        let cell = |(column, &raw): (&String, &i16)| {
            let inverted = setup.invert_q && column.starts_with('q');
            let counts = f64::from(raw) * if inverted { -1.0 } else { 1.0 };
            setup.file_value(column, counts).to_string()
        };
        values.chunks(columns.len()).try_for_each(|frame| {
            let cells: Vec<_> = columns.iter().zip(frame).map(cell).collect();
            self.write_row(&cells)
        })
    }
}

/// An instrument whose frames suit a setup.
pub(super) struct Recorder {
    session: Session,
    width: usize,
    block_frames: u64,
}

impl Recorder {
    pub(super) fn connect(target: &Target, setup: &Setup) -> Result<Self> {
        let mut session = target.connect()?;
        let settings = session
            .talk(|link| link.settings(&mut drop))?
            .unwrap_or_default();
        let topology = if settings.topology() == Topology::Dual {
            "dual"
        } else {
            "switched"
        };
        if setup.topology.name() != topology {
            return Err(session.error(format_args!(
                "the instrument's frames are {topology}, but {} is {}; push the setup first",
                setup.name(),
                setup.topology
            )));
        }
        let block_frames = (MAX_BLOCK_S * 1e9 / f64::from(settings.frame_period_ns)) as u64;
        Ok(Self {
            session,
            width: frame_width(settings.topology()),
            block_frames: block_frames.clamp(1, MAX_BLOCK_FRAMES),
        })
    }

    pub(super) fn record(&mut self, frames: u64, mut capture: CaptureFile) -> Result<()> {
        let progress = indicatif::ProgressBar::new(frames);
        let mut left = frames;
        while left > 0 {
            let count = left.min(self.block_frames);
            let values = self
                .session
                .talk(|link| link.raw_frames(count as usize, self.width))?;
            capture.write_frames(&values)?;
            progress.inc(count);
            left -= count;
        }
        progress.finish_and_clear();
        capture.output.finish()
    }

    fn save_trip(&mut self, mut capture: CaptureFile) -> Result<()> {
        let record = self
            .session
            .talk(|link| match link.trip_extent(&mut drop)? {
                Some(extent) => link.trip_record(extent, self.width, &mut drop),
                None => Ok(None),
            })?;
        let record = record.ok_or_else(|| {
            self.session
                .error("the instrument holds no record of a trip")
        })?;
        capture.write_frames(&record.values)?;
        capture.output.finish()?;
        eprintln!(
            "Frame {} of {} tripped, counting from 0.",
            record.trigger,
            record.values.len() / self.width
        );
        Ok(())
    }
}
