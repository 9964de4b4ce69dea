//! The model's registers that hold a value of their own.

use quadprobe_registers::*;

use crate::formats::{Wave, Weight};
use crate::interlock::limits::LimitsModel;
use crate::matrix::Weights;
use crate::spectrometric::Filters;

const WORDS: usize = {
    let last = MAP[MAP.len() - 1];
    last.element(last.count) as usize / 4
};

/// Their values, by address.
#[derive(Clone, Debug)]
pub(super) struct Stored([u32; WORDS]);

impl Stored {
    #[inline]
    pub fn at_reset() -> Self {
        let mut stored = Self([0; WORDS]);
        for register in MAP {
            *stored.word(register.address) = register.reset.unwrap_or(0);
        }
        stored
    }

    #[inline]
    pub fn get(&self, address: u32) -> u32 {
        self.0[address as usize / 4]
    }

    #[inline]
    pub fn word(&mut self, address: u32) -> &mut u32 {
        &mut self.0[address as usize / 4]
    }

    #[inline]
    pub fn average(&self) -> u32 {
        self.get(average::ADDRESS)
    }

    #[inline]
    pub fn clip_level(&self) -> u16 {
        self.get(clip_level::ADDRESS) as u16
    }

    #[inline]
    pub fn filters(&self) -> Filters {
        Filters {
            b1: self.get(filter1_b1::ADDRESS),
            b2_1: self.get(filter1_b2::ADDRESS),
            b2_4: self.get(filter4_b2::ADDRESS),
            shift: self.get(filter_shift::ADDRESS),
        }
    }

    /// The matrix that is staged in the arrays `weights` and `offsets`.
    #[inline]
    pub fn matrix(&self, weights: Register, offsets: Register) -> Weights {
        let weight = |n| weight::VALUE.get_signed(self.get(weights.element(n)));
        let offset = |n| offset::VALUE.get_signed(self.get(offsets.element(n)));
        let row = |row: usize| std::array::from_fn(|n| Weight::from_bits(weight(8 * row + n)));
        Weights {
            rows: std::array::from_fn(row),
            offsets: std::array::from_fn(|n| Wave::from_bits(offset(n))),
        }
    }

    #[inline]
    pub fn limits(&self) -> LimitsModel {
        LimitsModel {
            gamma: self.get(limit_gamma::ADDRESS),
            reflected: self.get(limit_reflected::ADDRESS),
            gate: self.get(limit_gate::ADDRESS),
            frames: self.get(limit_frames::ADDRESS),
            smoothing: self.get(limit_smoothing::ADDRESS),
            blanking: self.get(limit_blanking::ADDRESS),
            recovery: self.get(limit_recovery::ADDRESS),
            reflected_frames: self.get(limit_reflected_frames::ADDRESS),
            stuck: self.get(limit_stuck::ADDRESS),
            check: self.get(limit_check::ADDRESS),
        }
    }
}
