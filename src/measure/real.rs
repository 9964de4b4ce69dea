//! Makes frames of I and Q from rows of real samples of a carrier.

use quadprobe_engines::downconverter::{Gain, Stage, taps};
use quadprobe_engines::meter;
use quadprobe_golden::{Downconverter, IfFramer};

use crate::error::{Error, Result};
use crate::files::{Sampling, Setup};

/// The values of a frame: I and Q of two inputs.
pub(super) const FRAME_VALUES: usize = 4;

/// The gain between the ADC and an integer engine's core, if a down-converter stands there.
pub(crate) fn core_gain(setup: &Setup) -> Option<Gain> {
    setup.sampling.as_ref().map(|_| Gain::of(setup.clip_counts))
}

pub(super) struct RealRows {
    converter: Downconverter,
    setup_name: String,
    clip_counts: u16,
    /// −1 where the spectrum is to be mirrored.
    q_sign: f64,
    /// Whether a steady carrier must give the same frame every time.
    pub(super) unturn: bool,
    /// The integer engine whose own down-converter runs beside the golden one.
    pub(super) engine: Option<meter::Engine>,
    /// By series.
    framers: Vec<IfFramer>,
    stages: Vec<Stage>,
    frames: Frames,
    has_framed: bool,
}

/// The frames that some rows completed.
#[derive(Default)]
pub(super) struct Frames {
    pub(super) values: Vec<f64>,
    /// The same from the integer engine's down-converter, if there is one, with its gain.
    counts: Vec<f64>,
    /// For each frame, whether a real sample of it was clipped.
    pub(super) clipped: Vec<bool>,
}

impl Frames {
    /// The frames as the engine gets them.
    pub(super) fn counts(&self) -> &[f64] {
        match self.counts.is_empty() {
            true => &self.values,
            false => &self.counts,
        }
    }
}

impl RealRows {
    pub(super) fn new(setup: &Setup, sampling: &Sampling) -> Result<Self> {
        let converter = Downconverter::new(
            sampling.if_hz,
            sampling.sample_rate_hz,
            sampling.frame_samples,
        );
        Ok(Self {
            converter: converter.map_err(|cause| Error::file(setup.name(), cause))?,
            setup_name: setup.name().to_string(),
            clip_counts: setup.clip_counts,
            q_sign: if setup.invert_q { -1.0 } else { 1.0 },
            unturn: true,
            engine: None,
            framers: Vec::new(),
            stages: Vec::new(),
            frames: Frames::default(),
            has_framed: false,
        })
    }

    /// Takes rows of a series. Series are numbered from 0 as they first appear.
    pub(super) fn push(&mut self, series: usize, rows: &[f64]) -> Result<&Frames> {
        if series == self.framers.len() {
            self.open_series()?;
        }
        let (framer, frames) = (&mut self.framers[series], &mut self.frames);
        frames.values.clear();
        frames.clipped.clear();
        for frame in rows
            .as_chunks()
            .0
            .iter()
            .filter_map(|&row| framer.push(row))
        {
            let parts = frame.samples.map(|z| [z.re, self.q_sign * z.im]);
            frames.values.extend(parts.as_flattened());
            frames.clipped.push(frame.clipped);
        }
        frames.counts.clear();
        if let Some(stage) = self.stages.get_mut(series) {
            for sample in stage.push(rows.as_chunks().0)?.as_flattened() {
                let [i, q] = [sample.i, sample.q].map(|part| f64::from(part.to_bits()));
                frames.counts.extend([i, self.q_sign * q]);
            }
        }
        self.has_framed |= !frames.clipped.is_empty();
        Ok(frames)
    }

    fn open_series(&mut self) -> Result<()> {
        let (converter, clip) = (&self.converter, self.clip_counts);
        let framer = IfFramer::new(converter, f64::from(clip) - 0.5, self.unturn);
        self.framers.push(framer);
        if let Some(engine) = self.engine {
            taps(converter, clip).map_err(|cause| Error::file(&self.setup_name, cause))?;
            (self.stages).push(Stage::new(engine, converter, clip, self.unturn)?);
        }
        Ok(())
    }

    /// Whether there have been rows, but never a whole frame of them.
    pub(super) fn is_starved(&self) -> bool {
        !self.has_framed && !self.framers.is_empty()
    }

    /// What the taps could not do.
    pub(super) fn warnings(&self) -> &[String] {
        self.converter.warnings()
    }

    /// The rows of each series that are after its last whole frame.
    pub(super) fn pending(&self) -> impl Iterator<Item = usize> {
        self.framers.iter().map(IfFramer::pending)
    }
}
