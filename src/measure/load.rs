//! A known load, as `simulate --load` and `calibrate --standard` name it.

use std::f64::consts::FRAC_PI_2;
use std::path::{Path, PathBuf};

use quadprobe_golden::Complex64;
use quadprobe_golden::calibration::Standard;

use super::calibration::is_rounding;
use super::reading::{SAME_FREQUENCY, frequency_text};
use crate::error::{Error, Result};
use crate::files::Touchstone;

/// Beyond this an active load is more likely an angle or a VSWR in the wrong place.
const MAX_MAGNITUDE: f64 = 10.0;
/// The angle of a smaller Γ says little, so it is interpolated along a straight line.
const LEAST_ARC_RADIUS: f64 = 0.1;

/// Reads `MAG@DEG`, `short`, `open`, or `load` (also `match`).
pub(crate) fn parse_gamma(text: &str) -> Result<Complex64> {
    let polar = |text: &str| {
        let (magnitude, degrees) = text.split_once('@')?;
        let magnitude: f64 = magnitude.trim().parse().ok()?;
        let degrees: f64 = degrees.trim().trim_end_matches('°').parse().ok()?;
        let valid = (0.0..=MAX_MAGNITUDE).contains(&magnitude) && degrees.is_finite();
        valid.then(|| Complex64::from_polar(magnitude, (degrees % 360.0).to_radians()))
    };
    match text.trim().to_ascii_lowercase().as_str() {
        "short" => Ok(Complex64::new(-1.0, 0.0)),
        "open" => Ok(Complex64::ONE),
        "load" | "match" => Ok(Complex64::ZERO),
        other => polar(other).ok_or_else(|| {
            Error::input(format_args!(
                "{text:?} is not a load; write short, open, load, or MAG@DEG with a magnitude \
                 from 0 to {MAX_MAGNITUDE}, such as 0.33@107.5"
            ))
        }),
    }
}

/// One Γ for every frequency, a Touchstone file of them, or a model.
pub(crate) enum Load {
    Fixed(Complex64),
    Sweep(PathBuf, Touchstone),
    Modelled(Standard),
}

impl Load {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        Self::read(text, None)
    }

    /// Whether `text` has the form of a load. A file is not read beyond its first bytes.
    pub(crate) fn is_named(text: &str) -> bool {
        parse_gamma(text).is_ok() || resistance(text).is_some() || is_sweep(text)
    }

    /// Reads what [`parse_gamma`] does, a resistance such as `49.8ohm`, or a Touchstone file's `port`.
    pub(crate) fn read(text: &str, port: Option<usize>) -> Result<Self> {
        match (parse_gamma(text), resistance(text)) {
            (Ok(gamma), _) => Ok(Self::Fixed(gamma)),
            (_, Some(ohms)) => Ok(Self::Modelled(Standard::resistor(ohms))),
            _ if is_sweep(text) => Ok(Self::Sweep(
                text.into(),
                Touchstone::read_port(Path::new(text), port)?,
            )),
            (Err(error), None) => Err(error),
        }
    }

    pub(super) fn file(&self) -> Option<(&Path, &Touchstone)> {
        match self {
            Self::Sweep(path, sweep) => Some((path, sweep)),
            _ => None,
        }
    }

    /// Γ as seen from a line of `reference_ohms`.
    pub(super) fn at(&self, frequency_hz: Option<f64>, reference_ohms: f64) -> Result<Complex64> {
        match (self, frequency_hz) {
            (Self::Fixed(gamma), _) => Ok(*gamma),
            (Self::Modelled(model), Some(hz)) => Ok(model.gamma(hz, reference_ohms)),
            (Self::Modelled(model), None)
                if *model == Standard::resistor(model.termination.ohms) =>
            {
                Ok(model.gamma(0.0, reference_ohms))
            }
            (Self::Modelled(_), None) => Err(Error::input(
                "a kit's standards need frequency_hz in the setup",
            )),
            (Self::Sweep(path, _), None) => Err(Error::file(
                path.display(),
                "the setup needs frequency_hz to choose a point",
            )),
            (Self::Sweep(path, sweep), Some(hz)) => {
                let ([from, to], fraction) = neighbours(sweep, hz).ok_or_else(|| {
                    let cause = format!("its sweep does not reach {}", frequency_text(hz));
                    Error::file(path.display(), cause)
                })?;
                let point = Touchstone::new(
                    sweep.reference_ohms,
                    vec![(hz, between(from, to, fraction))],
                );
                Ok(point.renormalised(reference_ohms).points[0].1)
            }
        }
    }

    /// Refuses a sweep whose points around `frequency_hz` do not say what lies between them. A passive
    /// load turns clockwise, so a long step the other way is the rest of a still longer one.
    pub(super) fn check_dense(&self, frequency_hz: Option<f64>) -> Result<()> {
        let Some(((path, sweep), hz)) = self.file().zip(frequency_hz) else {
            return Ok(());
        };
        match neighbours(sweep, hz) {
            Some(([from, to], _))
                if is_on_arc(from, to) && (to / from).arg() > FRAC_PI_2 + 1e-6 =>
            {
                let cause = format!(
                    "it turns by {:.0}° between its points around {}; define it at more frequencies",
                    360.0 - (to / from).arg().to_degrees(),
                    frequency_text(hz)
                );
                Err(Error::file(path.display(), cause))
            }
            _ => Ok(()),
        }
    }
}

fn is_sweep(text: &str) -> bool {
    let path = Path::new(text);
    Touchstone::is_named(path) || (path.is_file() && Touchstone::is_at(path))
}

fn resistance(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let ohms = ["ohms", "ohm", "ω"]
        .iter()
        .find_map(|unit| text.strip_suffix(unit))?;
    ohms.trim()
        .parse()
        .ok()
        .filter(|ohms| (0.0..1e12).contains(ohms))
}

/// The Γ on either side of `hz`, and how far it is from the first to the second. `None` outside the
/// sweep, unless only by rounding.
fn neighbours(sweep: &Touchstone, hz: f64) -> Option<([Complex64; 2], f64)> {
    let points = &sweep.points;
    let above = points
        .partition_point(|point| point.0 < hz)
        .clamp(1, points.len().max(2) - 1);
    let (low, high) = (*points.get(above - 1)?, points.get(above).copied());
    let step_hz = high.map(|high| high.0 - low.0);
    let is_inside = high.is_some_and(|high| low.0 < hz && hz < high.0);
    // Between two points, only the last digits of a unit's conversion count as rounding.
    let is_at = |point: &(f64, Complex64)| match is_inside {
        true => (hz - point.0).abs() <= SAME_FREQUENCY * hz,
        false => is_rounding(hz, point.0, step_hz),
    };
    if let Some((_, gamma)) = [low].into_iter().chain(high).find(is_at) {
        return Some(([gamma; 2], 0.0));
    }
    let high = high.filter(|_| is_inside)?;
    Some(([low.1, high.1], (hz - low.0) / (high.0 - low.0)))
}

/// Whether two Γ look like one reflection behind a delay, and not like a path past the match.
fn is_on_arc(from: Complex64, to: Complex64) -> bool {
    from.norm().min(to.norm()) >= LEAST_ARC_RADIUS.max(0.5 * from.norm().max(to.norm()))
}

/// An arc is followed in magnitude and angle, since its chord would shrink an offset short.
fn between(from: Complex64, to: Complex64, fraction: f64) -> Complex64 {
    if fraction == 0.0 || !is_on_arc(from, to) {
        return from + (to - from) * fraction;
    }
    let size = from.norm() + (to.norm() - from.norm()) * fraction;
    Complex64::from_polar(size, from.arg() + (to / from).arg() * fraction)
}
