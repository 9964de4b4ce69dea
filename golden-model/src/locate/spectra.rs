//! Γ across the occupied band, from averaged spectra of the two waves: Σ B·conj A / Σ |A|².

use std::f64::consts::PI;

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::band::{Band, Tone, too_narrow};
use crate::error::{Error, Result};
use crate::line::LIGHT_M_PER_S;

/// A segment has at most this many frames, and a short capture is cut into shorter ones.
const LONGEST_SEGMENT: usize = 4096;
const SHORTEST_SEGMENT: usize = 64;
/// A capture is at least this many segments long.
const LEAST_SEGMENTS: usize = 4;
/// With four hops a segment, the squares of Hann windows add to a constant, so every frame counts
/// the same and a pulse is not favoured in one wave over the other.
const HOPS: usize = 4;
/// The signal's level is that of the weakest among the bins that hold this share of its power.
const BULK: f64 = 0.75;
/// Bins down to this part of the level are occupied.
const OCCUPIED: f64 = 1.0 / 30.0;
/// Where a tenth of the band is empty, the weakest tenth of the bins shows the noise. Bins are clear
/// of it from this many times that.
const CLEAR_OF_NOISE: f64 = 4.0;
/// A gap of more than this part of the band gives side lobes that cannot be told from reflections.
const WIDEST_GAP: f64 = 0.15;
/// A carrier and two side bands fill fewer bins than this.
const LEAST_BINS: usize = 16;

/// The spectra of one channel, in bounded memory.
#[derive(Clone, Debug, Default)]
pub struct Spectra {
    pending: Vec<[Complex64; 2]>,
    /// Empty until the segments' length is chosen.
    bins: Vec<Bin>,
    frames: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Bin {
    forward: f64,
    reflected: f64,
    cross: Complex64,
}

impl Spectra {
    /// Takes the waves a and b of the next frame.
    pub fn push(&mut self, waves: [Complex64; 2]) {
        self.frames += 1;
        self.pending.push(waves);
        if self.pending.len() == LEAST_SEGMENTS * LONGEST_SEGMENT {
            self.add_segments();
        }
    }

    /// Γ across the occupied band, on a line whose signals travel at `velocity_factor` times the
    /// speed of light. Refuses a capture that is too short, or has no bandwidth.
    pub fn band(mut self, frame_rate_hz: f64, velocity_factor: f64) -> Result<Band> {
        let least = LEAST_SEGMENTS * SHORTEST_SEGMENT;
        if self.frames < least as u64 {
            let frames = self.frames;
            return Err(Error::new(format!(
                "its {frames} frames are too few to locate from; record at least {least}"
            )));
        }
        self.add_segments();
        let ([least, level], length) = (self.levels()?, self.bins.len());
        let metres_a_frame = velocity_factor * LIGHT_M_PER_S / (2.0 * frame_rate_hz);
        // Either wave's DC offset lies in bins −1 to 1, and is no part of Γ.
        let half = length as isize / 2;
        let numbers = (1 - half..half).filter(|n| n.abs() > 1);
        let bins = numbers.map(|n| (n, self.bins[n.rem_euclid(length as isize) as usize]));
        let bins: Vec<_> = bins.filter(|(_, bin)| bin.forward >= least).collect();
        let bins = without_gaps(&bins);
        if bins.len() < LEAST_BINS {
            return Err(too_narrow());
        }
        let total = |power: fn(&Bin) -> f64| bins.iter().map(|(_, bin)| power(bin)).sum::<f64>();
        let returned = (total(|bin| bin.reflected) / total(|bin| bin.forward)).sqrt();
        let tone = |&(n, bin): &(isize, Bin)| Tone {
            frequency_hz: n as f64 / length as f64 * frame_rate_hz,
            cycles_a_metre: n as f64 / length as f64 / metres_a_frame,
            gamma: bin.cross / bin.forward,
            weight: bin.forward.min(level),
        };
        let (segment_m, segments) = (
            length as f64 * metres_a_frame,
            self.frames as f64 / length as f64,
        );
        Band::of_traffic(
            bins.iter().map(tone).collect(),
            segment_m,
            segments,
            returned,
        )
    }

    /// The least power of a bin that the signal occupies, and the signal's level.
    fn levels(&self) -> Result<[f64; 2]> {
        let mut powers: Vec<_> = self.bins.iter().map(|bin| bin.forward).collect();
        powers.sort_by(|a, b| b.total_cmp(a));
        let total: f64 = powers.iter().sum();
        if !total.is_normal() || !self.bins.iter().all(|bin| bin.reflected.is_finite()) {
            return Err(Error::new("it has no forward wave to locate from"));
        }
        let clear = CLEAR_OF_NOISE * powers[powers.len() * 9 / 10];
        let strong = &powers[..powers.partition_point(|&power| power >= clear)];
        // A signal that fills the band shows no noise, and a few of its bins stand out by chance.
        let shows_noise =
            strong.len() >= LEAST_BINS && strong.iter().sum::<f64>() > (1.0 - BULK) * total;
        let (signal, least) = if shows_noise {
            (strong, clear)
        } else {
            (&powers[..], 0.0)
        };
        let mut left = BULK * signal.iter().sum::<f64>();
        let completes = |power: &&f64| {
            left -= *power;
            left <= 0.0
        };
        let level = *signal.iter().find(completes).unwrap_or(&total);
        Ok([least.max(OCCUPIED * level), level])
    }

    /// Adds every whole segment of the pending frames, and keeps those that later segments need.
    fn add_segments(&mut self) {
        if self.bins.is_empty() {
            let length = 1 << (self.pending.len() / LEAST_SEGMENTS).ilog2();
            self.bins = vec![Bin::default(); length];
        }
        let length = self.bins.len();
        let transform = FftPlanner::new().plan_fft_forward(length);
        let hann = |n| (PI * n as f64 / length as f64).sin().powi(2);
        let window: Vec<_> = (0..length).map(hann).collect();
        let mut used = 0;
        for segment in self.pending.windows(length).step_by(length / HOPS) {
            let [forward, reflected] = [0, 1].map(|wave| {
                let weighted = segment
                    .iter()
                    .zip(&window)
                    .map(|(frame, w)| frame[wave] * w);
                let mut values: Vec<_> = weighted.collect();
                transform.process(&mut values);
                values
            });
            for ((bin, a), b) in self.bins.iter_mut().zip(forward).zip(reflected) {
                bin.forward += a.norm_sqr();
                bin.reflected += b.norm_sqr();
                bin.cross += b * a.conj();
            }
            used += length / HOPS;
        }
        self.pending.drain(..used);
    }
}

/// The bins on the fuller side of each wide gap.
fn without_gaps(mut bins: &[(isize, Bin)]) -> &[(isize, Bin)] {
    // The gap of three bins at DC is always there.
    let empty = |bins: &[(isize, Bin)], n: usize| bins[n].0 - bins[n - 1].0 - 4;
    while let Some(widest) = (1..bins.len()).max_by_key(|&n| empty(bins, n))
        && empty(bins, widest) as f64 > WIDEST_GAP * (bins[bins.len() - 1].0 - bins[0].0) as f64
    {
        let (below, above) = bins.split_at(widest);
        bins = if below.len() >= above.len() {
            below
        } else {
            above
        };
    }
    bins
}
