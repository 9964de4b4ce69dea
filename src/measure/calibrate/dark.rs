//! The capture with the source off, whose mean frame is the DC offset.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::path::Path;

use quadprobe_golden::calibration::Signature;
use quadprobe_golden::{Complex64, Sensor};

use super::captures;
use crate::error::{Error, Result};
use crate::files::Setup;
use crate::measure::calibration::{Point, at_rounded};
use crate::measure::reading::Key;
use crate::measure::warnings::Warnings;

pub(super) type Frame = [Complex64; 4];

/// The most of a standard's frame that a dark frame may show.
const MAX_SIGNAL: f64 = 0.2;
/// With no standards to compare it with, a frame that shows a signal of this many counts is refused,
/// and one that shows the smaller is warned of.
const MAX_COUNTS: f64 = 4096.0;
const DOUBTFUL_COUNTS: f64 = 1024.0;
/// Probes behind one demodulator share its offset, to within this many counts.
const DOUBTFUL_SPREAD: f64 = 64.0;

pub(super) struct Dark<'a> {
    path: &'a Path,
    signatures: BTreeMap<Key, Signature>,
    /// Whether all samples of a frame come from one demodulator.
    is_shared: bool,
}

impl<'a> Dark<'a> {
    pub(super) fn read(
        path: &'a Path,
        setup: &Setup,
        output: &Path,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        Ok(Self {
            path,
            signatures: captures::read(path, setup, output, warnings)?,
            is_shared: setup.topology.spec().sensor == Sensor::Probes,
        })
    }

    /// The frame at `key`, or else over all of the channel's frequencies. Refuses one that is not
    /// small beside the `standards`.
    pub(super) fn frame(&self, key: Key, standards: &[(Complex64, &Signature)]) -> Result<Frame> {
        let of_channel = || {
            self.signatures
                .iter()
                .filter(|entry| entry.0.channel == key.channel)
                .map(|entry| entry.1)
        };
        let parts = at_rounded(&self.signatures, key)
            .map_or_else(|| of_channel().collect(), |own| vec![own]);
        if parts.is_empty() {
            return Err(self.error(format!("it has no channel {}", key.channel)));
        }
        let frames: f64 = parts.iter().map(|part| part.frames()).sum();
        let frame = from_fn(|n| {
            parts
                .iter()
                .map(|part| part.mean()[n] * part.frames() / frames)
                .sum()
        });
        let common = self.common(frame);
        let sizes = standards
            .iter()
            .map(|s| distance(s.1.pattern(common).frame, common));
        let swing = parts.iter().map(|part| part.swing()).fold(0.0, f64::max);
        if distance(frame, common).hypot(swing) > MAX_SIGNAL * sizes.fold(0.0, f64::max) {
            return Err(self.not_dark(key));
        }
        Ok(frame)
    }

    /// A calibration of the offsets alone.
    pub(super) fn points(&self, warnings: &mut Warnings) -> Result<Vec<Point>> {
        let point = |(&key, signature): (&Key, &Signature)| {
            let frame = signature.mean();
            let signal = distance(frame, self.common(frame)).hypot(signature.swing());
            if signal > MAX_COUNTS {
                return Err(self.not_dark(key));
            }
            if signal
                > if self.is_shared {
                    DOUBTFUL_SPREAD
                } else {
                    DOUBTFUL_COUNTS
                }
            {
                let doubt = format!(
                    "{key} shows {signal:.0} counts that may be a signal; check that the source was off"
                );
                warnings.add("lit", || self.error(doubt).to_string());
            }
            Ok(Point::bare(key, None).with_dark(Some(frame)))
        };
        self.signatures.iter().map(point).collect()
    }

    /// The part of a frame that no signal can give.
    fn common(&self, frame: Frame) -> Frame {
        [frame.iter().sum::<Complex64>() / 4.0 * f64::from(self.is_shared); 4]
    }

    fn not_dark(&self, key: Key) -> Error {
        self.error(format!(
            "it is not dark on {key}; capture it with the source off"
        ))
    }

    fn error(&self, cause: String) -> Error {
        Error::file(self.path.display(), cause)
    }
}

fn distance(a: Frame, b: Frame) -> f64 {
    (0..4).map(|n| (a[n] - b[n]).norm_sqr()).sum::<f64>().sqrt()
}
