//! Deals a capture's rows out to their series, and takes a reading whenever a window closes.

use std::collections::{BTreeMap, VecDeque};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use quadprobe_golden::Method;
use quadprobe_golden::bench::Sweep;

use super::engine::Engine;
use super::reading::{Key, Reading, nearest};
use super::rig::Rig;
use super::rows::Rows;
use super::run::Run;
use super::series::{Context, Series};
use super::warnings::Warnings;
use crate::error::{Error, Result};

/// A sliding probe's sweep is solved as a whole, so its rows are held in memory.
pub(super) const MAX_POSITIONS: usize = 500_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Options {
    pub(super) engine: Engine,
    pub(super) every: Option<NonZeroU64>,
    pub(super) channel: Option<u32>,
    pub(super) short: Option<PathBuf>,
}

impl Options {
    fn check(&self, rig: &Rig) -> Result<()> {
        let topology = rig.setup.topology;
        let cause = if self.engine != Engine::Golden && !topology.spec().in_logic() {
            "is a bench method and runs on --engine golden only"
        } else if self.every.is_some() && topology.spec().is_sliding() {
            "gives one reading a sweep, so --every does not apply"
        } else if self.short.is_some() && !topology.spec().is_sliding() {
            "has no sliding probe, so --short does not apply; use `quadprobe calibrate`"
        } else if self.short.is_some() && rig.is_calibrated() {
            "takes its reference plane from --short or from --cal, not from both"
        } else {
            return Ok(());
        };
        Err(Error::file(
            rig.setup.name(),
            format_args!("topology {topology} {cause}"),
        ))
    }
}

pub(super) struct Stream {
    pub(super) rows: Rows,
    pub(super) context: Context,
    options: Options,
    shorts: BTreeMap<Key, Sweep>,
    /// As they appeared. Once the capture has ended, those still to be read, the next one last.
    series: Vec<Series>,
    ready: VecDeque<Reading>,
    positions: usize,
    ended: bool,
}

impl Stream {
    pub(super) fn open(
        path: &Path,
        rig: Rig,
        options: Options,
        bar: ProgressBar,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        options.check(&rig)?;
        let (mut rows, mut shorts) = (Rows::open(path, &rig.setup, bar)?, BTreeMap::new());
        rows.serve(options.engine, rig.method == Method::Coherent);
        rows.channel = options.channel;
        let mut context = Context {
            name: rows.capture.name().into(),
            rig,
            engine: options.engine,
            layout: rows.layout,
            samples: Vec::new(),
            standing_wave: None,
        };
        if let Some(short) = &options.short {
            shorts = read_sweeps(short, &mut context, warnings)?;
            (context.name, context.layout) = (rows.capture.name().into(), rows.layout);
        }
        Ok(Self {
            rows,
            context,
            options,
            shorts,
            series: Vec::new(),
            ready: VecDeque::new(),
            positions: 0,
            ended: false,
        })
    }

    pub(super) fn next(&mut self, warnings: &mut Warnings) -> Result<Option<Reading>> {
        while self.ready.is_empty() && !self.ended {
            if !self.advance(warnings)? {
                self.end(warnings)?;
            }
        }
        if let Some(reading) = self.ready.pop_front() {
            return Ok(Some(reading));
        }
        let Some(mut series) = self.series.pop() else {
            self.rows.progress.finish_and_clear();
            return Ok(None);
        };
        let short = self.options.short.as_ref().map(|path| {
            let missing = || Error::file(path.display(), format_args!("it lacks {}", series.key));
            nearest(&self.shorts, series.key).ok_or_else(missing)
        });
        let reading = series.read(&mut self.context, short.transpose()?, warnings)?;
        self.rows.progress.inc(1);
        Ok(Some(reading))
    }

    /// The readings that come without waiting for the capture.
    pub(super) fn ready(&self) -> usize {
        self.ready.len() + if self.ended { self.series.len() } else { 0 }
    }

    fn advance(&mut self, warnings: &mut Warnings) -> Result<bool> {
        let (context, width) = (&mut self.context, self.rows.layout.width);
        let every = self.options.every.map_or(u64::MAX, NonZeroU64::get);
        self.rows.advance(|mut run| {
            if context.rig.setup.topology.spec().is_sliding() {
                count_positions(&mut self.positions, run, context)?;
            }
            if run.series == self.series.len() {
                self.series.push(Series::new(context, run.key, warnings)?);
            }
            let series = &mut self.series[run.series];
            while !run.values.is_empty() {
                let frames = (every - series.frames).min((run.values.len() / width) as u64);
                series.push(context, run.take(frames as usize * width))?;
                if series.frames == every {
                    self.ready.push_back(series.read(context, None, warnings)?);
                }
            }
            Ok(())
        })
    }

    fn end(&mut self, warnings: &mut Warnings) -> Result<()> {
        self.ended = true;
        self.rows.finish(warnings);
        if let (true, Some(channel)) = (self.series.is_empty(), self.options.channel) {
            return Err(self.rows.error(format_args!("it has no channel {channel}")));
        }
        if let Some(every) = self.options.every {
            if self.series.iter().all(|series| series.first_frame == 0) {
                let most = self
                    .series
                    .iter()
                    .map(|series| series.frames)
                    .max()
                    .unwrap_or(0);
                let cause = format!("its {most} frames do not fill a window of --every {every}");
                return Err(self.rows.error(cause));
            }
            for series in self.series.drain(..).filter(|series| series.frames > 0) {
                warnings.add("remainder", || {
                    let (key, frames) = (series.key, series.frames);
                    format!("{key}: the last {frames} frames fill no window and are left out")
                });
            }
        }
        // A channel of real samples may have ended within its first frame.
        self.series.retain(|series| series.frames > 0);
        self.series
            .sort_by_key(|series| std::cmp::Reverse(series.key));
        let progress = &self.rows.progress;
        progress.set_message("solving");
        progress.set_position(0);
        progress.set_length(self.series.len() as u64);
        Ok(())
    }
}

fn count_positions(positions: &mut usize, run: Run, context: &Context) -> Result<()> {
    *positions += run.values.len() / context.layout.width;
    if *positions > MAX_POSITIONS {
        let cause = format!("more than the limit of {MAX_POSITIONS} positions of a sliding probe");
        return Err(Error::file(&context.name, cause));
    }
    Ok(())
}

/// The sweeps of another capture, which `context` is turned to.
fn read_sweeps(
    path: &Path,
    context: &mut Context,
    warnings: &mut Warnings,
) -> Result<BTreeMap<Key, Sweep>> {
    let mut rows = Rows::open(path, &context.rig.setup, ProgressBar::hidden())?;
    (context.name, context.layout) = (rows.capture.name().into(), rows.layout);
    let (mut sweeps, mut positions) = (BTreeMap::<_, Vec<_>>::new(), 0);
    let mut add = |run: Run| {
        sweeps
            .entry(run.key)
            .or_default()
            .extend_from_slice(run.values);
        count_positions(&mut positions, run, context)
    };
    while rows.advance(&mut add)? {}
    rows.finish(warnings);
    sweeps
        .into_iter()
        .map(|(key, rows)| Ok((key, context.sweep(key, &rows)?)))
        .collect()
}
