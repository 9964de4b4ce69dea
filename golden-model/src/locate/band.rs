//! Γ across a band, and its transform to distance.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use num_complex::Complex64;
use rustfft::FftPlanner;

use crate::error::{Error, Result};
use crate::line::Line;

/// Points of a sweep: enough to tell a reflection from noise, and few enough to transform at once.
const SWEEP_POINTS: Range<usize> = 8..131_073;
/// Points of a profile in a cell of resolution, at least.
const OVERSAMPLING: f64 = 8.0;
/// Tones that are not evenly spaced go on a grid this many times finer than their mean spacing.
const FINE_GRID: f64 = 4.0;
/// Cells that are searched in front of the sensor, where unequal cables can put a reflection.
const CELLS_IN_FRONT: f64 = 2.0;
/// A copy of a reflection that is this part of its size cannot be told from it.
const AMBIGUOUS: f64 = 0.9;

/// Γ at one frequency.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tone {
    pub(super) frequency_hz: f64,
    pub(super) cycles_a_metre: f64,
    pub(super) gamma: Complex64,
    pub(super) weight: f64,
}

/// Γ across a band.
#[derive(Clone, Debug)]
pub struct Band {
    /// Ascending, with `cycles_a_metre` counted from the band's centre. The weights add up to 1.
    pub(super) tones: Vec<Tone>,
    /// The spacing of the grid that the transform puts the tones on.
    grid: f64,
    /// The distance whose round trip lasts one segment of traffic; infinite for a sweep.
    segment_m: f64,
    /// The independent samples that each wave has, within the band.
    samples: f64,
    /// Reflections closer together than this are seen as one.
    pub resolution_m: f64,
    /// The distances that are searched.
    pub reach_m: Range<f64>,
    /// Whether a reflection beyond the reach would be seen within it.
    pub wraps: bool,
    /// For traffic, |Γ| by the powers of the two waves.
    pub returned: Option<f64>,
}

pub(super) fn too_narrow() -> Error {
    Error::new(
        "the signal is a steady carrier or a few tones, and distance shows only in how Γ turns \
         across a band; record wideband traffic, or give a Touchstone sweep",
    )
}

impl Band {
    /// A sweep of ascending frequencies, on `line`. Points that do not propagate are left out.
    pub fn of_sweep(points: &[(f64, Complex64)], line: Line) -> Result<Self> {
        let tone = |&(frequency_hz, gamma): &(f64, Complex64)| {
            let cycles_a_metre = 2e3 / line.wavelength_mm(frequency_hz).ok()?;
            Some(Tone {
                frequency_hz,
                cycles_a_metre,
                gamma,
                weight: 1.0,
            })
        };
        let tones: Vec<_> = points.iter().filter_map(tone).collect();
        if !SWEEP_POINTS.contains(&tones.len()) {
            return Err(Error::new(format!(
                "locating needs a sweep of {} to {} frequencies that propagate, not {}",
                SWEEP_POINTS.start,
                SWEEP_POINTS.end - 1,
                tones.len()
            )));
        }
        let gaps = || {
            tones
                .windows(2)
                .map(|t| t[1].cycles_a_metre - t[0].cycles_a_metre)
        };
        let step = gaps().sum::<f64>() / (tones.len() - 1) as f64;
        let is_even = gaps().all(|gap| (gap / step - 1.0).abs() * (tones.len() as f64) < 0.1);
        let grid = if is_even { step } else { step / FINE_GRID };
        Self::new(tones, grid, f64::INFINITY)?.repeating_after(1.0 / step)
    }

    /// The bins of a capture that is `segments` long, each of which lasts as long as the round trip to `segment_m`.
    pub(super) fn of_traffic(
        tones: Vec<Tone>,
        segment_m: f64,
        segments: f64,
        returned: f64,
    ) -> Result<Self> {
        let mut band = Self::new(tones, 1.0 / segment_m, segment_m)?;
        (band.samples, band.returned) = (segments * band.tones.len() as f64, Some(returned));
        // Farther away, too little of an echo lies in the segment that its cause does.
        band.reach_m = 0.0..segment_m / 4.0;
        let lone = band.profile(&vec![Complex64::ONE; band.tones.len()]);
        let mut beyond_peak = lone.into_iter().skip_while(|point| point.1 > 0.5);
        match beyond_peak.find(|&(at_m, size)| size > AMBIGUOUS * band.overlap(at_m)) {
            Some((period_m, _)) => band.repeating_after(period_m),
            None => {
                band.reach_m.start = -(segment_m / 16.0).max(CELLS_IN_FRONT * band.resolution_m);
                Ok(band)
            }
        }
    }

    /// Centres the tones, and tapers their weights by a Hamming window as wide as the band.
    fn new(mut tones: Vec<Tone>, grid: f64, segment_m: f64) -> Result<Self> {
        let mean = |tones: &[Tone], power| {
            let moment = |t: &Tone| t.weight * t.cycles_a_metre.powi(power);
            tones.iter().map(moment).sum::<f64>() / tones.iter().map(|t| t.weight).sum::<f64>()
        };
        let centre = mean(&tones, 1);
        tones
            .iter_mut()
            .for_each(|tone| tone.cycles_a_metre -= centre);
        // The width of the flat band that has the same spread.
        let width = (12.0 * mean(&tones, 2)).sqrt();
        if !(width.is_normal() && grid.is_normal()) {
            return Err(too_narrow());
        }
        for tone in &mut tones {
            tone.weight *= 0.54 + 0.46 * (TAU * tone.cycles_a_metre / width).clamp(-PI, PI).cos();
        }
        let total: f64 = tones.iter().map(|tone| tone.weight).sum();
        tones.iter_mut().for_each(|tone| tone.weight /= total);
        Ok(Self {
            tones,
            grid,
            segment_m,
            samples: f64::INFINITY,
            resolution_m: 1.0 / width,
            reach_m: 0.0..0.0,
            wraps: false,
            returned: None,
        })
    }

    /// Evenly spaced tones see distances that are `period_m` apart as the same.
    fn repeating_after(mut self, period_m: f64) -> Result<Self> {
        let in_front_m = CELLS_IN_FRONT * self.resolution_m;
        if period_m < 2.0 * in_front_m {
            return Err(too_narrow());
        }
        (self.reach_m, self.wraps) = (-in_front_m..period_m - in_front_m, true);
        Ok(self)
    }

    /// Each frequency and its Γ. Those of traffic are counted from the carrier.
    pub fn points(&self) -> impl Iterator<Item = (f64, Complex64)> {
        self.tones
            .iter()
            .map(|tone| (tone.frequency_hz, tone.gamma))
    }

    /// Distances over the reach, each with the size of the reflection that would be there.
    pub fn against_distance(&self) -> Vec<(f64, f64)> {
        let gammas: Vec<_> = self.tones.iter().map(|tone| tone.gamma).collect();
        let restored = |(at_m, size)| (at_m, size / self.overlap(at_m));
        self.profile(&gammas).into_iter().map(restored).collect()
    }

    /// The part of an echo from `distance_m` that the cross-spectrum keeps: the autocorrelation of
    /// the segments' Hann window.
    pub(super) fn overlap(&self, distance_m: f64) -> f64 {
        let lag = (distance_m / self.segment_m).abs();
        (1.0 - lag) * (2.0 + (TAU * lag).cos()) / 3.0 + (TAU * lag).sin() / TAU
    }

    /// The RMS of what an echo from `distance_m` leaves at other distances, as a part of it. The
    /// window weighs the echo and its cause differently, by its slope times the delay.
    pub(super) fn smear(&self, distance_m: f64) -> f64 {
        const STEEPEST_OVERLAP: f64 = 2.4;
        STEEPEST_OVERLAP * (distance_m / self.segment_m).abs() / self.samples.sqrt()
    }

    /// The size of the transform of `values`, one for each tone, at distances over the reach.
    pub(super) fn profile(&self, values: &[Complex64]) -> Vec<(f64, f64)> {
        let lowest = self.tones[0].cycles_a_metre;
        let slot = |tone: &Tone| ((tone.cycles_a_metre - lowest) / self.grid).round() as usize;
        let slots = self.tones.iter().map(slot).fold(0, usize::max) + 1;
        let length = ((OVERSAMPLING * slots as f64) as usize).next_power_of_two();
        let mut sums = vec![Complex64::ZERO; length];
        for (tone, value) in self.tones.iter().zip(values) {
            sums[slot(tone)] += tone.weight * value;
        }
        FftPlanner::new()
            .plan_fft_inverse(length)
            .process(&mut sums);
        let step_m = 1.0 / (self.grid * length as f64);
        let [first, end] =
            [self.reach_m.start, self.reach_m.end].map(|m| (m / step_m).ceil() as i64);
        let point = |n: i64| {
            (
                n as f64 * step_m,
                sums[n.rem_euclid(length as i64) as usize].norm(),
            )
        };
        (first..end).map(point).collect()
    }
}
