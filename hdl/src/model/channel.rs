//! What the model keeps for one channel, and what a good frame does to it.

use quadprobe_registers::{
    Field, Path, Record, check_offset, check_weight, offset, result_header, weight,
};

use super::stored::Stored;
use crate::accumulator::Sums;
use crate::formats::{Iq, PATHS};
use crate::intake::clip;
use crate::intake::windows::WindowModel;
use crate::interlock::model::{Evidence, InterlockModel};
use crate::matrix::Weights;
use crate::moments::peak::PeakModel;
use crate::moments::products::products;
use crate::moments::sums::MomentSumsModel;
use crate::power::power;
use crate::repeats::RepeatsModel;
use crate::spectrometric::SpectrometricModel;
use crate::{dual, phase, squarer};

/// The rows of the reflected wave.
const REFLECTED_ROWS: u8 = 0b1100;

/// What a commit loads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Committed {
    weights: Weights,
    /// `None` if it is all zero.
    check: Option<Weights>,
    /// For frames of two and of four samples, the rows of each matrix that have a weight.
    weighted: [[u8; 2]; 2],
    tag: u32,
}

impl Committed {
    #[inline]
    pub fn new(stored: &Stored, tag: u32) -> Self {
        let weights = stored.matrix(weight::REGISTER, offset::REGISTER);
        let check = stored.matrix(check_weight::REGISTER, check_offset::REGISTER);
        Self {
            weights,
            check: (check != Weights::default()).then_some(check),
            weighted: [2, 4].map(|samples| [weights, check].map(|rows| rows.weighted(samples))),
            tag,
        }
    }

    #[inline]
    fn residual(&self, frame: &[Iq]) -> u64 {
        let power = |check: &Weights| squarer::total(squarer::powers(check.apply(frame)));
        self.check.as_ref().map_or(0, power)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct ChannelModel {
    pub committed: Option<Committed>,
    pub restart: bool,
    pub after_bad: bool,
    pub interlock: InterlockModel,
    pub latest: [Record; PATHS],
    window: WindowModel,
    sums: [Sums; 4],
    moments: MomentSumsModel,
    peak: PeakModel,
    repeats: RepeatsModel,
    spectrometric: SpectrometricModel,
}

/// What a frame led to.
pub(super) struct Outcome {
    /// The paths with a new result in `latest`.
    pub results: u32,
    pub trip: bool,
}

impl ChannelModel {
    /// Takes a good frame through the `paths`, given as `ENABLE` bits. `None` without weights.
    #[inline]
    pub fn process(
        &mut self,
        index: usize,
        frame: &[Iq],
        paths: u32,
        stored: &Stored,
    ) -> Option<Outcome> {
        let after_bad = std::mem::take(&mut self.after_bad);
        let committed = self.committed.as_ref()?;
        let restart = std::mem::take(&mut self.restart);
        let clipped = clip::clipped(frame, stored.clip_level());
        let flags = result_header::CLIPPED.put(clipped.into())
            | result_header::BAD_FRAME.put(after_bad.into());
        self.window.add(restart, flags, stored.average());
        let first = self.window.frames == 1;
        let takes = |path: Path| paths & path.mask() != 0;

        let mut trip = false;
        let watched = self.interlock.latch.watched();
        let moments = takes(Path::Power) || takes(Path::Peak);
        if takes(Path::Coherent) || moments || watched {
            let waves = committed.weights.apply(frame);
            self.sums[Path::Coherent as usize].add(first, waves.map(|wave| wave.to_bits().into()));
            let checked = watched || takes(Path::Peak);
            let residual = if checked {
                committed.residual(frame)
            } else {
                0
            };
            if moments {
                let products = products(waves);
                self.moments.add(first, products);
                self.peak.add(first, products[0], products[1], residual);
            }
            let [rows, check_rows] = committed.weighted[frame.len() / 4];
            trip = watched
                && self.interlock.judge(&Evidence {
                    waves,
                    residual,
                    repeats: self.repeats.push(frame),
                    clipped,
                    unweighted: rows & REFLECTED_ROWS == 0,
                    unchecked: check_rows == 0,
                });
        }
        if let Ok(&frame) = <&[Iq; 4]>::try_from(frame) {
            if takes(Path::Spectrometric) {
                (self.spectrometric).push(frame.map(power), restart, &stored.filters());
            }
            if takes(Path::Phase) {
                self.sums[Path::Phase as usize].add(first, phase::values(&frame));
            }
        } else if takes(Path::Dual) {
            self.sums[Path::Dual as usize].add(first, dual::values(frame[0], frame[1]));
        }

        let results = if self.window.closed { paths } else { 0 };
        if results != 0 {
            let label =
                result_header::CHANNEL.put(index as u32) | result_header::TAG.put(committed.tag);
            self.close(results, label);
        }
        Some(Outcome { results, trip })
    }

    #[inline]
    fn close(&mut self, paths: u32, label: u32) {
        for &path in Path::ALL.iter().filter(|path| paths & path.mask() != 0) {
            let flagged = |(values, set): (_, bool), flag: Field| (values, flag.put(set.into()));
            let (values, flags) = match path {
                Path::Spectrometric => {
                    flagged(self.spectrometric.close(), result_header::SATURATED)
                }
                Path::Power => flagged(self.moments.values(), result_header::SCALED),
                Path::Peak => (self.peak.0, 0),
                _ => (self.sums[path as usize].0, 0),
            };
            self.latest[path as usize] = Record {
                values,
                header: label | self.window.header() | path.header() | flags,
                frames: self.window.frames,
            };
        }
    }
}
