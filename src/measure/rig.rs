//! A setup with its method and calibration, and the head that they give at each frequency.

use std::fmt::Display;
use std::path::Path;

use quadprobe_engines::meter;
use quadprobe_fw::Settings;
use quadprobe_golden::calibration::ThreeTerm;
use quadprobe_golden::{Flags, Geometry, Head, Method, Topology};

use super::calibration::Calibration;
use super::reading::{Key, frequency_text};
use super::warnings::{self, Warnings};
use crate::files::{Setup, column_names};
use crate::{Error, Result};

pub(super) struct Rig {
    pub(super) setup: Setup,
    pub(super) method: Method,
    calibration: Option<Calibration>,
}

impl Rig {
    pub(super) fn new(setup: Setup, method: Option<Method>, cal: Option<&Path>) -> Result<Self> {
        let method = method.unwrap_or(setup.topology.default_method());
        setup
            .topology
            .check(method)
            .map_err(|cause| Error::file(setup.name(), cause))?;
        let calibration = cal.map(|path| Calibration::for_setup(path, &setup, method));
        Ok(Self {
            calibration: calibration.transpose()?,
            setup,
            method,
        })
    }

    pub(super) fn is_calibrated(&self) -> bool {
        self.calibration.is_some()
    }

    /// The head of a `switched` or `dual` setup, checked for the method.
    pub(super) fn head(&self, key: Key, warnings: &mut Warnings) -> Result<Head> {
        let (setup, hz) = (&self.setup, key.frequency_hz());
        let refuse = |cause| refusal(setup, hz, cause);
        let mut head = head_at(setup, hz)?;
        if let Some(warning) = head.check(self.method).map_err(refuse)? {
            warnings.add("geometry", || refusal(setup, hz, warning).to_string());
        }
        if let Some(calibration) = &self.calibration
            && let Some(response) = calibration.response(setup, key)?
        {
            head = head.calibrated(response).map_err(refuse)?;
        }
        Ok(head)
    }

    /// The correction that follows the solve, where the calibration is not in the weights.
    pub(super) fn correction(&self, key: Key) -> Result<Option<ThreeTerm>> {
        self.calibration
            .as_ref()
            .map_or(Ok(None), |calibration| calibration.three_term(key))
    }

    /// The flags that the calibration puts on every reading at `key`.
    pub(super) fn flags(&self, key: Key) -> Result<Flags> {
        self.calibration
            .as_ref()
            .map_or(Ok(Flags::NONE), |calibration| calibration.flags(key))
    }
}

/// A fault of the setup at one frequency.
pub(super) fn refusal(setup: &Setup, frequency_hz: Option<f64>, cause: impl Display) -> Error {
    match frequency_hz {
        Some(hz) => Error::file(
            format_args!("{} at {}", setup.name(), frequency_text(hz)),
            cause,
        ),
        None => Error::file(setup.name(), cause),
    }
}

/// The wavelength that a setup gives or its line implies, even for a `slide` that would fit it.
pub(crate) fn wavelength_mm(setup: &Setup, frequency_hz: Option<f64>) -> Result<f64> {
    if let Some(wavelength_mm) = setup.wavelength_mm_at(frequency_hz)? {
        return Ok(wavelength_mm);
    }
    let mut unfitted = setup.clone();
    unfitted.topology = Topology::SlidePair;
    wavelength_mm(&unfitted, frequency_hz)
}

pub(super) fn geometry(setup: &Setup, frequency_hz: Option<f64>) -> Result<Geometry> {
    let positions_mm = setup.probe_positions_mm.as_slice().try_into();
    let positions_mm = positions_mm
        .map_err(|_| Error::file(setup.name(), "probe_positions_mm needs four positions"))?;
    Geometry::new(positions_mm, wavelength_mm(setup, frequency_hz)?)
        .map_err(|cause| refusal(setup, frequency_hz, cause))
}

pub(super) fn head_at(setup: &Setup, frequency_hz: Option<f64>) -> Result<Head> {
    Head::new(setup.topology, geometry(setup, frequency_hz)?)
        .and_then(|head| head.with_quality([setup.resonator_q1, setup.resonator_q4]))
        .map_err(|cause| refusal(setup, frequency_hz, cause))
}

/// Whether the core, and so every engine and the board, can measure `topology`.
pub(super) fn has_core(topology: Topology) -> bool {
    matches!(topology, Topology::Switched | Topology::Dual)
}

pub(super) fn is_sliding(topology: Topology) -> bool {
    matches!(topology, Topology::Slide | Topology::SlidePair)
}

/// Whether a setup describes scalar detectors, and not a demodulator.
pub(crate) fn is_scalar(setup: &Setup) -> bool {
    column_names(setup).iter().any(|name| name.starts_with('u'))
}

/// The uncalibrated head of a `switched` or `dual` setup, at the setup's frequency.
pub(crate) fn head(setup: &Setup) -> Result<Head> {
    if !has_core(setup.topology) {
        let cause = format!(
            "a board takes topology switched or dual, not {}",
            setup.topology
        );
        return Err(Error::file(setup.name(), cause));
    }
    head_at(setup, setup.frequency_hz)
}

/// What a board needs to measure `setup` at its frequency, with one channel of a calibration.
/// Prints any warning about the geometry.
pub(crate) fn board_settings(
    setup: &Setup,
    cal: Option<&Path>,
    method: Option<Method>,
    channel: u32,
) -> Result<Settings> {
    head(setup)?;
    let (rig, key) = (
        Rig::new(setup.clone(), method, cal)?,
        Key::new(channel, setup.frequency_hz),
    );
    if let Some((path, _)) = cal.zip(rig.correction(key)?) {
        let cause = "only a switched head's calibration loads into a board; record a capture and \
                     use `quadprobe measure --cal`";
        return Err(Error::file(path.display(), cause));
    }
    let mut warnings = Warnings::default();
    let mut settings = meter::settings(&rig.head(key, &mut warnings)?, rig.method)?;
    let nanoseconds = |key: &str, value: f64, least: f64| {
        let fits = (least..=f64::from(u32::MAX)).contains(&value.round());
        let beyond = || {
            Error::file(
                setup.name(),
                format_args!("{key} is beyond a board's timer"),
            )
        };
        fits.then(|| value.round() as u32).ok_or_else(beyond)
    };
    if let Some(rate_hz) = setup.frame_rate_hz {
        settings.frame_period_ns = nanoseconds("frame_rate_hz", 1e9 / rate_hz, 1.0)?;
    }
    if let Some(settling_us) = setup.switch_settling_us {
        settings.switch_settling_ns = nanoseconds("switch_settling_us", 1e3 * settling_us, 0.0)?;
    }
    settings.frequency_hz = setup.frequency_hz.map_or(0, |hz| hz.round() as u64);
    settings.invert_q = setup.invert_q;
    settings.calibrated = cal.is_some();
    warnings::print(warnings.take());
    Ok(settings)
}
