//! The standards of a calibration, matched up by channel and frequency.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use quadprobe_golden::Complex64;
use quadprobe_golden::calibration::CalibrationError;

use crate::error::{Error, Result};
use crate::files::{self, SaverSweeps, Setup, Touchstone, read_text};
use crate::measure::calibration::at_rounded;
use crate::measure::load::Load;
use crate::measure::reading::Key;

const MAX_STANDARDS: usize = 64;
/// Keeps the calibration file small enough to be read back.
const MAX_POINTS: usize = 131_072;
const USUAL_OHMS: f64 = 50.0;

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

impl Standard {
    fn new(what: &str, capture: &Path, defined: &files::Kit, port: Option<usize>) -> Result<Self> {
        // A standard's definition is a one-port far more often than its raw sweep is.
        let port = port.filter(|_| !has_extension(Path::new(what), "s1p"));
        let load = match defined.standards.get(&name_in_kit(what)) {
            Some(&model) => Load::Modelled(model),
            None => Load::read(what, port)?,
        };
        Ok(Self {
            what: what.into(),
            load,
            capture: capture.into(),
        })
    }

    fn is_sweep(&self) -> bool {
        has_extension(&self.capture, "cal") || Touchstone::is_at(&self.capture)
    }

    fn sweep(&self, port: Option<usize>) -> Result<Touchstone> {
        let name = self.capture.display().to_string();
        if !has_extension(&self.capture, "cal") {
            let sweep = Touchstone::read_port(&self.capture, port)?;
            let cause = format!("more than the limit of {MAX_POINTS} points in a calibration");
            return (sweep.points.len() <= MAX_POINTS)
                .then_some(sweep)
                .ok_or_else(|| Error::file(name, cause));
        }
        let column = SaverSweeps::STANDARDS
            .iter()
            .position(|&own| own == name_in_kit(&self.what));
        let column = column.ok_or_else(|| {
            Error::file(
                &name,
                format_args!("it holds a short, an open and a load, not {}", self.what),
            )
        })?;
        let points = SaverSweeps::parse(&read_text(&self.capture)?, &name)?
            .points
            .into_iter();
        Ok(Touchstone::new(
            USUAL_OHMS,
            points.map(|(hz, raw)| (hz, raw[column])).collect(),
        ))
    }
}

fn name_in_kit(what: &str) -> String {
    match what.trim().to_lowercase() {
        name if name == "match" => "load".into(),
        name => name,
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(wanted))
}

impl Kit {
    /// `defined` says what the names in it stand for. `port` is that of files with several.
    pub(super) fn new(
        standards: &[(String, PathBuf)],
        defined: &files::Kit,
        port: Option<usize>,
        setup: Option<&Setup>,
    ) -> Result<Self> {
        let standards = standards
            .iter()
            .map(|(what, capture)| Standard::new(what, capture, defined, port));
        let standards: Vec<_> = standards.collect::<Result<_>>()?;
        if !(3..=MAX_STANDARDS).contains(&standards.len()) {
            return Err(Error::input(format_args!(
                "a calibration needs at least three standards and at most {MAX_STANDARDS}, not \
                 {}; give each as --standard WHAT=CAPTURE, or give --dark alone",
                standards.len()
            )));
        }
        let of_file = standards
            .iter()
            .find_map(|s| s.load.file())
            .map(|file| file.1.reference_ohms);
        let stated = setup
            .map(|setup| setup.reference_ohms)
            .or(defined.reference_ohms)
            .or(of_file);
        Ok(Self {
            standards,
            reference_ohms: stated.unwrap_or(USUAL_OHMS),
        })
    }

    /// `setup` if the standards are captures, and `None` if they are raw sweeps.
    pub(super) fn setup_of_captures<'a>(
        &self,
        setup: Option<&'a Setup>,
    ) -> Result<Option<&'a Setup>> {
        let (sweeps, captures): (Vec<_>, Vec<_>) =
            self.standards.iter().partition(|s| s.is_sweep());
        let Some(capture) = captures.first() else {
            return Ok(None);
        };
        let cause = match sweeps.first() {
            Some(sweep) => format!("a capture, but {} is a raw sweep", sweep.capture.display()),
            None if setup.is_none() => "a capture needs --setup".into(),
            None => return Ok(setup),
        };
        Err(Error::file(capture.capture.display(), cause))
    }

    /// The raw sweeps, all referred to the first one's impedance. The kit takes that as its own
    /// unless it has an unusual one already, since files say 50 Ω where nobody chose.
    pub(super) fn sweeps(&mut self, port: Option<usize>) -> Result<Vec<Touchstone>> {
        let sweeps: Vec<_> = self
            .standards
            .iter()
            .map(|s| s.sweep(port))
            .collect::<Result<_>>()?;
        let ohms = sweeps[0].reference_ohms;
        if self.reference_ohms == USUAL_OHMS {
            self.reference_ohms = ohms;
        }
        Ok(sweeps
            .iter()
            .map(|sweep| sweep.renormalised(ohms))
            .collect())
    }

    /// For each channel and frequency, each standard's Γ with what was `measured` of it.
    pub(super) fn align<'a, T>(
        &self,
        measured: &'a [BTreeMap<Key, T>],
    ) -> Result<BTreeMap<Key, Vec<(Complex64, &'a T)>>> {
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
                let value = at_rounded(&measured[s], key).ok_or_else(|| lacks(s, key, fullest))?;
                standard.load.check_dense(key.frequency_hz())?;
                Ok((
                    standard.load.at(key.frequency_hz(), self.reference_ohms)?,
                    value,
                ))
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
