//! Faults that the core's sums cannot show, from raw frames in the tap.
//!
//! The dual detectors give no waves, so the core keeps no moments for them, and a dead Q merely
//! reads as another load. With four probes, a DC offset or a source off its frequency leaves no more
//! residual than a sound head does before calibration: only the residual's pattern tells them apart.

use core::array::from_fn;

use fixed::types::{I8F24, I12F20};
use quadprobe_registers::Bus;
use quadprobe_registers::soc::tap;

use super::device::{Device, Inputs};
use crate::reading::{Flags, Reading};
use crate::settings::Settings;
use crate::solver::levels::{dual_uncertainty, mean_dbfs};

/// The frames of each look. Fewer say little of the noise, and more would hold up the readings.
const FRAMES: core::ops::RangeInclusive<u32> = 12..=32;
/// An input that has not changed while two others did, in this many frames, is dead.
const DEAD_FRAMES: u32 = 16;
const WEAK_UNCERTAINTY: I8F24 = I8F24::lit("0.05");
/// Under 33 counts, a detector's offset matters, and only a dark capture tells it from the signal.
const LEAST_WITHOUT_DARK_DBFS: I12F20 = I12F20::const_from_int(-30);
/// A known fault that is this strong against the incident wave moves Γ by about 0.04.
const HARMFUL_DB: I12F20 = I12F20::const_from_int(-28);

impl<B: Bus> Device<B> {
    /// The flags that the raw frames add to a new reading.
    pub(super) fn check_inputs(&mut self, reading: &Reading) -> Flags {
        let Ok(settings) = self.settings() else {
            return Flags::NONE;
        };
        if !settings.topology().is_linear() {
            let has_dark = settings.has_dark();
            self.look(Self::look_at_detectors);
            self.detector_flags(reading, has_dark)
        } else if has_raw_probes(settings) {
            self.look(Self::look_at_probes);
            let harmful = (reading.incident_dbfs).map(|dbfs| dbfs + HARMFUL_DB);
            Flags::SELF_CHECK.when(self.inputs.fault_dbfs > harmful)
        } else {
            Flags::NONE
        }
    }

    pub(super) fn forget_inputs(&mut self) {
        self.inputs = Inputs::default();
        self.board.bus.write(tap::CONTROL, 0);
    }

    /// `None` but for the dual topology, and until enough frames have been seen.
    pub(super) fn input_uncertainty(&self, reading: &Reading) -> Option<I8F24> {
        let (variance, loss_db) = (self.inputs.variance?, self.settings().ok()?.line_loss_db);
        let from_level = |dbfs| dual_uncertainty(variance, reading.frames, dbfs, loss_db);
        Some(reading.incident_dbfs.map_or(I8F24::ONE, from_level))
    }

    /// Hands over the frames since the last look, if there are enough.
    fn look(&mut self, at: fn(&mut Self, u32)) {
        let frames = self.board.bus.read(tap::CONTROL) / self.board.samples_per_frame();
        if frames >= *FRAMES.start() && !self.inputs.tap_is_lent {
            at(self, frames.min(*FRAMES.end()));
            self.board.bus.write(tap::CONTROL, 0);
        }
    }

    fn detector_flags(&self, reading: &Reading, has_dark: bool) -> Flags {
        let has_dead_input = (self.inputs.idle_frames.iter()).any(|&idle| idle >= DEAD_FRAMES);
        let is_weak = self.input_uncertainty(reading) > Some(WEAK_UNCERTAINTY)
            || !has_dark && reading.incident_dbfs < Some(LEAST_WITHOUT_DARK_DBFS);
        Flags::SELF_CHECK.when(has_dead_input) | Flags::WEAK_SIGNAL.when(is_weak)
    }

    /// Neither the load nor the source moves I1 − I2, so its steps are the noise of four samples.
    fn look_at_detectors(&mut self, frames: u32) {
        let (mut previous, mut squares) = (self.tapped_pair(0), 0);
        for index in 1..frames {
            let frame = self.tapped_pair(index);
            let steps: [i32; 4] = from_fn(|n| frame[n] - previous[n]);
            let is_lively = steps.iter().filter(|&&step| step != 0).count() >= 2;
            for (idle, step) in self.inputs.idle_frames.iter_mut().zip(steps) {
                *idle = u32::from(step == 0) * (*idle + u32::from(is_lively)).min(DEAD_FRAMES);
            }
            squares += i64::from(steps[0] - steps[2]).pow(2) as u64;
            previous = frame;
        }
        self.inputs.variance = Some(squares * u64::from((1 << 14) / (frames - 1)));
    }

    fn look_at_probes(&mut self, frames: u32) {
        let mut sums = [0; 8];
        for index in 0..2 * frames {
            let sums = sums[4 * (index as usize % 2)..].iter_mut();
            (sums.zip(self.tapped_pair(index))).for_each(|(sum, word)| *sum += i64::from(word));
        }
        self.inputs.fault_dbfs = known_fault(sums).and_then(|energy| mean_dbfs(energy, frames));
    }

    /// I and Q of two samples.
    fn tapped_pair(&mut self, index: u32) -> [i32; 4] {
        let [first, second] = [0, 4].map(|at| self.board.bus.read(tap::SAMPLES + 8 * index + at));
        [first, first >> 16, second, second >> 16].map(|word| (word as i16).into())
    }
}

/// Four probes λ/8 apart, with no calibration. With one, the residual's size is enough.
fn has_raw_probes(settings: &Settings) -> bool {
    settings.topology().frame_samples() == 4
        && settings.eighth_wave
        && !settings.calibrated
        && !settings.has_dark()
}

/// The energy of the misfit in I0, Q0 … I3, Q3, if a known fault explains 99 % of it.
///
/// Any standing wave has zₙ₋₁ + zₙ₊₁ = 2cos θ·zₙ, where θ is the probes' spacing as an angle. So
/// eₙ = zₙ₋₁ + zₙ₊₁ − √2·zₙ is zero for both inner probes. An offset gives both the same e, and
/// another frequency gives each the same real multiple of its z.
fn known_fault(z: [i64; 8]) -> Option<u64> {
    const ROOT_TWO: i64 = (core::f64::consts::SQRT_2 * 65_536.0) as i64;
    let dot = |x: [i64; 4], y: [i64; 4]| (0..4).map(|n| x[n] * y[n]).sum::<i64>();
    let inner: [i64; 4] = from_fn(|n| z[n + 2]);
    let misfit: [i64; 4] = from_fn(|n| z[n] + z[n + 4] - ((ROOT_TWO * inner[n]) >> 16));
    let multiple = (dot(misfit, inner) << 16) / dot(inner, inner).max(1);
    let after_offset = from_fn(|n| (misfit[n] - misfit[n ^ 2]) / 2);
    let after_frequency = from_fn(|n| misfit[n] - ((multiple * inner[n]) >> 16));
    let [energy, offset, frequency] = [misfit, after_offset, after_frequency].map(|e| dot(e, e));
    (100 * offset.min(frequency) < energy).then_some(energy as u64)
}
