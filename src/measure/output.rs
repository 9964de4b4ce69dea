//! Sends a measurement's readings to standard output, a file and a picture.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use super::measurement::{Measurement, Readings, Source};
use super::picture::Picture;
use super::reading::Reading;
use super::report::{Format, Report};
use super::rows::progress_bar;
use super::warnings::{self, Warnings};
use crate::error::{Error, Result};
use crate::files::{Output, refuse_overwrite};

/// Where readings go.
pub(crate) struct Destinations {
    /// The format to print, or to write where the file's name does not say.
    pub(crate) format: Option<Format>,
    pub(crate) file: Option<PathBuf>,
    pub(crate) plot: Option<PathBuf>,
}

impl Destinations {
    /// Takes the readings and writes them as they come. Prints the warnings.
    pub(crate) fn write(&self, measurement: &Measurement) -> Result<()> {
        let bar = progress_bar();
        let mut readings = measurement.readings_with(bar.clone())?;
        let mut inputs = measurement.inputs();
        if let Source::Capture(stream) = &readings.source {
            inputs.extend(stream.rows.paths());
        }
        let mut sinks = self.sinks(&inputs, measurement.options.every.is_some())?;
        let mut picture = None;
        if let Some(path) = &self.plot {
            refuse_overwrite(path, &inputs)?;
            picture = Some(Picture::new(path)?);
        }

        pour(&mut readings, &mut sinks, picture.as_mut(), &bar)?;
        if let Some(picture) = picture {
            picture.save(
                &measurement.capture,
                &measurement.inputs(),
                &readings.source,
            )?;
        }
        for sink in sinks {
            sink.finish(&mut readings.warnings)?;
        }
        warnings::print(readings.warnings());
        Ok(())
    }

    /// The output file if there is one, and standard output unless the file has all that was asked.
    fn sinks(&self, inputs: &[&Path], windows: bool) -> Result<Vec<Sink>> {
        let asked = self.format;
        let stdout = Path::new("-");
        let targets = match self.file.as_deref().filter(|&path| path != stdout) {
            None => vec![(stdout, asked.unwrap_or(Format::Table))],
            Some(path) => match (Format::of(path), asked) {
                (Some(named), Some(asked)) if named != asked => {
                    vec![(path, named), (stdout, asked)]
                }
                (Some(format), _) | (_, Some(format)) => vec![(path, format)],
                (None, None) => {
                    let cause = "end the name in .s1p, .csv or .jsonl, or give --format";
                    return Err(Error::file(path.display(), cause));
                }
            },
        };
        let sink = |(path, format): (&Path, Format)| {
            if format == Format::Touchstone && windows {
                return Err(Error::input(
                    "Touchstone holds one reading a frequency; leave out --every",
                ));
            }
            Ok(Sink {
                path: (path != stdout).then(|| path.into()),
                report: Some(Report::new(Output::create(path, inputs)?, format, windows)),
            })
        };
        targets.into_iter().map(sink).collect()
    }
}

/// Hands each reading on as it comes, until the capture ends or nobody is left to read.
fn pour(
    readings: &mut Readings,
    sinks: &mut [Sink],
    mut picture: Option<&mut Picture>,
    bar: &ProgressBar,
) -> Result<()> {
    let on_screen = io::stdout().is_terminal() && sinks.iter().any(|sink| sink.path.is_none());
    while let Some(reading) = readings.next().transpose()? {
        if on_screen && !bar.is_hidden() {
            bar.finish_and_clear();
            bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
        }
        picture.iter_mut().for_each(|picture| picture.add(&reading));
        // A live capture may keep the next reading waiting.
        let flush = readings.size_hint().0 == 0;
        for sink in &mut *sinks {
            sink.add(&reading, flush)?;
        }
        if picture.is_none() && sinks.iter().all(|sink| sink.report.is_none()) {
            break;
        }
        if flush && reading.first_frame > 0 {
            bar.suspend(|| warnings::print(readings.warnings()));
        }
    }
    Ok(())
}

struct Sink {
    /// `None` for standard output.
    path: Option<PathBuf>,
    /// `None` once the pipe's reader has left, as `head` does, which is no error.
    report: Option<Report<Output>>,
}

impl Sink {
    fn add(&mut self, reading: &Reading, flush: bool) -> Result<()> {
        let Some(report) = &mut self.report else {
            return Ok(());
        };
        let written = report
            .add(reading)
            .and_then(|()| if flush { report.flush() } else { Ok(()) });
        written.or_else(|error| self.fail(error))
    }

    fn finish(mut self, warnings: &mut Warnings) -> Result<()> {
        match self.report.take().map(|report| report.finish(warnings)) {
            Some(Ok(output)) => output.finish(),
            Some(Err(error)) => self.fail(error),
            None => Ok(()),
        }
    }

    fn fail(&mut self, error: io::Error) -> Result<()> {
        self.report = None;
        match &self.path {
            Some(path) => Err(Error::file(path.display(), error)),
            None if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            None => Err(Error::file("standard output", error)),
        }
    }
}
