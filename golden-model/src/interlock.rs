//! The interlock, frame by frame.
//!
//! The powers F = |a|² and R = |b|² are smoothed. Frames just after the source comes on or goes off
//! are blanked. A frame with R > t²·F adds to a count, which good frames drain slowly. Beside that
//! stand a limit on the raw reflected power, and the checks that the samples can be believed.

use num_complex::Complex64;

use crate::head::Head;

const FULL_SCALE: f64 = 32_768.0;
/// The count of frames that fit no standing wave, less those that do, at which the self-check trips.
const MISFITS_TO_TRIP: u32 = 32;

/// When an [`Interlock`] trips. The fields are the keys of a setup's `[interlock]` table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Limits {
    pub vswr: f64,
    /// One way, from the sensor to the load. The VSWR is that at the load.
    pub line_loss_db: f64,
    pub gate_dbfs: f64,
    pub frames: u32,
    pub recovery_frames: u32,
    pub blanking_frames: u32,
    pub smoothing_frames: u32,
    pub reflected_dbfs: Option<f64>,
    pub reflected_frames: u32,
    pub stuck_frames: u32,
    pub self_check: Option<f64>,
}

/// Why an interlock trips.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The count of frames over the VSWR limit reached `frames`.
    Vswr,
    /// The count of frames over the reflected-power limit reached `reflected_frames`.
    Reflected,
    /// A sample reached the ADC's limit.
    Clipped,
    /// I or Q of one input stayed the same for `stuck_frames`.
    Stuck,
    /// The probes fit no standing wave.
    SelfCheck,
}

impl Cause {
    /// Every cause.
    pub const ALL: &[Self] = &[
        Self::Vswr,
        Self::Reflected,
        Self::Clipped,
        Self::Stuck,
        Self::SelfCheck,
    ];

    /// The name in JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Vswr => "vswr",
            Self::Reflected => "reflected",
            Self::Clipped => "clipped",
            Self::Stuck => "stuck",
            Self::SelfCheck => "self_check",
        }
    }
}

/// What an interlock made of one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Judgement {
    /// F and R after smoothing, in counts².
    pub powers: [f64; 2],
    /// The frame came too soon after the source came on or went off.
    pub blanked: bool,
    /// The frame was held against the VSWR limit.
    pub judged: bool,
    /// The count that `frames` limits.
    pub count: u32,
    /// For each of [`Cause::ALL`], whether it trips on this frame.
    faults: [bool; Cause::ALL.len()],
}

impl Judgement {
    /// The causes for which this frame trips.
    pub fn causes(&self) -> impl Iterator<Item = Cause> + use<> {
        let pairs = Cause::ALL.iter().zip(self.faults);
        pairs.filter_map(|(&cause, found)| found.then_some(cause))
    }
}

/// A count of bad frames that every so many good ones take 1 off.
#[derive(Clone, Copy, Debug, Default)]
struct Leaky {
    count: u32,
    good_frames: u64,
}

impl Leaky {
    /// `bad` is `None` for a frame that is not judged. Tells whether the frame trips.
    fn take(&mut self, bad: Option<bool>, recovery_frames: u32, limit: u32) -> bool {
        match bad {
            Some(true) => self.count = self.count.saturating_add(1),
            _ if recovery_frames == 0 => self.count = 0,
            Some(false) => {
                self.good_frames += 1;
                let is_due = self.good_frames.is_multiple_of(recovery_frames.into());
                self.count = self.count.saturating_sub(is_due.into());
            }
            None => {}
        }
        bad == Some(true) && self.count >= limit
    }
}

/// An interlock that is armed before its first frame. It goes on judging after a trip.
#[derive(Clone, Debug)]
pub struct Interlock {
    head: Head,
    residual_map: Option<([[f64; 8]; 4], [f64; 4])>,
    limits: Limits,
    /// t², the largest allowed R/F at the sensor.
    ratio: f64,
    gate: f64,
    reflected_limit: f64,
    frame: u64,
    powers: [f64; 2],
    last_on: Option<u64>,
    key_up: u64,
    over_vswr: Leaky,
    over_power: Leaky,
    misfits: Leaky,
    /// Each value of the last frame, and the frames in a row that have had it.
    held: [(f64, u32); 8],
}

impl Interlock {
    /// Only four linear probes have a self-check, and only a linear head a reflected-power limit.
    pub fn new(head: &Head, limits: Limits) -> Self {
        let at_load = (limits.vswr - 1.0) / (limits.vswr + 1.0);
        let ratio = at_load.powi(2) * 10f64.powf(-limits.line_loss_db / 5.0);
        let mut interlock = Self {
            head: head.clone(),
            residual_map: limits.self_check.and(head.residual_map()),
            limits,
            ratio,
            gate: 0.0,
            reflected_limit: f64::INFINITY,
            frame: 0,
            powers: [0.0; 2],
            last_on: None,
            key_up: 0,
            over_vswr: Leaky::default(),
            over_power: Leaky::default(),
            misfits: Leaky::default(),
            held: [(0.0, 0); 8],
        };
        interlock.gate = interlock.power(limits.gate_dbfs);
        if let Some(dbfs) = limits.reflected_dbfs.filter(|_| interlock.is_linear()) {
            interlock.reflected_limit = interlock.power(dbfs);
        }
        interlock
    }

    /// A power of a [`Judgement`] on the scale of `gate_dbfs`.
    pub fn dbfs(&self, power: f64) -> f64 {
        let decibels = if self.is_linear() { 10.0 } else { 5.0 };
        decibels * (power / self.power(0.0)).log10()
    }

    /// The largest allowed R/F.
    pub fn ratio(&self) -> f64 {
        self.ratio
    }

    /// Judges one frame of I and Q in turn, in counts. The caller knows whether it `clipped`.
    pub fn judge(&mut self, frame: &[f64], clipped: bool) -> Judgement {
        let limits = self.limits;
        let raw = self.waves(frame).map(|wave| wave.norm_sqr());
        for (smoothed, raw) in self.powers.iter_mut().zip(raw) {
            *smoothed += (raw - *smoothed) / f64::from(limits.smoothing_frames.max(1));
        }
        let [forward, reflected] = self.powers;
        let blanked = self.blank(forward >= self.gate);
        let judged = !blanked && forward.max(reflected) >= self.gate;
        let mismatched = judged.then_some(reflected > self.ratio * forward);
        let too_strong = Some(raw[1] > self.reflected_limit);
        let misfit = self.misfit(frame, raw[0] + raw[1]);
        let recovery = limits.recovery_frames;
        let faults = [
            self.over_vswr.take(mismatched, recovery, limits.frames),
            (self.over_power).take(too_strong, recovery, limits.reflected_frames),
            clipped,
            self.is_stuck(frame),
            self.misfits.take(misfit, 1, MISFITS_TO_TRIP),
        ];
        self.frame += 1;
        Judgement {
            powers: self.powers,
            blanked,
            judged,
            count: self.over_vswr.count,
            faults,
        }
    }

    fn is_linear(&self) -> bool {
        self.head.topology().spec().is_linear()
    }

    /// F at a level in dBFS. For the dual detectors, the least that the larger of F and R can be.
    fn power(&self, dbfs: f64) -> f64 {
        let share = 10f64.powf(dbfs / 10.0);
        match self.is_linear() {
            true => FULL_SCALE.powi(2) * share,
            false => (2.0 * FULL_SCALE * share * (1.0 - self.ratio)).powi(2),
        }
    }

    /// The dual detectors give no waves. But I₁ + I₂ = 2P(1 − ρ²) and |Q₂ − jQ₁| = 2Pρ, and the
    /// ratio of the pair below passes t just where ρ does.
    fn waves(&self, frame: &[f64]) -> [Complex64; 2] {
        let mut samples = [Complex64::ZERO; 4];
        for (sample, &[i, q]) in samples.iter_mut().zip(frame.as_chunks().0) {
            *sample = Complex64::new(i, q);
        }
        if self.is_linear() {
            return self.head.frame_waves(&samples);
        }
        let [first, second] = [0, 1].map(|n| samples[n] - self.head.response().dark[n]);
        let swing = Complex64::new(second.im, -first.im);
        [(first.re + second.re).into(), swing * (1.0 - self.ratio)]
    }

    /// Whether this frame is blanked. Before the first frame the source has been off for ever.
    fn blank(&mut self, is_on: bool) -> bool {
        let length = u64::from(self.limits.blanking_frames);
        let was_gone = self.last_on.is_none_or(|on| self.frame - on > length);
        if !is_on {
            return !was_gone;
        }
        if was_gone {
            self.key_up = self.frame;
        }
        self.last_on = Some(self.frame);
        self.frame - self.key_up < length
    }

    /// Whether too much of a frame fits no standing wave; `None` if that is not judged.
    fn misfit(&self, frame: &[f64], total: f64) -> Option<bool> {
        let (rows, offsets) = self.residual_map.as_ref().filter(|_| total >= self.gate)?;
        let squares = rows.iter().zip(offsets).map(|(row, offset)| {
            let terms = row.iter().zip(frame).map(|(weight, value)| weight * value);
            (offset + terms.sum::<f64>()).powi(2)
        });
        Some(squares.sum::<f64>() > self.limits.self_check?.powi(2) * total)
    }

    fn is_stuck(&mut self, frame: &[f64]) -> bool {
        let mut longest = 0;
        for ((held, frames), &value) in self.held.iter_mut().zip(frame) {
            let before = if *held == value { *frames } else { 0 };
            *frames = before.saturating_add(1);
            *held = value;
            longest = longest.max(*frames);
        }
        self.limits.stuck_frames != 0 && longest >= self.limits.stuck_frames.max(2)
    }
}
