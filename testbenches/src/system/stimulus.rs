//! Random settings and frames.

use quadprobe_hdl::Iq;
use quadprobe_registers::{
    Field, Path, Register, average, check_offset, check_weight, command, enable, offset, weight,
};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::lockstep::{Lockstep, elements};
use crate::harness::{Checked, any_sample, signed};

/// A sample that does not clip at the level after reset.
pub(super) fn unclipped_sample(rng: &mut impl Rng) -> Iq {
    let mut part = || signed(rng, 16).clamp(-32_766, 32_766) as i16;
    Iq::new(part(), part())
}

impl Lockstep<'_> {
    pub fn channels(&self) -> std::ops::Range<usize> {
        0..self.parameters.channels()
    }

    pub fn any_channel(&mut self) -> usize {
        self.rng.random_range(self.channels())
    }

    /// The first and the last channel and others, at most `count` in all, in any order.
    pub fn some_channels(&mut self, count: usize) -> Vec<usize> {
        let mut channels: Vec<_> = self.channels().collect();
        while channels.len() > count {
            channels.remove(self.rng.random_range(1..channels.len() - 1));
        }
        channels.shuffle(&mut self.rng);
        channels
    }

    /// A word with a signed value, often a corner, in `field`, and random bits elsewhere.
    pub fn any_word(&mut self, field: Field) -> u32 {
        field.put(signed(&mut self.rng, field.width) as u32)
            | self.rng.random::<u32>() & !field.mask()
    }

    /// Writes each element of `register` with what `value` makes of its index.
    pub fn fill(
        &mut self,
        register: Register,
        mut value: impl FnMut(&mut Self, usize) -> u32,
    ) -> Checked {
        elements(&register)
            .enumerate()
            .try_for_each(|(index, address)| {
                let word = value(self, index);
                self.write(address, word)
            })
    }

    pub fn stage_any_weights(&mut self) -> Checked {
        let matrices = [
            (weight::REGISTER, offset::REGISTER),
            (check_weight::REGISTER, check_offset::REGISTER),
        ];
        for (weights, offsets) in &matrices[..=usize::from(self.parameters.self_check())] {
            self.fill(*weights, |core, _| core.any_word(weight::VALUE))?;
            self.fill(*offsets, |core, _| core.any_word(offset::VALUE))?;
        }
        Ok(())
    }

    /// Commits the staged weights with a random tag.
    pub fn commit(&mut self, channel: usize) -> Checked {
        let tag = command::TAG.put(self.rng.random());
        self.command(channel, command::COMMIT_WEIGHTS.mask() | tag)
    }

    /// Gives each of `channels` weights of its own, and starts the paths of `enable`.
    pub fn start(&mut self, channels: &[usize], enable: u32, average: u32) -> Checked {
        self.write(enable::ADDRESS, enable)?;
        self.write(average::ADDRESS, average)?;
        for &channel in channels {
            self.stage_any_weights()?;
            self.commit(channel)?;
        }
        Ok(())
    }

    /// The values of `ENABLE` that between them run every path: the four-probe paths together, and dual.
    pub fn modes(&self) -> Vec<u32> {
        let all: u32 = self.parameters.paths().map(Path::mask).sum();
        [all & !Path::Dual.mask(), all & Path::Dual.mask()]
            .into_iter()
            .filter(|&mode| mode != 0)
            .collect()
    }

    /// A frame of the right length.
    pub fn any_frame(&mut self) -> Vec<Iq> {
        let sample = if self.rng.random_bool(0.2) {
            any_sample
        } else {
            unclipped_sample
        };
        (0..self.pacer.frame_length())
            .map(|_| sample(&mut self.rng))
            .collect()
    }

    /// Sends `count` good frames, each to one of `channels`.
    pub fn send(&mut self, channels: &[usize], count: usize) -> Checked {
        (0..count).try_for_each(|_| {
            let (frame, channel) = (self.any_frame(), channels.choose(&mut self.rng));
            self.frame(channel.copied().unwrap_or(0), &frame)
        })
    }

    /// Sends a frame that is short or long, or changes channel, or names a channel that is absent.
    pub fn send_bad_frame(&mut self, channel: usize) -> Checked {
        let (good, channels) = (self.pacer.frame_length(), self.parameters.channels());
        let length = match self.rng.random_range(0..3) {
            0 => self.rng.random_range(1..good),
            1 => self.rng.random_range(good + 1..=3 * good + 1),
            _ => good,
        };
        let samples: Vec<_> = (0..length).map(|_| any_sample(&mut self.rng)).collect();
        let mut beats: Vec<_> = quadprobe_engines::rtl_core::beats(channel, &samples).collect();
        if length == good && channels < 64 && self.rng.random() {
            let absent = if self.rng.random() {
                channels
            } else {
                self.rng.random_range(channels..64)
            };
            beats.iter_mut().for_each(|beat| beat.channel = absent);
        } else if length == good {
            beats[self.rng.random_range(0..good)].channel ^= 1 << self.rng.random_range(0..6);
        }
        beats.into_iter().try_for_each(|beat| self.beat(beat))
    }
}
