//! The down-converter's bit-accurate model.

use super::taps::Taps;
use crate::formats::Iq;

/// A down-converter that has just been loaded and started.
#[derive(Clone, Debug)]
pub struct Model {
    taps: Taps,
    /// The next sample's place in its frame.
    place: usize,
    /// For each input, I and Q.
    sums: [[i64; 2]; 2],
    clipped: [bool; 2],
}

impl Model {
    #[inline]
    pub fn new(taps: &Taps) -> Self {
        Self {
            taps: taps.clone(),
            place: 0,
            sums: [[0; 2]; 2],
            clipped: [false; 2],
        }
    }

    /// Takes one sample of each input, and gives the frame that it completes.
    #[inline]
    pub fn push(&mut self, row: [i16; 2]) -> Option<[Iq; 2]> {
        let tap = self.taps.words[self.place];
        for (input, sample) in row.into_iter().enumerate() {
            for (sum, factor) in self.sums[input].iter_mut().zip(tap) {
                *sum += i64::from(factor) * i64::from(sample);
            }
            self.clipped[input] |= sample.unsigned_abs() >= self.taps.clip_level;
        }
        self.place += 1;
        (self.place == self.taps.words.len()).then(|| {
            self.place = 0;
            [0, 1].map(|input| self.close(input))
        })
    }

    #[inline]
    fn close(&mut self, input: usize) -> Iq {
        let bits = self.taps.dropped_bits();
        let [i, q] = self.sums[input].map(|sum| sum >> bits);
        self.sums[input] = self.sums[input].map(|sum| sum & ((1 << bits) - 1));
        let clipped = std::mem::take(&mut self.clipped[input]);
        Iq::new(saturated(i, clipped), saturated(q, false))
    }
}

#[inline]
fn saturated(value: i64, forced: bool) -> i16 {
    match i16::try_from(value) {
        Ok(fitting) if !forced => fitting,
        _ if value < 0 => i16::MIN,
        _ => i16::MAX,
    }
}
