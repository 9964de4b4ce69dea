//! Finds a calibration's terms for a channel and a frequency.

use std::fmt::Display;
use std::path::Path;

use quadprobe_golden::calibration::{CalibrationError, ThreeTerm};
use quadprobe_golden::{Flags, Method, Response, Topology};

use super::stored::{Hardware, Point, Stored};
use crate::error::{Error, Result};
use crate::files::Setup;
use crate::measure::reading::{Key, SAME_FREQUENCY, frequency_text};
use crate::measure::rig::geometry;

/// How far beyond its ends a calibration still holds, and how far its wavelength may be off.
const SLACK: f64 = 1e-6;
/// Above this condition number a calibration is kept, with a warning, and its readings are flagged.
pub(crate) const CONDITION_WARNING: f64 = 10.0;

/// A calibration file that has been read.
pub(crate) struct Calibration {
    name: String,
    stored: Stored,
}

/// Where a frequency lies among the points.
enum Place<'a> {
    At(&'a Point),
    Between(&'a Point, &'a Point, f64),
}

impl Calibration {
    /// Reads a calibration for captures of `setup`, solved by `method`.
    pub(crate) fn for_setup(path: &Path, setup: &Setup, method: Method) -> Result<Self> {
        let calibration = Self::read(path)?;
        let Some(hardware) = &calibration.stored.setup else {
            return Err(calibration.error("it corrects raw Touchstone sweeps, not captures"));
        };
        if let Some(key) = calibration.differing_key(hardware, setup) {
            return Err(calibration.error(format_args!(
                "it was made for another setup: {key} differs from {}; calibrate again",
                setup.name()
            )));
        }
        let calibrated = setup.topology.default_method();
        if method != calibrated {
            return Err(calibration.error(format_args!(
                "a calibration holds for method {calibrated} only, because {method} is singular \
                 at the short and the open; use --method {calibrated}, or leave out --cal"
            )));
        }
        Ok(calibration)
    }

    /// Reads a calibration for raw Touchstone sweeps.
    pub(crate) fn for_sweeps(path: &Path) -> Result<Self> {
        let calibration = Self::read(path)?;
        match &calibration.stored.setup {
            None => Ok(calibration),
            Some(hardware) => Err(calibration.error(format_args!(
                "it corrects captures of a {} head, not Touchstone sweeps",
                hardware.topology
            ))),
        }
    }

    fn read(path: &Path) -> Result<Self> {
        Ok(Self {
            name: path.display().to_string(),
            stored: Stored::read(path)?,
        })
    }

    fn differing_key(&self, made_for: &Hardware, setup: &Setup) -> Option<&'static str> {
        let now = Hardware::of(setup);
        let same_line = |point: &Point| {
            let now = setup.wavelength_mm_at(point.frequency_hz).ok().flatten();
            let both = now.zip(point.wavelength_mm);
            both.is_some_and(|(now, then)| (now / then - 1.0).abs() <= SLACK)
        };
        let keys = [
            ("topology", now.topology == made_for.topology),
            (
                "probe_positions_mm",
                now.probe_positions_mm == made_for.probe_positions_mm,
            ),
            ("invert_q", now.invert_q == made_for.invert_q),
            ("full_scale", now.full_scale == made_for.full_scale),
            ("detector", now.detector == made_for.detector),
            (
                "reference_ohms",
                setup.reference_ohms == self.stored.reference_ohms,
            ),
            (
                "the line's wavelength",
                self.stored.points.iter().all(same_line),
            ),
        ];
        keys.into_iter().find(|key| !key.1).map(|key| key.0)
    }

    pub(crate) fn reference_ohms(&self) -> f64 {
        self.stored.reference_ohms
    }

    /// The response of a `switched` head. Other topologies have three terms instead.
    pub(in crate::measure) fn response(&self, setup: &Setup, key: Key) -> Result<Option<Response>> {
        if setup.topology != Topology::Switched {
            return Ok(None);
        }
        let response = |point: &Point| point.head.map(Response::from);
        let (low, high, fraction) = match self.place(key)? {
            Place::At(point) => return Ok(response(point)),
            Place::Between(low, high, fraction) => (low, high, fraction),
        };
        let Some((from, to)) = response(low).zip(response(high)) else {
            return Ok(None);
        };
        let from = from.without_line(&geometry(setup, low.frequency_hz)?);
        let to = to.without_line(&geometry(setup, high.frequency_hz)?);
        let flaws = from
            .towards(&to, fraction)
            .map_err(|cause| self.too_coarse(key, cause))?;
        Ok(Some(flaws.with_line(&geometry(setup, key.frequency_hz())?)))
    }

    /// The three error terms, unless this is the calibration of a `switched` head.
    pub(in crate::measure) fn three_term(&self, key: Key) -> Result<Option<ThreeTerm>> {
        let terms = |point: &Point| point.three_term.map(ThreeTerm::from);
        match self.place(key)? {
            Place::At(point) => Ok(terms(point)),
            Place::Between(low, high, fraction) => {
                let ends = terms(low).zip(terms(high));
                let between = ends.map(|(from, to)| from.towards(&to, fraction));
                between
                    .transpose()
                    .map_err(|cause| self.too_coarse(key, cause))
            }
        }
    }

    /// The flags that readings at `key` inherit from the standards.
    pub(in crate::measure) fn flags(&self, key: Key) -> Result<Flags> {
        let condition = match self.place(key)? {
            Place::At(point) => point.condition,
            Place::Between(low, high, _) => low.condition.max(high.condition),
        };
        Ok(Flags::ILL_CONDITIONED.when(condition > CONDITION_WARNING))
    }

    fn place(&self, key: Key) -> Result<Place<'_>> {
        let all = &self.stored.points;
        let start = all.partition_point(|point| point.channel < key.channel);
        let points = &all[start..all.partition_point(|point| point.channel <= key.channel)];
        let Some((first, last)) = points.first().zip(points.last()) else {
            return Err(self.error(format_args!("it has no channel {}", key.channel)));
        };
        let above = points.partition_point(|point| point.key() < key);
        let neighbours = &points[above.saturating_sub(1)..points.len().min(above + 1)];
        let tolerance = if neighbours.len() == 2 {
            SAME_FREQUENCY
        } else {
            SLACK
        };
        if let Some(point) = neighbours
            .iter()
            .find(|point| point.key().is_near(key, tolerance))
        {
            return Ok(Place::At(point));
        }
        if let [low, high] = neighbours
            && let Some((from, to)) = low.frequency_hz.zip(high.frequency_hz)
            && let Some(hz) = key.frequency_hz()
        {
            return Ok(Place::Between(low, high, (hz - from) / (to - from)));
        }
        let text = |hz: Option<f64>| hz.map_or("an unstated frequency".into(), frequency_text);
        let range = match points.len() {
            1 => text(first.frequency_hz),
            _ => format!(
                "{} to {}",
                text(first.frequency_hz),
                text(last.frequency_hz)
            ),
        };
        let wanted = text(key.frequency_hz());
        Err(self.error(format_args!(
            "its frequency range is {range}, not {wanted}; calibrate there"
        )))
    }

    fn too_coarse(&self, key: Key, cause: CalibrationError) -> Error {
        self.error(format_args!(
            "{key} lies between two points, and {cause}; calibrate there"
        ))
    }

    fn error(&self, cause: impl Display) -> Error {
        Error::file(&self.name, cause)
    }
}
