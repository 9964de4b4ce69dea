//! `quadprobe measure`.

use std::num::NonZeroU64;
use std::path::PathBuf;

use clap::builder::PossibleValue;
use quadprobe_golden::Method;

use super::options::measuring::{EngineOption, method_parser};
use crate::error::{Error, Result};
use crate::measure::{Destinations, Format, Measurement};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A capture such as CSV, WAV or SigMF, - for standard input, or a raw Touchstone sweep
    capture: PathBuf,
    /// The setup, as TOML; a Touchstone sweep needs none
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    #[command(flatten)]
    engine: EngineOption,
    /// How to solve the samples [default: coherent for switched, power for coupler and vi, else fit]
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
    /// Read this port of a Touchstone file that has several, from 1
    #[arg(long, value_name = "N")]
    port: Option<usize>,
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

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let window =
            |frames| NonZeroU64::new(frames).ok_or(Error::input("--every must be 1 or more"));
        let mut measurement = Measurement::new(self.capture).engine(self.engine.engine);
        measurement = given(measurement, self.setup, Measurement::setup);
        measurement = given(measurement, self.method, Measurement::method);
        measurement = given(measurement, self.cal, Measurement::calibration);
        measurement = given(measurement, self.short, Measurement::short);
        measurement = given(
            measurement,
            self.every.map(window).transpose()?,
            Measurement::every,
        );
        measurement = given(measurement, self.channel, Measurement::channel);
        measurement = given(measurement, self.port, Measurement::port);
        let destinations = Destinations {
            format: self.format.or(self.json.then_some(Format::Json)),
            file: self.output,
            plot: self.plot,
        };
        destinations.write(&measurement)
    }
}

/// Applies an option that may have been left out.
fn given<T>(
    measurement: Measurement,
    option: Option<T>,
    set: fn(Measurement, T) -> Measurement,
) -> Measurement {
    option.into_iter().fold(measurement, set)
}

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Table, Self::Json, Self::Csv, Self::Touchstone]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Table => ("table", "Columns for people to read"),
            Self::Json => ("json", "JSON Lines: one object a reading"),
            Self::Csv => ("csv", "One row a reading, with the keys of JSON as columns"),
            Self::Touchstone => ("touchstone", "A one-port sweep of one channel"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}
