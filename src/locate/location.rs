//! What to locate from, and the band that it gives for each channel and frequency.

use std::collections::BTreeMap;
use std::path::PathBuf;

use quadprobe_golden::Line;
use quadprobe_golden::locate::{Band, Spectra};

use super::reflections::Reflections;
use crate::error::{Error, Result};
use crate::files::{Setup, Touchstone};
use crate::measure::{Batch, Engine, Key, Measurement, stream_frames};

/// Each pair of channel and frequency takes under 1 MB.
const MAX_SERIES: usize = 64;

/// What `quadprobe locate` does, as a builder.
///
/// ```
/// use quadprobe::Location;
///
/// let found = Location::new("cases/feeder.csv").setup("cases/coupler.toml").reflections()?;
/// assert!((found.list[0].distance_m - 45.0).abs() < 0.5);
/// # Ok::<(), quadprobe::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Location {
    pub(crate) capture: PathBuf,
    pub(crate) setup: Option<PathBuf>,
    pub(crate) calibration: Option<PathBuf>,
    pub(crate) channel: Option<u32>,
    pub(crate) port: Option<usize>,
    pub(crate) velocity_factor: Option<f64>,
    pub(crate) feeder_m: Option<f64>,
}

impl Location {
    /// Locates from a capture, from standard input (`-`) or from a Touchstone sweep.
    pub fn new(capture: impl Into<PathBuf>) -> Self {
        Self {
            capture: capture.into(),
            ..Self::default()
        }
    }

    /// The setup file, which a capture needs.
    pub fn setup(mut self, path: impl Into<PathBuf>) -> Self {
        self.setup = Some(path.into());
        self
    }

    /// A file that `quadprobe calibrate` wrote.
    pub fn calibration(mut self, path: impl Into<PathBuf>) -> Self {
        self.calibration = Some(path.into());
        self
    }

    /// Only this channel of a capture.
    pub fn channel(mut self, channel: u32) -> Self {
        self.channel = Some(channel);
        self
    }

    /// This port of a sweep, counted from 1.
    pub fn port(mut self, port: usize) -> Self {
        self.port = Some(port);
        self
    }

    /// The feeder's velocity factor, in place of the setup's.
    pub fn velocity_factor(mut self, velocity_factor: f64) -> Self {
        self.velocity_factor = Some(velocity_factor);
        self
    }

    /// The feeder's length. Each reflection then gets back its share of the setup's `line_loss_db`.
    pub fn feeder_m(mut self, length_m: f64) -> Self {
        self.feeder_m = Some(length_m);
        self
    }

    /// Reads the capture or the sweep to its end, and finds the reflections.
    pub fn reflections(&self) -> Result<Reflections> {
        let setup = self.setup.as_deref().map(Setup::read).transpose()?;
        let mut found = Reflections::new(self.inputs());
        let velocity_factor = self
            .velocity_factor
            .or(setup.as_ref().and_then(|s| s.velocity_factor));
        let cutoff_hz = setup.as_ref().and_then(|setup| setup.cutoff_hz);
        let line = Line::new(velocity_factor.unwrap_or(1.0), cutoff_hz.unwrap_or(0.0))
            .map_err(Error::input)?;
        let loss_db_a_metre = self.loss_db_a_metre(setup.as_ref(), &mut found)?;
        let bands = match &setup {
            _ if Touchstone::is_at(&self.capture) => vec![self.sweep(line, &mut found)?],
            Some(setup) => self.traffic(setup, line, &mut found)?,
            None => return Err(self.error("a capture needs --setup")),
        };
        if velocity_factor.or(cutoff_hz).is_none() {
            found.warnings.push("distances are for a line of air; give velocity_factor in the setup, or --velocity-factor".into());
        }
        for (key, band) in bands {
            found.add(key, band, loss_db_a_metre);
        }
        Ok(found)
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.setup
            .iter()
            .chain(&self.calibration)
            .chain([&self.capture])
            .cloned()
            .collect()
    }

    fn loss_db_a_metre(&self, setup: Option<&Setup>, found: &mut Reflections) -> Result<f64> {
        let loss_db = setup.map_or(0.0, |setup| setup.line_loss_db);
        match self.feeder_m {
            Some(length_m) if (1e-3..=1e6).contains(&length_m) => Ok(loss_db / length_m),
            Some(length_m) => Err(Error::input(format_args!(
                "--feeder-m must be from 0.001 to 1000000, not {length_m}"
            ))),
            None => {
                let doubt =
                    "sizes are as the sensor sees them; give --feeder-m to take line_loss_db out";
                found.warnings.extend((loss_db > 0.0).then(|| doubt.into()));
                Ok(0.0)
            }
        }
    }

    fn sweep(&self, line: Line, found: &mut Reflections) -> Result<(Key, Band)> {
        if self.channel.is_some() {
            return Err(self.error("a Touchstone sweep has no channels; --port chooses a port"));
        }
        let mut measurement = Measurement::new(&self.capture);
        if let Some(path) = &self.calibration {
            measurement = measurement.calibration(path);
        }
        if let Some(port) = self.port {
            measurement = measurement.port(port);
        }
        let mut readings = measurement.readings()?;
        let points = readings
            .by_ref()
            .map(|point| point.map(|p| (p.frequency_hz.unwrap_or(0.0), p.gamma)));
        let points: Vec<_> = points.collect::<Result<_>>()?;
        found.warnings.extend(readings.warnings());
        let band = Band::of_sweep(&points, line).map_err(|cause| self.error(cause))?;
        Ok((Key::new(0, None), band))
    }

    /// A channel that cannot be located from gets a warning, unless none can.
    fn traffic(
        &self,
        setup: &Setup,
        line: Line,
        found: &mut Reflections,
    ) -> Result<Vec<(Key, Band)>> {
        let rate_hz = self.frame_rate_hz(setup)?;
        let all = self.spectra(setup, found)?;
        let (count, mut bands, mut refusals) = (all.len(), Vec::new(), Vec::new());
        for (key, spectra) in all {
            let speed = line.group_velocity_factor(key.frequency_hz());
            match speed.and_then(|speed| spectra.band(rate_hz, speed)) {
                Ok(band) => bands.push((key, band)),
                Err(cause) if count == 1 => refusals.push(self.error(cause)),
                Err(cause) => refusals.push(self.error(format_args!("{key}: {cause}"))),
            }
        }
        if bands.is_empty() {
            let lacking = self
                .channel
                .map_or("whole frame".into(), |n| format!("channel {n}"));
            return Err(refusals
                .into_iter()
                .next()
                .unwrap_or_else(|| self.error(format_args!("it has no {lacking}"))));
        }
        found.warnings.extend(refusals.iter().map(Error::to_string));
        Ok(bands)
    }

    fn frame_rate_hz(&self, setup: &Setup) -> Result<f64> {
        let cause = match setup.frame_rate_hz {
            _ if self.port.is_some() => {
                return Err(self.error("--port applies to Touchstone sweeps only"));
            }
            _ if !setup.topology.spec().is_linear() => format!(
                "topology {} does not give the two waves at each instant; locate from the sweep \
                 that `quadprobe measure -o FILE.s1p` writes",
                setup.topology
            ),
            None => "locating needs frame_rate_hz, which turns a delay into a distance".into(),
            Some(rate_hz) => return Ok(rate_hz),
        };
        Err(Error::file(setup.name(), cause))
    }

    fn spectra(&self, setup: &Setup, found: &mut Reflections) -> Result<BTreeMap<Key, Spectra>> {
        let (mut all, mut clipped) = (BTreeMap::<Key, Spectra>::new(), false);
        let clips = |value: &f64| {
            setup.sampling.is_none() && value.abs() >= f64::from(setup.clip_counts) - 0.5
        };
        let add = |batch: Batch| {
            if self.channel.is_some_and(|channel| channel != batch.channel) {
                return Ok(());
            }
            clipped |= batch.clipped || batch.values.iter().any(clips);
            let spectra = all
                .entry(Key::new(batch.channel, batch.frequency_hz))
                .or_default();
            batch.waves().for_each(|waves| spectra.push(waves));
            match all.len() {
                ..=MAX_SERIES => Ok(()),
                _ => Err(self.error(format_args!(
                    "more than the limit of {MAX_SERIES} pairs of channel and frequency; choose \
                     one with --channel, or locate from a sweep that `quadprobe measure` writes"
                ))),
            }
        };
        let cal = self.calibration.as_deref();
        let warnings = stream_frames(&self.capture, setup, cal, Engine::Golden, add)?;
        found.warnings.extend(warnings);
        found.warnings.extend(clipped.then(|| {
            self.error("the ADC clipped, so the sizes may be wrong")
                .to_string()
        }));
        Ok(all)
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::file(self.capture.display(), cause)
    }
}
