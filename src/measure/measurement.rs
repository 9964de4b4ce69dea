//! The library's way in: describe a measurement, then iterate over its readings.

use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use quadprobe_golden::Method;

use super::calibration::Calibration;
use super::engine::Engine;
use super::reading::{Key, Reading};
use super::rig::Rig;
use super::stream::{Options, Stream};
use super::warnings::Warnings;
use crate::error::{Error, Result};
use crate::files::{Setup, Touchstone};

/// What `quadprobe measure` does, as a builder.
///
/// ```
/// use quadprobe::{Engine, Measurement};
///
/// let measurement = Measurement::new("cases/vswr-2.0.csv").setup("cases/switched.toml");
/// let mut readings = measurement.engine(Engine::Fixed).readings()?;
/// let reading = readings.next().expect("the capture has a channel")?;
/// assert!((reading.gamma.norm() - 0.333).abs() < 1e-4);
/// assert!(reading.flags.is_empty() && readings.warnings().is_empty());
/// # Ok::<(), quadprobe::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Measurement {
    pub(super) capture: PathBuf,
    setup: Option<PathBuf>,
    method: Option<Method>,
    calibration: Option<PathBuf>,
    port: Option<usize>,
    pub(super) options: Options,
}

impl Measurement {
    /// A measurement of a capture, of standard input (`-`) or of a raw Touchstone sweep.
    pub fn new(capture: impl Into<PathBuf>) -> Self {
        Self {
            capture: capture.into(),
            setup: None,
            port: None,
            method: None,
            calibration: None,
            options: Options::default(),
        }
    }

    /// The setup file, which every capture needs.
    pub fn setup(mut self, path: impl Into<PathBuf>) -> Self {
        self.setup = Some(path.into());
        self
    }

    /// An engine other than [`Engine::Golden`].
    pub fn engine(mut self, engine: Engine) -> Self {
        self.options.engine = engine;
        self
    }

    /// A method other than the topology's default.
    pub fn method(mut self, method: Method) -> Self {
        self.method = Some(method);
        self
    }

    /// A file that `quadprobe calibrate` wrote.
    pub fn calibration(mut self, path: impl Into<PathBuf>) -> Self {
        self.calibration = Some(path.into());
        self
    }

    /// A reading for each window of `frames`, in place of one for the whole capture.
    pub fn every(mut self, frames: NonZeroU64) -> Self {
        self.options.every = Some(frames);
        self
    }

    /// Only this channel of the capture.
    pub fn channel(mut self, channel: u32) -> Self {
        self.options.channel = Some(channel);
        self
    }

    /// A sliding probe's sweep of a short, which sets the plane that angles refer to.
    pub fn short(mut self, path: impl Into<PathBuf>) -> Self {
        self.options.short = Some(path.into());
        self
    }

    /// The port, from 1, whose reflection is read from a Touchstone file of several.
    pub fn port(mut self, port: usize) -> Self {
        self.port = Some(port);
        self
    }

    /// Opens the files. The capture is read as the readings are taken.
    pub fn readings(&self) -> Result<Readings> {
        self.readings_with(ProgressBar::hidden())
    }

    pub(super) fn readings_with(&self, progress: ProgressBar) -> Result<Readings> {
        let setup = self.setup.as_deref().map(Setup::read).transpose()?;
        let line_loss_db = setup.as_ref().map_or(0.0, |setup| setup.line_loss_db);
        let mut warnings = Warnings::default();
        let source = match setup {
            _ if Touchstone::is_at(&self.capture) => {
                Source::Sweep(self.sweep(&mut warnings)?.into_iter())
            }
            _ if self.port.is_some() => {
                let cause =
                    "--port is for a Touchstone file; choose a capture's channel with --channel";
                return Err(Error::file(self.capture.display(), cause));
            }
            Some(setup) => {
                let rig = Rig::new(setup, self.method, self.calibration.as_deref())?;
                let stream = Stream::open(
                    &self.capture,
                    rig,
                    self.options.clone(),
                    progress,
                    &mut warnings,
                )?;
                Source::Capture(Box::new(stream))
            }
            None => {
                return Err(Error::file(
                    self.capture.display(),
                    "a capture needs --setup",
                ));
            }
        };
        Ok(Readings {
            source,
            warnings,
            line_loss_db,
        })
    }

    /// The points of a Touchstone file, corrected if there is a calibration.
    fn sweep(&self, warnings: &mut Warnings) -> Result<Vec<Reading>> {
        if self.method.is_some() || self.options != Options::default() {
            let cause = "a Touchstone sweep has no samples, so it takes no --engine, --method, \
                         --every, --channel or --short; `quadprobe simulate` makes a capture of it";
            return Err(Error::file(self.capture.display(), cause));
        }
        let mut sweep = Touchstone::read_port(&self.capture, self.port)?;
        warnings.extend(&sweep.warnings);
        let calibration = self
            .calibration
            .as_deref()
            .map(Calibration::for_sweeps)
            .transpose()?;
        if let Some(calibration) = &calibration {
            sweep = calibration.like_the_standards(sweep);
        }
        let reading = |&(hz, raw)| {
            let key = Key::new(0, Some(hz));
            let Some(calibration) = &calibration else {
                return Ok(Reading::new(key, raw, sweep.reference_ohms));
            };
            let gamma = calibration
                .three_term(key)?
                .map_or(raw, |terms| terms.correct(raw));
            let mut reading = Reading::new(key, gamma, calibration.reference_ohms());
            reading.flags |= calibration.flags(key)?;
            Ok(reading)
        };
        sweep.points.iter().map(reading).collect()
    }

    /// The files that are named, which no output may replace.
    pub(super) fn inputs(&self) -> Vec<&Path> {
        let named = [&self.setup, &self.calibration, &self.options.short]
            .into_iter()
            .flatten();
        named.chain([&self.capture]).map(PathBuf::as_path).collect()
    }
}

/// The readings of a [`Measurement`]: windows as they close, or else by channel and then by
/// frequency. An error ends them.
pub struct Readings {
    pub(super) source: Source,
    pub(super) warnings: Warnings,
    line_loss_db: f64,
}

pub(super) enum Source {
    Capture(Box<Stream>),
    Sweep(std::vec::IntoIter<Reading>),
}

impl Readings {
    /// The warnings that are new since the last call, each kind once.
    pub fn warnings(&mut self) -> Vec<String> {
        self.warnings.take()
    }
}

impl Iterator for Readings {
    type Item = Result<Reading>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut next = match &mut self.source {
            Source::Capture(stream) => stream.next(&mut self.warnings).transpose(),
            Source::Sweep(points) => points.next().map(Ok),
        };
        match &mut next {
            Some(Ok(reading)) => reading.undo_loss(self.line_loss_db),
            Some(Err(_)) => self.source = Source::Sweep(Vec::new().into_iter()),
            None => {}
        }
        next
    }

    /// The lower bound counts what comes without waiting for the capture.
    fn size_hint(&self) -> (usize, Option<usize>) {
        match &self.source {
            Source::Capture(stream) => (stream.ready(), None),
            Source::Sweep(points) => points.size_hint(),
        }
    }
}

impl std::fmt::Debug for Readings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Readings").finish_non_exhaustive()
    }
}
