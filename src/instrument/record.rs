//! Raw frames from an instrument into a capture file.

use std::io::Write;
use std::path::Path;

use super::queries::{Frames, TripRecord, topology};
use super::session::Session;
use crate::error::{Error, Result};
use crate::files::{self, Output, Setup};

/// A capture that appears under its name only when it is complete.
pub(crate) struct CaptureFile<'a> {
    path: &'a Path,
    setup: &'a Setup,
    output: Output,
}

impl<'a> CaptureFile<'a> {
    pub(crate) fn create(path: &'a Path, setup: &'a Setup, inputs: &[&Path]) -> Result<Self> {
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
    fn write_frames(&mut self, frames: &Frames) -> Result<()> {
        let setup = self.setup;
        let columns = files::column_names(setup);
        let cell = |(column, &raw): (&String, &i16)| {
            let inverted = setup.invert_q && setup.topology.spec().is_quadrature(column);
            let counts = f64::from(raw) * if inverted { -1.0 } else { 1.0 };
            setup.file_value(column, counts).to_string()
        };
        frames.rows().try_for_each(|frame| {
            let cells: Vec<_> = columns.iter().zip(frame).map(cell).collect();
            self.write_row(&cells)
        })
    }
}

/// An instrument whose frames suit a setup.
pub(crate) struct Recorder(Session);

impl Recorder {
    pub(crate) fn new(mut session: Session, setup: &Setup) -> Result<Self> {
        if setup.sampling.is_some() {
            let cause =
                "an instrument records I and Q, not real samples; give a setup without if_hz";
            return Err(Error::file(setup.name(), cause));
        }
        let topology = topology(&session.settings()?);
        if setup.topology != topology {
            return Err(session.error(format_args!(
                "the instrument's frames are {topology}, but {} is {}; push the setup first",
                setup.name(),
                setup.topology
            )));
        }
        Ok(Self(session))
    }

    pub(crate) fn record(&mut self, count: u64, mut capture: CaptureFile) -> Result<()> {
        let progress = indicatif::ProgressBar::new(count);
        self.0.record(count, |frames| {
            progress.inc(frames.rows().len() as u64);
            capture.write_frames(&frames)
        })?;
        progress.finish_and_clear();
        capture.output.finish()
    }

    pub(crate) fn save_trip(&mut self, mut capture: CaptureFile) -> Result<TripRecord> {
        let record = self.0.trip()?;
        let record =
            record.ok_or_else(|| self.0.error("the instrument holds no record of a trip"))?;
        capture.write_frames(&record.frames)?;
        capture.output.finish()?;
        Ok(record)
    }
}
