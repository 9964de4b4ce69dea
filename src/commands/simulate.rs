//! `quadprobe simulate`.

use std::path::PathBuf;

use super::options::flaws::FlawArgs;
use super::options::signal::{FeederArgs, SourceArgs};
use crate::error::Result;
use crate::files::Setup;
use crate::measure::Load;
use crate::measure::simulate::{Level, Simulation, grid};

/// Enough to dither the ADC, so that averaging also takes out its rounding.
const DEFAULT_NOISE_COUNTS: f64 = 0.5;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The setup, as TOML
    #[arg(long, value_name = "FILE")]
    setup: PathBuf,
    /// MAG@DEG, short, open, load, or a Touchstone sweep. Repeat it for a load on each channel
    #[arg(
        long,
        value_name = "MAG@DEG|FILE.s1p",
        required = true,
        allow_hyphen_values = true
    )]
    load: Vec<String>,
    /// The port of a Touchstone load that has several [default: 1]
    #[arg(long, value_name = "N")]
    port: Option<usize>,
    /// The capture to write, as CSV; - is standard output
    #[arg(short, long, value_name = "CAPTURE")]
    output: PathBuf,
    /// The incident wave, or what a detector gives at a match: counts, or a level such as -20dBFS
    #[arg(long, default_value = "8000", allow_hyphen_values = true)]
    level: String,
    /// The phase of the incident wave
    #[arg(
        long,
        value_name = "DEG",
        default_value_t = 0.0,
        allow_negative_numbers = true
    )]
    source_phase_deg: f64,
    /// Frames of each channel and frequency [default: 256; 1 at each position of a sliding probe]
    #[arg(long, value_name = "N")]
    frames: Option<u64>,
    /// Channels, which take the loads in turn [default: one for each load]
    #[arg(long, value_name = "N")]
    channels: Option<u32>,
    /// START:STOP:POINTS or a list [default: those of the Touchstone load, else the setup's]
    #[arg(long, value_name = "GRID")]
    frequencies_hz: Option<String>,
    /// A sliding probe's positions: START:STOP:POINTS or a list [default: 201 over a wavelength]
    #[arg(long, value_name = "GRID", allow_hyphen_values = true)]
    positions_mm: Option<String>,
    /// The same seed gives the same noise
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    feeder: FeederArgs,
    #[command(flatten)]
    flaws: FlawArgs,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let setup = Setup::read(&self.setup)?;
        let grid = |option, text: Option<String>| text.map(|t| grid::parse(option, &t)).transpose();
        let mut flaws = match setup.topology.spec().in_logic() {
            true => self.flaws.flaws(DEFAULT_NOISE_COUNTS, Some(16))?,
            false => self.flaws.flaws(0.0, None)?,
        };
        flaws.harmonics = self.source.harmonics()?;
        let simulation = Simulation {
            loads: self
                .load
                .iter()
                .map(|text| Load::read(text, self.port))
                .collect::<Result<_>>()?,
            source: self.source.source(&setup, self.seed)?,
            feeder: self.feeder.feeder(&setup)?,
            arc: self.feeder.arc()?,
            setup,
            level: Level::parse(&self.level)?,
            source_phase_deg: self.source_phase_deg,
            frames: self.frames,
            channels: self.channels,
            frequencies_hz: grid("--frequencies-hz", self.frequencies_hz)?,
            positions_mm: grid("--positions-mm", self.positions_mm)?,
            seed: self.seed,
            flaws,
        };
        simulation.write(&self.output, &self.setup)
    }
}
