//! Rows of a capture on their way to a meter.

use quadprobe_golden::Detector;

use super::reading::Key;
use crate::files::Setup;

/// Consecutive rows of one channel and frequency.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub(super) key: Key,
    /// The keys are numbered from 0 as they first appear.
    pub(super) series: usize,
    pub(super) values: &'a [f64],
    /// The same rows as an integer engine gets them. They differ after a down-converter, which may
    /// also amplify them.
    pub(super) counts: &'a [f64],
    /// Whether the waveform behind each of the rows was clipped, which they no longer show.
    pub(super) clipped: bool,
}

impl<'a> Run<'a> {
    pub(super) fn new(key: Key, series: usize, values: &'a [f64], clipped: bool) -> Self {
        Self {
            key,
            series,
            values,
            counts: values,
            clipped,
        }
    }

    /// Takes the first `count` values off this run.
    pub(super) fn take(&mut self, count: usize) -> Self {
        let (values, counts);
        (values, self.values) = self.values.split_at(count);
        (counts, self.counts) = self.counts.split_at(count);
        Self {
            values,
            counts,
            ..*self
        }
    }
}

/// What a row holds.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// Values in a row, with the position if there is one.
    pub(super) width: usize,
    /// The detectors' law if the samples are scalar, and `None` if they are I and Q.
    pub(super) detector: Option<Detector>,
}

/// Where a setup's ADC clips.
#[derive(Clone, Copy)]
pub(super) struct Clip {
    level: f64,
    /// A bench's detectors may be in any unit, unless the setup says where their range ends.
    in_counts: bool,
}

impl Clip {
    pub(super) fn of(setup: &Setup) -> Self {
        let is_stated = setup.full_scale.is_some() || setup.clip_counts != i16::MAX as u16;
        Self {
            level: f64::from(setup.clip_counts) - 0.5,
            in_counts: is_stated || setup.topology.spec().in_logic(),
        }
    }

    /// Whether a sample is at either end of the range, or beyond it in counts.
    pub(super) fn reaches(self, value: f64) -> bool {
        let size = value.abs();
        size >= self.level && (self.in_counts || size == 32_767.0 || value == -32_768.0)
    }
}
