//! Checks what is asked for, and writes the capture.

use std::io::{self, Write};
use std::path::Path;

use quadprobe_golden::Flaws;

use super::flaws::check_flaws;
use super::level::Level;
use super::line::{self, Line};
use crate::error::{Error, Result};
use crate::files::{Output, Setup};
use crate::measure::load::Load;
use crate::measure::reading::Key;
use crate::measure::rig::is_scalar;
use crate::measure::rows::{MAX_SERIES, progress_bar, too_many_series};
use crate::measure::warnings::{self, Warnings};

/// Enough for the resonators to settle.
const DEFAULT_FRAMES: u64 = 256;

/// What to simulate. The messages name the options of `quadprobe simulate`.
pub(crate) struct Simulation {
    pub(crate) setup: Setup,
    pub(crate) loads: Vec<String>,
    pub(crate) level: Level,
    pub(crate) source_phase_deg: f64,
    pub(crate) frames: Option<u64>,
    pub(crate) channels: Option<u32>,
    pub(crate) frequencies_hz: Option<Vec<f64>>,
    pub(crate) positions_mm: Option<Vec<f64>>,
    pub(crate) seed: u64,
    pub(crate) flaws: Flaws,
}

impl Simulation {
    /// Writes the capture to `path`, unless that is the setup's file or a load's.
    pub(crate) fn write(&self, path: &Path, setup_path: &Path) -> Result<()> {
        let setup = &self.setup;
        let parse = |text: &String| Ok(Load::parse(text)?.referred_to(setup.reference_ohms));
        let loads: Vec<_> = self.loads.iter().map(parse).collect::<Result<_>>()?;
        let keys = self.keys(&loads, setup)?;
        let mut line = self.line(setup, &keys)?;
        let mut inputs: Vec<&Path> = loads.iter().filter_map(Load::file).map(|f| f.0).collect();
        inputs.push(setup_path);
        if path
            .extension()
            .is_some_and(|name| !is_text(&name.to_string_lossy()))
        {
            return Err(Error::file(
                path.display(),
                "simulate writes CSV; end the name in .csv",
            ));
        }
        let mut output = Output::create(path, &inputs)?;

        let mut warnings = Warnings::default();
        let gamma = |key: Key| loads[key.channel as usize % loads.len()].at(key.frequency_hz());
        let scene = |&key: &Key| line.scene(key, gamma(key)?, &mut warnings);
        let scenes: Vec<_> = keys.iter().map(scene).collect::<Result<_>>()?;
        match line
            .write(&scenes, &mut output, progress_bar())
            .and_then(|()| output.flush())
        {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(()),
            written => written.map_err(|error| Error::file(path.display(), error))?,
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
            (Some(grid), _) => grid.iter().copied().map(Some).collect(),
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
        let (topology, sliding) = (setup.topology, setup.topology.spec().is_sliding());
        let flaws = self.flaws.clone();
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
        if self.positions_mm.is_some() && !sliding {
            let cause = format!("topology {topology} has no sliding probe for --positions-mm");
            return Err(Error::file(setup.name(), cause));
        }
        let plan = line::Plan {
            level: self.level,
            phase_rad: self.source_phase_deg.to_radians(),
            frames,
            positions_mm: self.positions_mm.clone(),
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
