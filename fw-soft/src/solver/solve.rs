//! The solver, which hands a window's records to its method and to the checks.

use quadprobe_registers::{Path, Record, WAVE_SHIFT, result_header};

use super::checks::Checks;
use super::describe::describe;
use super::details::Detailer;
use super::functions::from_decibels;
use super::methods::Constants;
use super::pattern::Estimate;
use super::scaled::Scaled;
use super::waves::{Sums, coherent, correlation};
use crate::method::Method;
use crate::reading::{Details, Flags, Reading};
use crate::settings::{Settings, SettingsError};

/// Solves the records of one head by one method.
#[derive(Clone, Debug)]
pub struct Solver {
    method: Method,
    constants: Constants,
    checks: Option<Checks>,
    detailer: Detailer,
    /// Where the coherent, the power and the peak path's records are in a window's list.
    places: [usize; 3],
    /// The settings' window and its inverse, which saves a division in each reading.
    usual_frames: u32,
    per_usual_frame: Scaled,
    settling_frames: u32,
    wave_exponent: i32,
    full_scale_exponent: i32,
    line_gain: Option<Scaled>,
    flags: Flags,
}

impl Solver {
    /// A solver for `settings.method`.
    pub fn new(settings: &Settings) -> Result<Self, SettingsError> {
        settings.check()?;
        let (method, loss_db) = (settings.method, settings.line_loss_db);
        let place = |path| method.checked_paths().iter().position(|&own| own == path);
        Ok(Self {
            method,
            constants: Constants::new(settings),
            checks: settings.checked.then(|| Checks::new(settings)),
            detailer: Detailer::new(settings),
            places: [Path::Coherent, Path::Power, Path::Peak]
                .map(|path| place(path).unwrap_or(usize::MAX)),
            usual_frames: settings.average_frames,
            per_usual_frame: per_frame(settings.average_frames),
            settling_frames: settings.filters.settling_frames * u32::from(method.is_filtered()),
            wave_exponent: WAVE_SHIFT as i32 - i32::from(settings.weight_exponent),
            full_scale_exponent: settings.topology().full_scale_exponent(),
            line_gain: (loss_db != 0).then(|| from_decibels(loss_db)),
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
        let (first, second) = (nth(records, 0), nth(records, 1));
        let mut reading = match self.method {
            Method::Average => self.solve_both(first, second),
            Method::Power | Method::Correlation => self.solve_moments(first),
            Method::Fit | Method::Analytic => self.solve_dual(first),
            _ => self.solve_one(first),
        };
        reading.frames = first.frames;
        reading.flags |= self.flags
            | header_flags(first.header | second.header)
            | Flags::SETTLING.when(elapsed_frames < self.settling_frames);
        reading
    }

    /// The flags that modulation, noise, a moving load or a failed probe add to a window's reading.
    ///
    /// `records` has its record for each of [`Method::checked_paths`], in that order.
    pub fn check(&self, records: &[Record]) -> Flags {
        (self.checks.as_ref()).map_or(Flags::NONE, |checks| checks.flags(&self.sums(records)))
    }

    /// What else the same records tell, given their reading.
    pub fn details(&self, records: &[Record], reading: &Reading) -> Details {
        self.detailer.details(&self.sums(records), reading)
    }

    /// Like those below, it is small enough to share the cache with the functions that it calls.
    #[inline(never)]
    fn solve_one(&self, record: &Record) -> Reading {
        let (constants, per_frame) = (&self.constants, self.per_frame(record.frames));
        self.describe(&match self.method {
            Method::Coherent => coherent(record, per_frame, self.wave_exponent),
            Method::Spectrometric => constants.spectrometric(&record.values),
            _ => constants.phase(&record.values, per_frame),
        })
    }

    #[inline(never)]
    fn solve_both(&self, bins: &Record, sums: &Record) -> Reading {
        let per_frame = self.per_frame(sums.frames);
        self.describe(
            &self
                .constants
                .average(&bins.values, &sums.values, per_frame),
        )
    }

    #[inline(never)]
    fn solve_moments(&self, moments: &Record) -> Reading {
        let (per_frame, by_power) = (self.per_frame(moments.frames), self.method == Method::Power);
        self.describe(&correlation(
            moments,
            per_frame,
            self.wave_exponent,
            by_power,
        ))
    }

    #[inline(never)]
    fn solve_dual(&self, sums: &Record) -> Reading {
        let (per_frame, analytic) = (self.per_frame(sums.frames), self.method == Method::Analytic);
        self.describe(&self.constants.dual(sums, per_frame, analytic))
    }

    #[inline(always)]
    fn describe(&self, estimate: &Estimate) -> Reading {
        describe(estimate, self.full_scale_exponent, self.line_gain)
    }

    fn sums<'a>(&self, records: &'a [Record]) -> Sums<'a> {
        let [means, moments, peaks] = self.places.map(|place| nth(records, place));
        Sums {
            means,
            moments,
            peaks,
            per_frame: self.per_frame(moments.frames),
            wave_exponent: self.wave_exponent,
        }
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

#[inline(always)]
fn nth(records: &[Record], index: usize) -> &Record {
    const EMPTY: &Record = &Record {
        values: [0; 4],
        header: 0,
        frames: 0,
    };
    records.get(index).unwrap_or(EMPTY)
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
