//! Finds a calibration's terms for a channel and a frequency.

use std::array::from_fn;
use std::fmt::Display;
use std::path::Path;

use quadprobe_golden::calibration::{CalibrationError, ThreeTerm};
use quadprobe_golden::{Flags, Geometry, Head, Method, Response};

use super::point::Point;
use super::rounding::is_rounding;
use super::stored::{Hardware, Stored};
use crate::error::{Error, Result};
use crate::files::{Setup, Touchstone};
use crate::measure::reading::{Key, frequency_text};

/// How far a calibration's wavelength may be off.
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
        let is_linear = setup.topology.spec().is_linear();
        let holds = |method: &&Method| match is_linear {
            true => method.is_linear(),
            false => !calibration.has_standards() || **method == setup.topology.default_method(),
        };
        if holds(&&method) {
            return Ok(calibration);
        }
        let names: Vec<_> = setup
            .topology
            .methods()
            .iter()
            .filter(holds)
            .map(|m| m.name())
            .rev()
            .collect();
        let reason = if is_linear {
            "does not use the weights"
        } else {
            "is singular at the short and the open"
        };
        Err(calibration.error(format_args!(
            "a calibration holds for method {} only, because {method} {reason}; choose another \
             --method, or leave out --cal",
            names.join(" or ")
        )))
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
            let now = || setup.wavelength_mm_at(point.frequency_hz).ok().flatten();
            point
                .wavelength_mm
                .is_none_or(|then| now().is_some_and(|now| (now / then - 1.0).abs() <= SLACK))
        };
        let keys = [
            ("topology", now.topology == made_for.topology),
            (
                "probe_positions_mm",
                now.probe_positions_mm == made_for.probe_positions_mm,
            ),
            ("invert_q", now.invert_q == made_for.invert_q),
            ("full_scale", now.full_scale == made_for.full_scale),
            ("if_hz", now.if_hz == made_for.if_hz),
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

    /// A raw sweep, referred to the impedance that the standards' raw sweeps were.
    pub(crate) fn like_the_standards(&self, sweep: Touchstone) -> Touchstone {
        match self.stored.sweep_ohms {
            Some(ohms) if ohms != sweep.reference_ohms => sweep.renormalised(ohms),
            _ => sweep,
        }
    }

    /// Whether standards went into it, and not only a dark capture.
    fn has_standards(&self) -> bool {
        self.stored.points[0].has_standards()
    }

    /// The uncalibrated `head` of `key` with the weights and offsets that were measured for it.
    pub(crate) fn apply(&self, head: Head, key: Key) -> Result<Head> {
        let (low, high, fraction) = match self.place(key)? {
            Place::At(point) => (point, point, 0.0),
            Place::Between(low, high, fraction) => (low, high, fraction),
        };
        let Some((from, to)) = low.head.zip(high.head) else {
            return Ok(match low.dark().zip(high.dark()) {
                Some((from, to)) => {
                    head.with_dark(from_fn(|n| from[n] + (to[n] - from[n]) * fraction))
                }
                None => head,
            });
        };
        let mut response = Response::from(from);
        if fraction > 0.0 {
            let flaws =
                |response: Response, point: &Point| match head.probes().zip(point.wavelength_mm) {
                    Some((probes, wavelength_mm)) => {
                        Geometry::new(probes.positions_mm(), wavelength_mm)
                            .map(|then| response.without_line(&then))
                            .map_err(|cause| self.error(cause))
                    }
                    None => Ok(response),
                };
            let between = flaws(response, low)?.towards(&flaws(to.into(), high)?, fraction);
            response = between.map_err(|cause| self.too_coarse(key, cause))?;
            response = head
                .probes()
                .map_or(response, |probes| response.with_line(probes));
        }
        head.calibrated(response)
            .map_err(|cause| self.error(format_args!("{key}: {cause}")))
    }

    /// The three error terms, unless this is the calibration of a linear head.
    pub(crate) fn three_term(&self, key: Key) -> Result<Option<ThreeTerm>> {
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
    pub(crate) fn flags(&self, key: Key) -> Result<Flags> {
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
        let pair = &points[above.saturating_sub(1).min(points.len().saturating_sub(2))..];
        let step_hz = pair
            .get(1)
            .and_then(|next| Some(next.frequency_hz? - pair[0].frequency_hz?));
        let is_here = |point: &&Point| match key.frequency_hz().zip(point.frequency_hz) {
            Some((hz, point_hz)) => is_rounding(hz, point_hz, step_hz),
            None => point.key() == key,
        };
        if let Some(point) = neighbours.iter().find(is_here) {
            return Ok(Place::At(point));
        }
        if let [low, high] = neighbours
            && let Some((from, to)) = low.frequency_hz.zip(high.frequency_hz)
            && let Some(hz) = key.frequency_hz()
        {
            return Ok(Place::Between(low, high, (hz - from) / (to - from)));
        }
        // An offset hardly changes with frequency, so the nearest one serves.
        if !self.has_standards() {
            return Ok(Place::At(&neighbours[0]));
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
