//! `quadprobe measure`.

use std::io::{self, IsTerminal};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::ProgressBar;
use quadprobe_golden::Method;

use super::Reading;
use super::frames::Engine;
use super::measurement::{Measurement, Readings, Source};
use super::picture::Picture;
use super::report::{Format, Report};
use super::rows::progress_bar;
use super::stream::Options;
use super::warnings::{self, Warnings};
use crate::files::{Output, refuse_overwrite};
use crate::{Error, Result};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// CSV, WAV, SigMF or raw 16-bit samples, - for standard input, or a raw Touchstone sweep
    capture: PathBuf,
    /// The setup, as TOML; a Touchstone sweep needs none
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// What turns samples into Γ
    #[arg(
        long,
        value_name = "E",
        value_enum,
        default_value_t,
        ignore_case = true
    )]
    engine: Engine,
    /// How to solve the samples [default: coherent for switched, else fit]
    #[arg(long, value_name = "M", value_parser = method_parser(), ignore_case = true)]
    method: Option<Method>,
    /// A calibration that `quadprobe calibrate` wrote
    #[arg(long, value_name = "FILE")]
    cal: Option<PathBuf>,
    /// A sliding probe's sweep of a short, which sets the plane that angles refer to
    #[arg(long, value_name = "CAPTURE")]
    short: Option<PathBuf>,
    /// Give a reading for each N frames, not one for the whole capture
    #[arg(long, value_name = "N")]
    every: Option<u64>,
    /// Measure only this channel
    #[arg(long, value_name = "N")]
    channel: Option<u32>,
    /// Print JSON Lines
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// The format to print, or to write where the name of --output does not say
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    /// Write the readings to a .s1p, .csv or .jsonl file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw the standing wave of a bench method, or else a Smith chart, as .png or .svg
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// Reads `--method`, and lists the methods in the help.
pub(crate) fn method_parser() -> impl TypedValueParser<Value = Method> {
    let names = Method::ALL.iter().map(|method| method.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Method>())
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let measurement = self.measurement()?;
        let bar = progress_bar();
        let mut readings = measurement.readings_with(bar.clone())?;
        let mut inputs = measurement.inputs();
        if let Source::Capture(stream) = &readings.source {
            inputs.extend(stream.rows.paths());
        }
        let mut sinks = self.sinks(&inputs)?;
        let mut picture = None;
        if let Some(path) = &self.plot {
            refuse_overwrite(path, &inputs)?;
            picture = Some(Picture::new(path)?);
        }

        pour(&mut readings, &mut sinks, picture.as_mut(), &bar)?;
        if let Some(picture) = picture {
            picture.save(&self.capture, &measurement.inputs(), &readings.source)?;
        }
        for sink in sinks {
            sink.finish(&mut readings.warnings)?;
        }
        warnings::print(readings.warnings());
        Ok(())
    }

    fn measurement(&self) -> Result<Measurement> {
        let window =
            |frames| NonZeroU64::new(frames).ok_or(Error::input("--every must be 1 or more"));
        Ok(Measurement {
            capture: self.capture.clone(),
            setup: self.setup.clone(),
            method: self.method,
            calibration: self.cal.clone(),
            options: Options {
                engine: self.engine,
                every: self.every.map(window).transpose()?,
                channel: self.channel,
                short: self.short.clone(),
            },
        })
    }

    /// The output file if there is one, and standard output unless the file has all that was asked.
    fn sinks(&self, inputs: &[&Path]) -> Result<Vec<Sink>> {
        let asked = self.format.or(self.json.then_some(Format::Json));
        let stdout = Path::new("-");
        let targets = match self.output.as_deref().filter(|&path| path != stdout) {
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
            if format == Format::Touchstone && self.every.is_some() {
                return Err(Error::input(
                    "Touchstone holds one reading a frequency; leave out --every",
                ));
            }
            Ok(Sink {
                path: (path != stdout).then(|| path.into()),
                report: Some(Report::new(
                    Output::create(path, inputs)?,
                    format,
                    self.every.is_some(),
                )),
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
