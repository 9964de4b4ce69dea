//! Makes frames of I and Q from rows of real samples of a carrier.

use quadprobe_golden::{Downconverter, IfFramer};

use crate::error::{Error, Result};
use crate::files::{Sampling, Setup};

/// The values of a frame: I and Q of two inputs.
pub(super) const FRAME_VALUES: usize = 4;

pub(super) struct RealRows {
    converter: Downconverter,
    clip_level: f64,
    /// −1 where the spectrum is to be mirrored.
    q_sign: f64,
    /// Whether a steady carrier must give the same frame every time.
    pub(super) unturn: bool,
    /// By series.
    framers: Vec<IfFramer>,
    frames: Frames,
    has_framed: bool,
}

/// The frames that some rows completed.
#[derive(Default)]
pub(super) struct Frames {
    pub(super) values: Vec<f64>,
    /// For each frame, whether a real sample of it was clipped.
    pub(super) clipped: Vec<bool>,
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
            clip_level: f64::from(setup.clip_counts) - 0.5,
            q_sign: if setup.invert_q { -1.0 } else { 1.0 },
            unturn: true,
            framers: Vec::new(),
            frames: Frames::default(),
            has_framed: false,
        })
    }

    /// Takes rows of a series. Series are numbered from 0 as they first appear.
    pub(super) fn push(&mut self, series: usize, rows: &[f64]) -> &Frames {
        if series == self.framers.len() {
            self.framers
                .push(IfFramer::new(&self.converter, self.clip_level, self.unturn));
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
        self.has_framed |= !frames.clipped.is_empty();
        frames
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
