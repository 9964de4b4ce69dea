//! The solve: the roots, quotients and angles that turn the core's records into a reading.
//!
//! Every input gives a reading, and no record that the core can make overflows. Away from a method's
//! singular point, Γ is within 1e-6 of the exact solution of the same record.
//!
//! The soft core takes 13 cycles to fetch a line of eight instructions into its small cache. So what
//! runs once in a solve is inlined, and what runs several times is not.

mod functions;
mod methods;
mod pattern;
mod scaled;
mod words;

use fixed::types::{I2F30, I8F24, I12F20, U1F31, U32F32};
use quadprobe_registers::{Record, result_header};

use crate::{Flags, Method, Reading, Settings, SettingsError, Topology};
use functions::{angle_degrees, decibels};
use methods::Constants;
use pattern::Estimate;
use scaled::{Root, Scaled};
use words::{Complex, norm, part_of};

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
        let flags = self.flags
            | header_flags(first.header | last.header)
            | Flags::SETTLING.when(elapsed_frames < self.settling_frames);
        let mut reading = match self.method {
            Method::Average => self.solve_both(first, last),
            _ => self.solve_one(&first.values, last.frames),
        };
        reading.frames = last.frames;
        reading.flags |= flags;
        reading
    }

    #[inline(never)]
    fn solve_one(&self, values: &[i64; 4], frames: u32) -> Reading {
        let (constants, per_frame) = (&self.constants, self.per_frame(frames));
        let estimate = match self.method {
            Method::Coherent => constants.coherent(values, per_frame),
            Method::Spectrometric => constants.spectrometric(values),
            Method::Phase => constants.phase(values, per_frame),
            dual => constants.dual(values, per_frame, dual == Method::Analytic),
        };
        describe(&estimate, full_scale_exponent(self.method.topology()))
    }

    /// The longest solve has a function to itself, so that its code lies in one piece.
    #[inline(never)]
    fn solve_both(&self, bins: &Record, sums: &Record) -> Reading {
        let per_frame = self.per_frame(sums.frames);
        let estimate = self
            .constants
            .average(&bins.values, &sums.values, per_frame);
        describe(&estimate, full_scale_exponent(Topology::Switched))
    }

    #[inline(always)]
    fn per_frame(&self, frames: u32) -> Scaled {
        if frames == self.usual_frames {
            self.per_usual_frame
        } else {
            per_frame(frames)
        }
    }
}

#[cold]
#[inline(never)]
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
        let within = decibels(Scaled::new(trial.into(), exponent)) <= level_db;
        if within { trial } else { word }
    })
}

/// 10·log₁₀ of a ratio, which is taken as at least one bit.
pub(crate) fn ratio_db(ratio: I2F30) -> I12F20 {
    decibels(Scaled::from_fixed(ratio.max(I2F30::DELTA)))
}

/// Everything that follows from Γ and the power.
#[inline(always)]
fn describe(estimate: &Estimate, full_scale_exponent: i32) -> Reading {
    // An incident amplitude of 2 counts.
    const WEAK_EXPONENT: i32 = 2;
    let mut reading = Reading {
        vswr: Some(U32F32::ONE),
        flags: Flags::WEAK_SIGNAL,
        ..Reading::default()
    };
    if estimate.power.is_zero() {
        return reading;
    }
    reading.incident_dbfs = Some(decibels(estimate.power.shifted(-full_scale_exponent)));
    reading.flags =
        estimate.flags | Flags::WEAK_SIGNAL.when(estimate.power.exponent < WEAK_EXPONENT);
    let length = Root::of(norm(estimate.direction));
    if length.length != 0 {
        let magnitude = length.over(estimate.divisor);
        add_gamma(&mut reading, length.unit(estimate.direction), magnitude);
    }
    reading
}

#[inline(always)]
fn add_gamma(reading: &mut Reading, unit: Complex, mut magnitude: Scaled) {
    // Just under 64, which leaves the reading's Q8.24 room for rounding.
    const LARGEST: Scaled = Scaled {
        mantissa: U1F31::MAX,
        exponent: 5,
    };
    if reading.flags.contains(Flags::FULL_REFLECTION) {
        magnitude = Scaled::ONE;
    } else if magnitude.exponent > LARGEST.exponent {
        magnitude = LARGEST;
        reading.flags |= Flags::SATURATED;
    }
    // A part of the unit vector times the mantissa has 29 bits of fraction.
    let (mantissa, shift) = (
        magnitude.mantissa.to_bits(),
        (5 - magnitude.exponent).min(31),
    );
    let rounded = |bits: i32| I8F24::from_bits((bits + (1u32 << shift >> 1) as i32) >> shift);
    let part = |n: usize| rounded(part_of(unit[n], mantissa));
    reading.gamma = [part(0), part(1)];
    reading.magnitude = rounded((mantissa >> 2) as i32);
    reading.angle_deg = angle_degrees(unit);
    reading.return_loss_db = Some(decibels(magnitude) * -2);
    reading.vswr = vswr(reading.magnitude);
    reading.flags |= Flags::FULL_REFLECTION.when(reading.vswr.is_none());
}

/// (1 + ρ)/(1 − ρ) = 2/(1 − ρ) − 1.
#[inline(always)]
fn vswr(magnitude: I8F24) -> Option<U32F32> {
    if magnitude == I8F24::ZERO {
        // The one case in which the inverse's rounding could give less than 1.
        return Some(U32F32::ONE);
    }
    let gap = u32::try_from((I8F24::ONE - magnitude).to_bits())
        .ok()
        .filter(|&gap| gap > 0)?;
    let gap = Scaled::new(gap.into(), 0);
    let twice = u64::from(gap.inverse_mantissa()) << ((26 - gap.exponent) & 31);
    Some(U32F32::from_bits(twice) - U32F32::ONE)
}
