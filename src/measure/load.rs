//! A known load, as `simulate --load` and `calibrate --standard` name it.

use std::path::{Path, PathBuf};

use quadprobe_golden::Complex64;

use super::reading::frequency_text;
use crate::error::{Error, Result};
use crate::files::Touchstone;

/// Beyond this an active load is more likely an angle or a VSWR in the wrong place.
const MAX_MAGNITUDE: f64 = 10.0;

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

/// One Γ for every frequency, or a Touchstone file of them.
pub(crate) enum Load {
    Fixed(Complex64),
    Sweep(PathBuf, Touchstone),
}

impl Load {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let path = Path::new(text);
        if Touchstone::is_named(path) {
            Ok(Self::Sweep(path.into(), Touchstone::read(path)?))
        } else {
            parse_gamma(text).map(Self::Fixed)
        }
    }

    /// The same load, seen from a line of `reference_ohms`.
    pub(super) fn referred_to(self, reference_ohms: f64) -> Self {
        match self {
            Self::Sweep(path, sweep) => Self::Sweep(path, sweep.renormalised(reference_ohms)),
            fixed => fixed,
        }
    }

    pub(super) fn file(&self) -> Option<(&Path, &Touchstone)> {
        match self {
            Self::Sweep(path, sweep) => Some((path, sweep)),
            Self::Fixed(_) => None,
        }
    }

    pub(super) fn at(&self, frequency_hz: Option<f64>) -> Result<Complex64> {
        let (path, sweep) = match self {
            Self::Fixed(gamma) => return Ok(*gamma),
            Self::Sweep(path, sweep) => (path.display(), sweep),
        };
        let Some(hz) = frequency_hz else {
            return Err(Error::file(
                path,
                "the setup needs frequency_hz to choose a point",
            ));
        };
        sweep.at(hz).ok_or_else(|| {
            Error::file(
                path,
                format_args!("its sweep does not reach {}", frequency_text(hz)),
            )
        })
    }
}
