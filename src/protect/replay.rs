//! A capture through the armed interlock.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::{Path, PathBuf};

use super::channel::Channel;
use super::verdict::Verdict;
use crate::error::{Error, Result};
use crate::files::Setup;
use crate::measure::{Batch, Engine, stream_turning_frames};
use crate::plot::{self, Chart};

/// A picture has two charts for each channel that it shows.
const MOST_DRAWN: usize = 8;

/// What `quadprobe protect` does: it finds the frame of each channel that trips the interlock.
///
/// ```
/// use quadprobe::{Cause, Protection};
///
/// let protection = Protection::new("cases/short.csv").setup("cases/switched.toml");
/// let short = &protection.verdicts()?.list[0];
/// assert_eq!((short.trip_frame, &short.causes[..]), (Some(0), &[Cause::Vswr][..]));
/// # Ok::<(), quadprobe::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Protection {
    capture: PathBuf,
    setup: Option<PathBuf>,
    calibration: Option<PathBuf>,
    engine: Engine,
    channel: Option<u32>,
    plot: Option<PathBuf>,
}

/// The outcome of a [`Protection`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdicts {
    /// One for each channel, in ascending order.
    pub list: Vec<Verdict>,
    /// What the command would print as warnings.
    pub warnings: Vec<String>,
}

impl Protection {
    /// Replays the capture in this file, on the golden engine.
    pub fn new(capture: impl Into<PathBuf>) -> Self {
        Self {
            capture: capture.into(),
            setup: None,
            calibration: None,
            engine: Engine::default(),
            channel: None,
            plot: None,
        }
    }

    /// The setup's file, whose `[interlock]` table has the limits. A replay needs one.
    pub fn setup(mut self, path: impl Into<PathBuf>) -> Self {
        self.setup = Some(path.into());
        self
    }

    /// A calibration that `quadprobe calibrate` wrote.
    pub fn calibration(mut self, path: impl Into<PathBuf>) -> Self {
        self.calibration = Some(path.into());
        self
    }

    /// What judges the frames.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// Replays only this channel.
    pub fn channel(mut self, channel: u32) -> Self {
        self.channel = Some(channel);
        self
    }

    /// Also draws the powers, the count, the blanking and the trip, as `.png` or `.svg`.
    pub fn plot(mut self, path: impl Into<PathBuf>) -> Self {
        self.plot = Some(path.into());
        self
    }

    /// Reads the whole capture, in constant memory.
    pub fn verdicts(&self) -> Result<Verdicts> {
        self.plot.as_deref().map_or(Ok(()), plot::check_path)?;
        let path = self.setup.as_deref();
        let setup = Setup::read(path.ok_or_else(|| Error::input("protect needs a setup"))?)?;
        let mut channels = BTreeMap::new();
        let calibration = self.calibration.as_deref();
        let deal = |batch: Batch| self.deal(&setup, &batch, &mut channels);
        let mut warnings =
            stream_turning_frames(&self.capture, &setup, calibration, self.engine, deal)?;
        if channels.is_empty() {
            let which = self.channel.map(|n| format!(" of channel {n}"));
            let cause = format_args!("it has no frames{}", which.unwrap_or_default());
            return Err(Error::file(self.capture.display(), cause));
        }
        if setup.interlock.is_none() {
            let name = setup.name();
            warnings.push(format!(
                "{name} has no [interlock] table, so the default limits apply"
            ));
        }
        let (mut list, mut charts) = (Vec::new(), Vec::new());
        for channel in channels.into_values() {
            let outcome = channel.finish(setup.frame_rate_hz)?;
            list.push(outcome.verdict);
            warnings.extend(outcome.warnings);
            charts.extend(outcome.charts);
        }
        if self.plot.is_some() && list.len() > MOST_DRAWN {
            warnings.push(format!(
                "the plot shows only the first {MOST_DRAWN} channels; choose another with --channel"
            ));
        }
        self.draw(&charts)?;
        Ok(Verdicts { list, warnings })
    }

    fn deal(&self, setup: &Setup, batch: &Batch, all: &mut BTreeMap<u32, Channel>) -> Result<()> {
        if self.channel.is_some_and(|wanted| wanted != batch.channel) {
            return Ok(());
        }
        let drawn = self.plot.is_some() && all.len() < MOST_DRAWN;
        let channel = match all.entry(batch.channel) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Channel::new(setup, self.engine, batch, drawn)?),
        };
        if channel.frequency_hz != batch.frequency_hz {
            let cause = format_args!(
                "channel {} has rows at several frequencies, but an interlock watches one",
                batch.channel
            );
            return Err(Error::file(self.capture.display(), cause));
        }
        channel.push(batch)
    }

    fn draw(&self, charts: &[Chart]) -> Result<()> {
        let inputs = [&self.capture]
            .into_iter()
            .chain(&self.setup)
            .chain(&self.calibration);
        let inputs: Vec<&Path> = inputs.map(PathBuf::as_path).collect();
        let save = |path| plot::save_stacked(path, &inputs, charts);
        self.plot.as_deref().map_or(Ok(()), save)
    }
}
