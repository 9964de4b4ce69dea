//! The down-converter's settings, from taps in `f64`.

use quadprobe_registers::downconverter::{LEAST_SHIFT, clip_level, control, frame, tap};

use crate::formats::SAMPLE_BITS;

/// The most samples in a frame.
pub const MAX_SAMPLES: usize = 1 << frame::LAST.width;
/// Bits of a tap: all that one multiplier takes.
pub(super) const TAP_BITS: usize = tap::VALUE.width;
/// Bits of a tap times a sample.
pub(super) const PRODUCT_BITS: usize = TAP_BITS + SAMPLE_BITS;
/// Bits of a frame's sum: 256 products reach ±2⁴⁰, and the carried remainder is under 2²⁴.
pub(super) const SUM_BITS: usize = PRODUCT_BITS + frame::LAST.width;
const MAX_SHIFT: u32 = (1 << frame::SHIFT.width) - 1;

/// Why taps do not fit the down-converter.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TapsError {
    /// The frame's length is out of range.
    #[error("the down-converter takes frame_samples of 2 to {MAX_SAMPLES}, not {0}")]
    Length(usize),
    /// A tap is too large at every shift.
    #[error("the taps are too large for the down-converter; raise frame_samples")]
    TooLarge,
}

/// What the registers hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Taps {
    /// For each sample of a frame, its factors into I and into Q.
    pub words: Vec<[i32; 2]>,
    /// `FRAME.SHIFT`.
    pub shift: u32,
    /// `CLIP_LEVEL`.
    pub clip_level: u16,
}

impl Taps {
    /// Scales `taps`, each a real and an imaginary part, by the largest power of two that fits.
    pub fn quantise(taps: &[[f64; 2]], clip_level: u16) -> Result<Self, TapsError> {
        if !(2..=MAX_SAMPLES).contains(&taps.len()) {
            return Err(TapsError::Length(taps.len()));
        }
        let fitting = |shift| {
            Some(Self {
                words: rounded(taps, f64::from(1 << (LEAST_SHIFT as u32 + shift)))?,
                shift,
                clip_level: clip_level.min(clip_level::LEVEL.mask() as u16),
            })
        };
        let largest = (0..=MAX_SHIFT).rev().find_map(fitting);
        largest.ok_or(TapsError::TooLarge)
    }

    /// These taps with the sign of Q reversed.
    pub fn mirrored(mut self) -> Self {
        self.words.iter_mut().for_each(|[_, q]| *q = -*q);
        self
    }

    /// Low bits of a sum that an output leaves out.
    #[inline]
    pub fn dropped_bits(&self) -> u32 {
        LEAST_SHIFT as u32 + self.shift
    }

    /// A bound, in output counts, on the error in I or Q against the taps before [`quantise`], for
    /// samples of magnitude up to `peak`. Each tap is off by at most one unit of 2^−(9 + SHIFT),
    /// and the output's rounding by less than one count.
    ///
    /// [`quantise`]: Self::quantise
    pub fn error_bound(&self, peak: f64) -> f64 {
        1.0 + self.words.len() as f64 * peak / f64::from(1 << self.dropped_bits())
    }

    /// The addresses and words to write, in order, which stop the block, load it and start it.
    pub fn writes(&self) -> Vec<(u32, u32)> {
        let mut writes = vec![
            (control::ADDRESS, 0),
            (frame::ADDRESS, self.frame_word()),
            (clip_level::ADDRESS, self.clip_level.into()),
        ];
        let taps = self.words.as_flattened().iter().enumerate();
        writes.extend(taps.map(|(n, &word)| (tap::REGISTER.element(n), word as u32)));
        writes.push((control::ADDRESS, control::ENABLE.mask()));
        writes
    }

    pub(super) fn frame_word(&self) -> u32 {
        frame::LAST.put(self.words.len() as u32 - 1) | frame::SHIFT.put(self.shift)
    }
}

/// Rounds the running sum of the taps, not each tap. Taps that add up to zero then still do, so a
/// DC offset of any size is removed exactly, and a stuck input gives a stuck output.
fn rounded(taps: &[[f64; 2]], scale: f64) -> Option<Vec<[i32; 2]>> {
    let mut sums = [0.0_f64; 2];
    let word = |tap: &[f64; 2]| {
        let steps = [0, 1].map(|part| {
            let before = sums[part].round();
            sums[part] += tap[part] * scale;
            sums[part].round() - before
        });
        let fits = |step: &f64| step.abs() < f64::from(1 << (TAP_BITS - 1));
        steps.iter().all(fits).then(|| steps.map(|s| s as i32))
    };
    taps.iter().map(word).collect()
}
