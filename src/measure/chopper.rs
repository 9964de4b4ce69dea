//! Cuts the capture of a keyed source into waveforms, and makes a row of each one's first harmonic.

use quadprobe_golden::bench::chopped;
use quadprobe_golden::{Complex64, Detector};

use super::reading::Key;
use super::run::{Clip, Layout, Run};
use crate::error::{Error, Result};
use crate::files::{Capture, Setup};

/// The periods that make a frame of fixed probes. A sliding probe takes all at its position.
pub(super) const PERIODS_A_FRAME: f64 = 8.0;
const LEAST_PERIODS: f64 = 2.0;
/// A longer waveform is cut in two, and gives its position twice.
const MAX_WAVEFORM_ROWS: usize = 65_536;

pub(super) struct Chopper {
    name: String,
    chopper_hz: f64,
    /// Values in a row of the file.
    width: usize,
    /// Where in such a row the samples are.
    samples: std::ops::Range<usize>,
    scalar: bool,
    /// Without the chopper's own signal a sliding probe's sign is lost, and its magnitude is kept.
    magnitudes: bool,
    clip: Clip,
    reference: Option<usize>,
    clock: Clock,
    /// The rows of the waveform so far, and the key and series that they belong to.
    waveform: Vec<f64>,
    owner: (Key, usize),
    /// Whether those rows go on from a whole frame.
    follows_frame: bool,
}

enum Clock {
    Column(usize),
    RateHz(f64),
}

impl Chopper {
    /// Changes `layout` from that of the file's rows to that of the rows that come out.
    pub(super) fn new(
        capture: &Capture,
        setup: &Setup,
        chopper_hz: f64,
        layout: &mut Layout,
    ) -> Result<Self> {
        let spec = setup.topology.spec();
        let column = |name: &str| capture.columns().iter().position(|column| column == name);
        let (reference, time) = (column("chopper"), column("time_s"));
        let clock = time
            .map(Clock::Column)
            .or(setup.frame_rate_hz.map(Clock::RateHz));
        let refuse = |cause: &str| Error::file(capture.name(), cause);
        let clock = clock.ok_or_else(|| {
            refuse("a chopped capture needs a time_s column, or frame_rate_hz in the setup")
        })?;
        if spec.is_linear() && reference.is_none() {
            let cause = format!(
                "a chopped {} head needs a chopper column for its samples' signs",
                spec.name
            );
            return Err(refuse(&cause));
        }
        let width = layout.width;
        layout.width -= reference.iter().chain(&time).count();
        let scalar = layout.detector.is_some();
        let chopper = Self {
            name: capture.name().into(),
            chopper_hz,
            width,
            samples: usize::from(spec.is_sliding())..layout.width,
            scalar,
            magnitudes: spec.is_sliding() && !spec.multiplies() && !scalar && reference.is_none(),
            clip: Clip::of(setup),
            reference,
            clock,
            waveform: Vec::new(),
            owner: (Key::new(0, None), 0),
            follows_frame: false,
        };
        if chopper.magnitudes {
            *layout = Layout {
                width: 2,
                detector: Some(Detector::Linear),
            };
        }
        Ok(chopper)
    }

    pub(super) fn push(
        &mut self,
        run: Run,
        visit: &mut impl FnMut(Run) -> Result<()>,
    ) -> Result<()> {
        let position = ..self.samples.start;
        for row in run.values.chunks_exact(self.width) {
            let rows = self.waveform.len() / self.width;
            if rows > 0 {
                let moved = self.owner.0 != run.key || self.waveform[position] != row[position];

                let is_frame =
                    position.end == 0 && self.periods_until(rows, row) > PERIODS_A_FRAME - 1e-6;
                if moved || is_frame || rows == MAX_WAVEFORM_ROWS {
                    self.close(visit)?;
                    self.follows_frame = !moved;
                }
            }
            self.owner = (run.key, run.series);
            self.waveform.extend_from_slice(row);
        }
        Ok(())
    }

    /// Ends the waveform, and gives `visit` its row.
    pub(super) fn close(&mut self, visit: &mut impl FnMut(Run) -> Result<()>) -> Result<()> {
        if self.waveform.is_empty() {
            return Ok(());
        }
        let (key, series) = self.owner;
        let clipped = self
            .rows()
            .flat_map(|row| &row[self.samples.clone()])
            .any(|&value| self.clip.reaches(value));
        match self.first_harmonics() {
            Ok(values) => visit(Run::new(key, series, &values, clipped))?,
            Err(_) if self.is_stub() => {}
            Err(cause) if self.samples.start == 0 => {
                return Err(Error::file(&self.name, format_args!("{key}: {cause}")));
            }
            Err(cause) => {
                let position_mm = self.waveform[0];
                return Err(Error::file(
                    &self.name,
                    format_args!("at {position_mm} mm: {cause}"),
                ));
            }
        }
        self.waveform.clear();
        Ok(())
    }

    fn first_harmonics(&self) -> quadprobe_golden::Result<Vec<f64>> {
        let times_s: Vec<_> = self
            .rows()
            .enumerate()
            .map(|(n, row)| self.time_s(n, row))
            .collect();
        let reference: Option<Vec<_>> = self
            .reference
            .map(|at| self.rows().map(|row| row[at]).collect());
        let mut values = self.waveform[..self.samples.start].to_vec();
        for at in self
            .samples
            .clone()
            .step_by(if self.scalar { 1 } else { 2 })
        {
            let sample =
                |row: &[f64]| Complex64::new(row[at], if self.scalar { 0.0 } else { row[at + 1] });
            let waveform: Vec<_> = self.rows().map(sample).collect();
            let z = chopped(&times_s, &waveform, reference.as_deref(), self.chopper_hz)?;
            match (self.scalar, self.magnitudes) {
                (true, _) => values.push(z.re),
                (_, true) => values.push(z.norm()),
                _ => values.extend([z.re, z.im]),
            }
        }
        Ok(values)
    }

    fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.waveform.chunks_exact(self.width)
    }

    fn periods_until(&self, n: usize, row: &[f64]) -> f64 {
        (self.time_s(n, row) - self.time_s(0, &self.waveform)) * self.chopper_hz
    }

    /// Whether the waveform is what was left after the last whole frame, and too short to use.
    fn is_stub(&self) -> bool {
        let last = self.rows().enumerate().last();
        let periods = last.map_or(0.0, |(n, row)| self.periods_until(n, row));
        self.follows_frame && (0.0..LEAST_PERIODS).contains(&periods)
    }

    /// The time of `row`, which is number `n` of its waveform.
    fn time_s(&self, n: usize, row: &[f64]) -> f64 {
        match self.clock {
            Clock::Column(at) => row[at],
            Clock::RateHz(rate_hz) => n as f64 / rate_hz,
        }
    }
}
