//! The standards of a calibration, matched up by channel and frequency.

use std::collections::BTreeMap;
use std::path::PathBuf;

use quadprobe_golden::Complex64;
use quadprobe_golden::calibration::CalibrationError;

use crate::error::{Error, Result};
use crate::files::{Setup, Touchstone};
use crate::measure::load::Load;
use crate::measure::reading::{Key, nearest};

const MAX_STANDARDS: usize = 64;

/// A known load, and the file that measured it.
pub(super) struct Standard {
    pub(super) what: String,
    pub(super) load: Load,
    pub(super) capture: PathBuf,
}

/// The standards of one calibration.
pub(super) struct Kit {
    pub(super) standards: Vec<Standard>,
    pub(super) reference_ohms: f64,
}

impl Kit {
    pub(super) fn new(standards: &[(String, PathBuf)], setup: Option<&Setup>) -> Result<Self> {
        let loads: Result<Vec<_>> = standards
            .iter()
            .map(|(what, _)| Load::parse(what))
            .collect();
        let loads = loads?;
        if !(3..=MAX_STANDARDS).contains(&standards.len()) {
            return Err(Error::input(format_args!(
                "a calibration needs at least three standards and at most {MAX_STANDARDS}, not \
                 {}; give each as --standard WHAT=CAPTURE",
                standards.len()
            )));
        }
        let defined = loads
            .iter()
            .find_map(Load::file)
            .map(|file| file.1.reference_ohms);
        let reference_ohms = setup
            .map(|setup| setup.reference_ohms)
            .or(defined)
            .unwrap_or(50.0);
        let standard = |(load, (what, capture)): (Load, &(String, PathBuf))| Standard {
            what: what.clone(),
            load: load.referred_to(reference_ohms),
            capture: capture.clone(),
        };
        let standards = loads.into_iter().zip(standards).map(standard).collect();
        Ok(Self {
            standards,
            reference_ohms,
        })
    }

    /// `setup` if the standards are captures, and `None` if they are raw sweeps.
    pub(super) fn setup_of_captures<'a>(
        &self,
        setup: Option<&'a Setup>,
    ) -> Result<Option<&'a Setup>> {
        let is_sweep = |standard: &&Standard| Touchstone::is_named(&standard.capture);
        let Some(capture) = self.standards.iter().find(|standard| !is_sweep(standard)) else {
            return Ok(None);
        };
        let cause = match self.standards.iter().find(is_sweep) {
            Some(sweep) => format!("a capture, but {} is a raw sweep", sweep.capture.display()),
            None if setup.is_none() => "a capture needs --setup".into(),
            None => return Ok(setup),
        };
        Err(Error::file(capture.capture.display(), cause))
    }

    /// For each channel and frequency, each standard's Γ with what was `measured` of it.
    pub(super) fn align<T: Copy>(
        &self,
        measured: &[BTreeMap<Key, T>],
    ) -> Result<BTreeMap<Key, Vec<(Complex64, T)>>> {
        let lacks = |s: usize, key: Key, t: usize| {
            let [lacking, having] = [s, t].map(|s| self.standards[s].capture.display());
            Error::file(lacking, format_args!("it lacks {key}, which {having} has"))
        };
        let fullest = (0..measured.len())
            .rev()
            .max_by_key(|&s| measured[s].len())
            .unwrap_or(0);
        let at = |key: Key| {
            let standard = |(s, standard): (usize, &Standard)| {
                let value = nearest(&measured[s], key).ok_or_else(|| lacks(s, key, fullest))?;
                Ok((standard.load.at(key.frequency_hz())?, *value))
            };
            let standards: Result<_> = self.standards.iter().enumerate().map(standard).collect();
            Ok((key, standards?))
        };
        measured[fullest].keys().copied().map(at).collect()
    }

    /// Why the standards gave no calibration at `key`, with their files' names.
    pub(super) fn refusal(&self, key: Key, error: CalibrationError) -> Error {
        let name = |s: usize| {
            let standard = &self.standards[s];
            format!("{}={}", standard.what, standard.capture.display())
        };
        match error {
            CalibrationError::SameSignal(s, t) => Error::input(format_args!(
                "{} and {} show the same load on {key}; each standard needs its own capture",
                name(s),
                name(t)
            )),
            CalibrationError::NoSignal(s) => Error::file(
                name(s),
                format_args!("no signal on {key}, or only the dark capture's"),
            ),
            _ => Error::input(format_args!("{key}: {error}")),
        }
    }
}
