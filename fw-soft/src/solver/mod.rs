//! The solve: the roots, quotients and angles that turn the core's records into a reading.
//!
//! Every input gives a reading, and no record that the core can make overflows. Away from a method's singular
//! point, Γ is within 1e-6 of the exact solution of the same record.

mod functions;
mod methods;
mod scaled;

use fixed::types::{I2F30, I8F24, I12F20, U32F32};
use quadprobe_registers::{Record, result_header};

use crate::{Flags, Method, Reading, Settings, SettingsError, Topology};
use functions::{angle_degrees, decibels, norm};
use methods::{Constants, Estimate};
use scaled::Scaled;

/// Solves the records of one head by one method.
#[derive(Clone, Debug)]
pub struct Solver {
    method: Method,
    constants: Constants,
    /// The settings' window and its inverse, which saves a division in each reading.
    usual_frames: u32,
    per_usual_frame: Scaled,
    settling_frames: u32,
    flags: Flags,
}

impl Solver {
    /// A solver for `settings.method`.
    pub fn new(settings: &Settings) -> Result<Self, SettingsError> {
        settings.check()?;
        let filtered = matches!(settings.method, Method::Spectrometric | Method::Average);
        Ok(Self {
            method: settings.method,
            constants: Constants::new(settings),
            usual_frames: settings.average_frames,
            per_usual_frame: per_frame(settings.average_frames),
            settling_frames: if filtered {
                settings.filters.settling_frames
            } else {
                0
            },
            flags: Flags::ILL_CONDITIONED.when(settings.ill_conditioned),
        })
    }

    /// Frames that the method takes to forget what came before, beyond its window.
    pub(crate) fn settling_frames(&self) -> u32 {
        self.settling_frames
    }

    /// The reading of one window.
    ///
    /// `records` has the window's record for each of [`Method::paths`], in that order; one that is
    /// missing counts as no signal. `elapsed_frames` is the number of frames from the resonators'
    /// start to the window's end.
    #[inline(never)]
    pub fn solve(&self, records: &[Record], elapsed_frames: u32) -> Reading {
        const EMPTY: &Record = &Record {
            values: [0; 4],
            header: 0,
            frames: 0,
        };
        let (first, last) = (
            records.first().unwrap_or(EMPTY),
            records.last().unwrap_or(EMPTY),
        );
        let per_frame = if last.frames == self.usual_frames {
            self.per_usual_frame
        } else {
            per_frame(last.frames)
        };
        let constants = &self.constants;
        let estimate = match self.method {
            Method::Coherent => constants.coherent(&first.values, per_frame),
            Method::Spectrometric => constants.spectrometric(&first.values),
            Method::Phase => constants.phase(&first.values, per_frame),
            Method::Average => constants.average(&first.values, &last.values, per_frame),
            Method::Fit => constants.fit(&first.values, per_frame),
            Method::Analytic => constants.analytic(&first.values, per_frame),
        };
        let mut reading = describe(&estimate, self.method.topology());
        reading.frames = last.frames;
        reading.flags |= self.flags
            | header_flags(first.header | last.header)
            | Flags::SETTLING.when(elapsed_frames < self.settling_frames);
        reading
    }
}

fn per_frame(frames: u32) -> Scaled {
    Scaled::new(frames.into(), 0).inverse()
}

fn header_flags(header: u32) -> Flags {
    Flags::CLIPPED.when(result_header::CLIPPED.is_set(header))
        | Flags::BAD_FRAME.when(result_header::BAD_FRAME.is_set(header))
        | Flags::OVERRUN.when(result_header::OVERRUN.is_set(header))
        | Flags::SATURATED.when(result_header::SATURATED.is_set(header))
}

/// The power of two that is 0 dBFS: in counts², or for the dual detectors in counts.
pub(crate) const fn full_scale_exponent(topology: Topology) -> i32 {
    match topology {
        Topology::Switched => 30,
        Topology::Dual => 15,
    }
}

/// The largest word for which `word · 2^exponent` is at most `level_db`.
pub(crate) fn power_word(level_db: I12F20, exponent: i32) -> u32 {
    (0..u32::BITS).rev().fold(0, |word, bit| {
        let trial = word | 1 << bit;
        let within = decibels(Scaled::new(trial.into(), exponent)) <= Some(level_db);
        if within { trial } else { word }
    })
}

/// 10·log₁₀ of a positive ratio.
pub(crate) fn ratio_db(ratio: I2F30) -> I12F20 {
    decibels(Scaled::from_fixed(ratio)).unwrap_or(I12F20::MIN)
}

/// Everything that follows from Γ and the power.
fn describe(estimate: &Estimate, topology: Topology) -> Reading {
    // An incident amplitude of 2 counts.
    const WEAK_EXPONENT: i32 = 2;
    let mut reading = Reading {
        vswr: Some(U32F32::ONE),
        incident_dbfs: decibels(estimate.power.shifted(-full_scale_exponent(topology))),
        flags: Flags::WEAK_SIGNAL,
        ..Reading::default()
    };
    if estimate.power.is_zero() {
        return reading;
    }
    reading.flags =
        estimate.flags | Flags::WEAK_SIGNAL.when(estimate.power.exponent < WEAK_EXPONENT);
    let squared = Scaled::from_wide(norm(estimate.direction));
    let per_length = squared.inverse_root();
    let magnitude = squared * per_length * estimate.scale;
    if !magnitude.is_zero() {
        add_gamma(
            &mut reading,
            per_length.times(estimate.direction),
            magnitude,
        );
    }
    reading
}

fn add_gamma(reading: &mut Reading, unit: [I2F30; 2], mut magnitude: Scaled) {
    // 64, the largest power of two that the reading's Q8.24 holds.
    const LARGEST_EXPONENT: i32 = 6;
    if magnitude.exponent >= LARGEST_EXPONENT {
        magnitude = Scaled::ONE.shifted(LARGEST_EXPONENT);
        reading.flags |= Flags::SATURATED;
    } else if reading.flags.contains(Flags::FULL_REFLECTION) {
        magnitude = Scaled::ONE;
    }
    let rho = I8F24::from_bits(magnitude.to_bits(24));
    reading.gamma = unit
        .map(|part| I8F24::from_bits(((part.wide_mul(rho).to_bits() + (1 << 29)) >> 30) as i32));
    reading.magnitude = rho;
    reading.angle_deg = angle_degrees(unit);
    reading.return_loss_db = decibels(magnitude * magnitude).map(I12F20::wrapping_neg);
    reading.vswr = vswr(reading.magnitude);
    reading.flags |= Flags::FULL_REFLECTION.when(reading.vswr.is_none());
}

/// (1 + ρ)/(1 − ρ) = 1 + 2ρ/(1 − ρ), a form that rounding cannot take below 1.
fn vswr(magnitude: I8F24) -> Option<U32F32> {
    let gap = u32::try_from((I8F24::ONE - magnitude).to_bits())
        .ok()
        .filter(|&gap| gap > 0)?;
    let inverse = Scaled::new(gap.into(), 0).inverse();
    let product =
        u64::from(magnitude.to_bits().unsigned_abs()) * u64::from(inverse.mantissa.to_bits());
    Some(U32F32::ONE + U32F32::from_bits(product << 2 >> -inverse.exponent))
}
