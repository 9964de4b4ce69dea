//! What the model keeps for one channel, and what a good frame does to it.

use quadprobe_registers::{Path, Record, result_header};

use super::registers::Stored;
use crate::accumulator::Sums;
use crate::formats::Iq;
use crate::intake::clip;
use crate::intake::windows::WindowModel;
use crate::interlock::InterlockModel;
use crate::matrix::Weights;
use crate::power::power;
use crate::spectrometric::SpectrometricModel;
use crate::{dual, phase};

/// What a commit loads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Committed {
    pub weights: Weights,
    pub tag: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ChannelModel {
    pub committed: Option<Committed>,
    pub restart: bool,
    pub after_bad: bool,
    pub interlock: InterlockModel,
    pub latest: [Record; 4],
    window: WindowModel,
    sums: [Sums; 4],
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
        if takes(Path::Coherent) || watched {
            let waves = committed.weights.apply(frame);
            self.sums[Path::Coherent as usize].add(first, waves.map(|wave| wave.to_bits().into()));
            trip = watched && self.interlock.judge(waves, clipped);
        }
        match *frame {
            [z0, z1, z2, z3] => {
                let frame = [z0, z1, z2, z3];
                if takes(Path::Spectrometric) {
                    (self.spectrometric).push(frame.map(power), restart, &stored.filters());
                }
                if takes(Path::Phase) {
                    self.sums[Path::Phase as usize].add(first, phase::values(&frame));
                }
            }
            _ => self.sums[Path::Dual as usize].add(first, dual::values(frame[0], frame[1])),
        }

        let results = if self.window.closed { paths } else { 0 };
        if results != 0 {
            let label =
                result_header::CHANNEL.put(index as u32) | result_header::TAG.put(committed.tag);
            self.close(results, label);
        }
        Some(Outcome { results, trip })
    }

    fn close(&mut self, paths: u32, label: u32) {
        for &path in Path::ALL.iter().filter(|path| paths & path.mask() != 0) {
            let (values, saturated) = match path {
                Path::Spectrometric => self.spectrometric.close(),
                _ => (self.sums[path as usize].0, false),
            };
            self.latest[path as usize] = Record {
                values,
                header: label
                    | self.window.header()
                    | result_header::PATH.put(path as u32)
                    | result_header::SATURATED.put(saturated.into()),
                frames: self.window.frames,
            };
        }
    }
}
