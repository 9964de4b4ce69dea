//! A setup with its method and calibration, and the head that they give at each frequency.

use std::fmt::Display;
use std::path::Path;

use quadprobe_golden::calibration::ThreeTerm;
use quadprobe_golden::{Flags, Geometry, Head, Method, Topology};

use super::calibration::Calibration;
use super::reading::{Key, frequency_text};
use super::warnings::Warnings;
use crate::error::{Error, Result};
use crate::files::{Setup, column_names};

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

    /// The head at `key`, calibrated, and checked for the method.
    pub(super) fn head(&self, key: Key, warnings: &mut Warnings) -> Result<Head> {
        let (setup, hz) = (&self.setup, key.frequency_hz());
        let refuse = |cause| refusal(setup, hz, cause);
        let head = head_at(setup, hz)?;
        if let Some(warning) = head.check(self.method).map_err(refuse)? {
            warnings.add("geometry", || refusal(setup, hz, warning).to_string());
        }
        match &self.calibration {
            Some(calibration) => calibration.apply(head, key),
            None => Ok(head),
        }
    }

    /// The same for logic, which has only the weights and offsets to be calibrated by.
    pub(super) fn weighted_head(&self, key: Key, warnings: &mut Warnings) -> Result<Head> {
        if self.correction(key)?.is_some() {
            let cause = "this calibration corrects Γ after the solve, so it does not load into a \
                         board or an interlock; record a capture and use `quadprobe measure --cal`";
            return Err(Error::file(self.setup.name(), cause));
        }
        self.head(key, warnings)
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

fn geometry(setup: &Setup, frequency_hz: Option<f64>) -> Result<Geometry> {
    let positions_mm = setup.probe_positions_mm.as_slice().try_into();
    let positions_mm = positions_mm
        .map_err(|_| Error::file(setup.name(), "probe_positions_mm needs four positions"))?;
    Geometry::new(positions_mm, wavelength_mm(setup, frequency_hz)?)
        .map_err(|cause| refusal(setup, frequency_hz, cause))
}

pub(super) fn head_at(setup: &Setup, frequency_hz: Option<f64>) -> Result<Head> {
    if setup.topology.spec().has_arms() {
        return Head::of_arms(setup.topology).map_err(|cause| refusal(setup, frequency_hz, cause));
    }
    Head::new(setup.topology, geometry(setup, frequency_hz)?)
        .and_then(|head| head.with_quality([setup.resonator_q1, setup.resonator_q4]))
        .map_err(|cause| refusal(setup, frequency_hz, cause))
}

/// Whether a setup describes scalar detectors, and not a demodulator.
pub(crate) fn is_scalar(setup: &Setup) -> bool {
    column_names(setup).iter().any(|name| name.starts_with('u'))
}

/// Refuses a bench topology, which `user` cannot take.
pub(super) fn check_has_head(setup: &Setup, user: &str) -> Result<()> {
    let has_head = |topology: &&Topology| topology.spec().in_logic();
    if has_head(&&setup.topology) {
        return Ok(());
    }
    let names: Vec<_> = Topology::ALL
        .iter()
        .filter(has_head)
        .map(|t| t.name())
        .collect();
    let (last, others) = names.split_last().expect("some topologies have a head");
    let cause = format!(
        "{user} takes topology {} or {last}, not {}",
        others.join(", "),
        setup.topology
    );
    Err(Error::file(setup.name(), cause))
}

/// The uncalibrated head of a board's setup, at the setup's frequency.
pub(crate) fn head(setup: &Setup) -> Result<Head> {
    check_has_head(setup, "a board")?;
    head_at(setup, setup.frequency_hz)
}
