//! A capture's rows by channel and frequency, with a chopped source's waveforms reduced to samples.

use std::collections::BTreeMap;
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use quadprobe_golden::Detector;

use super::chopper::Chopper;
use super::reading::Key;
use crate::files::{Capture, Setup};
use crate::{Error, Result};

/// The most pairs of channel and frequency in a capture. Each has its own meter in memory.
pub(super) const MAX_SERIES: usize = 10_240;
/// Interleaved channels come a row at a time, which is too often to move the bar.
const VALUES_A_TICK: usize = 2048;

/// A bar on standard error, if that is a terminal. It disappears when it is dropped.
pub(super) fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent} % in {elapsed}");
    let style = style.expect("the template is valid");
    ProgressBar::no_length()
        .with_style(style)
        .with_finish(ProgressFinish::AndClear)
}

/// Consecutive rows of one channel and frequency.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub(super) key: Key,
    /// The keys are numbered from 0 as they first appear.
    pub(super) series: usize,
    pub(super) values: &'a [f64],
    /// Whether the waveform behind the rows was clipped, which they no longer show.
    pub(super) clipped: bool,
}

/// What a row holds.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// Values in a row, with the position if there is one.
    pub(super) width: usize,
    /// The detectors' law if the samples are scalar, and `None` if they are I and Q.
    pub(super) detector: Option<Detector>,
}

pub(super) struct Rows {
    pub(super) capture: Capture,
    pub(super) layout: Layout,
    pub(super) progress: ProgressBar,
    /// The only channel that is wanted.
    pub(super) channel: Option<u32>,
    chopper: Option<Chopper>,
    frequency_hz: Option<f64>,
    series: BTreeMap<Key, usize>,
    values_since_tick: usize,
}

impl Rows {
    pub(super) fn open(path: &Path, setup: &Setup, progress: ProgressBar) -> Result<Self> {
        let capture = Capture::open(path, setup)?;
        let columns = capture.columns();
        let scalar = columns.iter().any(|name| name.starts_with('u'));
        let mut layout = Layout {
            width: columns.len(),
            detector: scalar.then_some(setup.detector),
        };
        let chopper = match setup.chopper_hz {
            Some(chopper_hz) => Some(Chopper::new(&capture, setup, chopper_hz, &mut layout)?),
            None => None,
        };
        progress.set_message("reading");
        Ok(Self {
            capture,
            layout,
            progress,
            channel: None,
            chopper,
            frequency_hz: setup.frequency_hz,
            series: BTreeMap::new(),
            values_since_tick: 0,
        })
    }

    /// Gives `visit` the next few runs. Returns false once the capture has ended.
    pub(super) fn advance(&mut self, mut visit: impl FnMut(Run) -> Result<()>) -> Result<bool> {
        if self.values_since_tick >= VALUES_A_TICK {
            let (done, total) = self.capture.progress();
            total.inspect(|&total| self.progress.set_length(total));
            self.progress.set_position(done);
            self.values_since_tick = 0;
        }
        let Some(block) = self.capture.next_block()? else {
            self.chopper
                .as_mut()
                .map_or(Ok(()), |chopper| chopper.close(&mut visit))?;
            return Ok(false);
        };
        self.values_since_tick += block.values.len();
        if self.channel.is_some_and(|channel| channel != block.channel) {
            return Ok(true);
        }
        let key = Key::new(block.channel, block.frequency_hz.or(self.frequency_hz));
        let count = self.series.len();
        let series = *self.series.entry(key).or_insert(count);
        if series == MAX_SERIES {
            return Err(block.error(0, too_many_series()));
        }
        let run = Run {
            key,
            series,
            values: block.values,
            clipped: false,
        };
        match &mut self.chopper {
            Some(chopper) => chopper.push(run, &mut visit)?,
            None => visit(run)?,
        }
        Ok(true)
    }

    /// The files that are read, which no output may replace.
    pub(super) fn paths(&self) -> Vec<&Path> {
        self.capture.paths().iter().map(AsRef::as_ref).collect()
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::file(self.capture.name(), cause)
    }
}

pub(super) fn too_many_series() -> String {
    format!("more than the limit of {MAX_SERIES} pairs of channel and frequency in one capture")
}

/// Whether a sample is at either end of a 16-bit ADC's range. Beyond them it is clipped only if it
/// is `in_counts`: a bench's detectors may be in any unit.
pub(super) fn is_clipped(value: f64, in_counts: bool) -> bool {
    let size = value.abs();
    size >= 32_766.5 && (in_counts || size == 32_767.0 || value == -32_768.0)
}
