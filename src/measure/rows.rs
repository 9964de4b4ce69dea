//! A capture's rows by channel and frequency, with chopped waveforms and real samples reduced to
//! I and Q.

use std::collections::BTreeMap;
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::chopper::Chopper;
use super::engine::Engine;
use super::reading::Key;
use super::real::{FRAME_VALUES, RealRows};
use super::run::{Layout, Run};
use super::warnings::Warnings;
use crate::error::{Error, Result};
use crate::files::{Block, Capture, Setup};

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

pub(super) struct Rows {
    pub(super) capture: Capture,
    pub(super) layout: Layout,
    pub(super) progress: ProgressBar,
    /// The only channel that is wanted.
    pub(super) channel: Option<u32>,
    chopper: Option<Chopper>,
    real: Option<RealRows>,
    /// How many of a file's columns, from the first, must fit 16 bits.
    narrow_columns: usize,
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
        let real = setup
            .sampling
            .as_ref()
            .map(|sampling| RealRows::new(setup, sampling));
        if real.is_some() {
            layout.width = FRAME_VALUES;
        }
        progress.set_message("reading");
        Ok(Self {
            capture,
            layout,
            progress,
            channel: None,
            chopper,
            real: real.transpose()?,
            narrow_columns: 0,
            frequency_hz: setup.frequency_hz,
            series: BTreeMap::new(),
            values_since_tick: 0,
        })
    }

    /// Readies the rows for `engine`. Without `unturn`, the frames of real samples keep the turn
    /// that they share, as they do in logic.
    pub(super) fn serve(&mut self, engine: Engine, unturn: bool) {
        if engine.integer().is_some() {
            self.narrow_columns = self.layout.width.min(self.capture.columns().len());
        }
        if let Some(real) = &mut self.real {
            (real.engine, real.unturn) = (engine.integer(), unturn);
        }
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
            if self.real.as_ref().is_some_and(RealRows::is_starved) {
                return Err(self.error("its rows do not fill one frame of frame_samples"));
            }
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
        if self.narrow_columns > 0 {
            check_16_bits(&block, self.narrow_columns)?;
        }
        let run = Run::new(key, series, block.values, false);
        match (&mut self.chopper, &mut self.real) {
            (Some(chopper), _) => chopper.push(run, &mut visit)?,
            (_, Some(real)) => {
                let frames = real.push(series, run.values)?;
                let mut rest = Run::new(key, series, &frames.values, false);
                rest.counts = frames.counts();
                if series == count {
                    // Series are announced in order, though their first frames may come in another.
                    visit(rest.take(0))?;
                }
                for alike in frames.clipped.chunk_by(PartialEq::eq) {
                    rest.clipped = alike[0];
                    visit(rest.take(alike.len() * FRAME_VALUES))?;
                }
            }
            _ => visit(run)?,
        }
        Ok(true)
    }

    /// Adds what was assumed or left out. Call it once the capture has ended.
    pub(super) fn finish(&self, warnings: &mut Warnings) {
        warnings.extend(self.capture.warnings());
        let Some(real) = &self.real else {
            return;
        };
        warnings.extend(real.warnings());
        for rows in real.pending().filter(|&rows| rows > 0) {
            warnings.add("partial frame", || {
                let cause = format_args!("the last {rows} rows fill no frame and are left out");
                self.error(cause).to_string()
            });
        }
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

/// Refuses a sample that an integer engine cannot hold. Full scale itself is only clipped.
fn check_16_bits(block: &Block, columns: usize) -> Result<()> {
    let is_wide = |value: &&f64| value.abs() > 32_768.5;
    // Counting first has no early exit, and so is vectorised.
    if block.values.iter().filter(is_wide).count() == 0 {
        return Ok(());
    }
    let mut rows = block.rows().enumerate();
    match rows.find_map(|(row, values)| Some((row, values[..columns].iter().find(is_wide)?))) {
        Some((row, value)) => Err(block.error(row, format_args!(
            "a sample of {value:.0} counts is past the 16 bits of this engine; set full_scale in \
             the setup to the largest value that the ADC can give"
        ))),
        None => Ok(()),
    }
}
