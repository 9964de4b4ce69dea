//! `quadprobe simulate`.

mod grid;
mod level;
mod line;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::load::Load;
use super::reading::Key;
use super::rig::{has_core, is_scalar, is_sliding};
use super::rows::{MAX_SERIES, progress_bar, too_many_series};
use super::warnings::{self, Warnings};
use crate::analysis::{FlawArgs, check_flaws};
use crate::files::{Output, Setup};
use crate::{Error, Result};
pub(crate) use level::Level;
use line::Line;

/// Enough to dither the ADC, so that averaging also takes out its rounding.
const DEFAULT_NOISE_COUNTS: f64 = 0.5;
/// Enough for the resonators to settle.
const DEFAULT_FRAMES: u64 = 256;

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
    /// The capture to write, as CSV; - is standard output
    #[arg(short, long, value_name = "CAPTURE")]
    output: PathBuf,
    /// What a probe's detector gives at a match: counts, or a level such as -20dBFS
    #[arg(long, default_value = "8000", allow_hyphen_values = true)]
    level: String,
    /// The phase of the incident wave at the load plane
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
    flaws: FlawArgs,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let setup = Setup::read(&self.setup)?;
        let parse = |text: &String| Ok(Load::parse(text)?.referred_to(setup.reference_ohms));
        let loads: Vec<_> = self.load.iter().map(parse).collect::<Result<_>>()?;
        let keys = self.keys(&loads, &setup)?;
        let mut line = self.line(&setup, &keys)?;
        let mut inputs: Vec<&Path> = loads.iter().filter_map(Load::file).map(|f| f.0).collect();
        inputs.push(&self.setup);
        if self
            .output
            .extension()
            .is_some_and(|name| !is_text(&name.to_string_lossy()))
        {
            return Err(Error::file(
                self.output.display(),
                "simulate writes CSV; end the name in .csv",
            ));
        }
        let mut output = Output::create(&self.output, &inputs)?;

        let mut warnings = Warnings::default();
        let gamma = |key: Key| loads[key.channel as usize % loads.len()].at(key.frequency_hz());
        let scene = |&key: &Key| line.scene(key, gamma(key)?, &mut warnings);
        let scenes: Vec<_> = keys.iter().map(scene).collect::<Result<_>>()?;
        match line
            .write(&scenes, &mut output, progress_bar())
            .and_then(|()| output.flush())
        {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(()),
            written => written.map_err(|error| Error::file(self.output.display(), error))?,
        }
        if line.clipped {
            warnings.add("clipped", || "the ADC clips; lower --level".into());
        }
        warnings::print(warnings.take());
        output.finish()
    }

    /// Every channel at every frequency, one frequency after another.
    fn keys(&self, loads: &[Load], setup: &Setup) -> Result<Vec<Key>> {
        let frequencies_hz = match (&self.frequencies_hz, loads.iter().find_map(Load::file)) {
            (Some(text), _) => grid::parse("--frequencies-hz", text)?
                .into_iter()
                .map(Some)
                .collect(),
            (_, Some((_, sweep))) => sweep.points.iter().map(|point| Some(point.0)).collect(),
            _ => vec![setup.frequency_hz],
        };
        if frequencies_hz.iter().flatten().any(|&hz| hz <= 0.0) {
            return Err(Error::input(
                "frequencies must be above 0; choose some with --frequencies-hz",
            ));
        }
        let channels = self.channels.unwrap_or(loads.len() as u32);
        if (channels as usize) < loads.len() {
            return Err(Error::input(
                "--channels must be at least the number of loads",
            ));
        }
        if (channels as usize).saturating_mul(frequencies_hz.len()) > MAX_SERIES {
            return Err(Error::input(too_many_series()));
        }
        let at = |hz| (0..channels).map(move |channel| Key::new(channel, hz));
        Ok(frequencies_hz.into_iter().flat_map(at).collect())
    }

    fn line<'a>(&self, setup: &'a Setup, keys: &[Key]) -> Result<Line<'a>> {
        let (topology, sliding) = (setup.topology, is_sliding(setup.topology));
        let flaws = match has_core(topology) {
            true => self.flaws.flaws(DEFAULT_NOISE_COUNTS, Some(16))?,
            false => self.flaws.flaws(0.0, None)?,
        };
        check_flaws(
            &flaws,
            topology,
            &setup.probe_positions_mm,
            is_scalar(setup),
        )?;
        let frames = self
            .frames
            .unwrap_or(if sliding { 1 } else { DEFAULT_FRAMES });
        if frames == 0 || !self.source_phase_deg.is_finite() {
            return Err(Error::input(
                "--frames must be 1 or more, and --source-phase-deg a number",
            ));
        }
        let positions_mm = self
            .positions_mm
            .as_ref()
            .map(|text| grid::parse("--positions-mm", text));
        if positions_mm.is_some() && !sliding {
            let cause = format!("topology {topology} has no sliding probe for --positions-mm");
            return Err(Error::file(setup.name(), cause));
        }
        let plan = line::Plan {
            level: Level::parse(&self.level)?,
            phase_rad: self.source_phase_deg.to_radians(),
            frames,
            positions_mm: positions_mm.transpose()?,
            has_channels: keys.iter().any(|key| key.channel > 0),
            has_frequencies: keys
                .iter()
                .any(|key| key.frequency_hz() != setup.frequency_hz),
        };
        Ok(Line::new(setup, plan, flaws, self.seed))
    }
}

/// Whether `measure` would read a file with this extension as text.
fn is_text(extension: &str) -> bool {
    let binary = [
        "wav",
        "raw",
        "bin",
        "s1p",
        "ts",
        "sigmf",
        "sigmf-data",
        "sigmf-meta",
    ];
    !binary
        .iter()
        .any(|name| extension.eq_ignore_ascii_case(name))
}
