//! The calibration file. Every version opens for ever; a change of meaning takes a new version.

use std::path::Path;

use quadprobe_golden::calibration::{ThreeTerm, fit_three_term};
use quadprobe_golden::{Complex64, Response, Topology};
use serde::{Deserialize, Serialize};

use super::point::Point;
use crate::error::{Error, Result};
use crate::files::{SaverSweeps, Setup, read_text};
use crate::measure::reading::Key;

const FORMAT: &str = "quadprobe-calibration";
/// Version 2 adds a point's `dark`, which a reader of version 1 would pass over. A file without it is
/// written as version 1.
const VERSION: u64 = 2;
/// That of a NanoVNA.
const SAVER_OHMS: f64 = 50.0;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Stored {
    format: String,
    version: u64,
    /// `None` for raw Touchstone sweeps.
    pub(crate) setup: Option<Hardware>,
    pub(crate) reference_ohms: f64,
    /// The impedance that the raw sweeps referred to. Early files do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) sweep_ohms: Option<f64>,
    /// What the standards were, only for people to read.
    standards: Vec<String>,
    pub(crate) points: Vec<Point>,
}

/// The keys of a setup that a calibration depends on, whatever the frequency.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Hardware {
    pub(crate) topology: String,
    pub(crate) probe_positions_mm: Vec<f64>,
    pub(crate) invert_q: bool,
    pub(crate) full_scale: Option<f64>,
    pub(crate) detector: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) if_hz: Option<f64>,
}

/// What every version starts with.
#[derive(Deserialize)]
struct Preamble {
    format: Option<String>,
    version: Option<u64>,
}

impl Stored {
    pub(crate) fn new(
        setup: Option<&Setup>,
        reference_ohms: f64,
        standards: Vec<String>,
        points: Vec<Point>,
    ) -> Self {
        Self {
            format: FORMAT.into(),
            version: 1 + u64::from(points.iter().any(|point| point.dark.is_some())),
            setup: setup.map(Hardware::of),
            reference_ohms,
            sweep_ohms: None,
            standards,
            points,
        }
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        let (name, text) = (path.display(), read_text(path)?);
        if SaverSweeps::starts(&text) {
            return Self::of_saver(&text, &name.to_string());
        }
        let malformed = |error: serde_json::Error| {
            let cause = error.to_string();
            let cause = cause.split(" at line ").next().unwrap_or_default();
            let cause = format!("not a whole calibration file: {cause}");
            Error::line(&name, error.line().max(1) as u64, cause)
        };
        let preamble: Preamble = serde_json::from_str(&text).map_err(malformed)?;
        if preamble.format.as_deref() != Some(FORMAT) {
            return Err(Error::file(
                &name,
                "not a calibration; `quadprobe calibrate` makes one",
            ));
        }
        if let Some(version) = preamble
            .version
            .filter(|version| !(1..=VERSION).contains(version))
        {
            return Err(Error::file(
                &name,
                format_args!(
                    "a calibration of version {version}; this quadprobe reads 1 to {VERSION}"
                ),
            ));
        }
        let mut stored: Self = serde_json::from_str(&text).map_err(malformed)?;
        stored.points.sort_by_key(Point::key);
        stored.check().map_err(|cause| Error::file(&name, cause))?;
        Ok(stored)
    }

    /// NanoVNA-Saver keeps no definitions in its file, so the standards are taken to be ideal.
    fn of_saver(text: &str, name: &str) -> Result<Self> {
        let point = |(hz, raw): (f64, [Complex64; 3])| {
            let (key, ideal) = (Key::new(0, Some(hz)), [-1.0, 1.0, 0.0].map(Complex64::from));
            let standards: Vec<_> = ideal.into_iter().zip(raw).collect();
            let fit = fit_three_term(&standards)
                .map_err(|cause| Error::file(name, format_args!("{key}: {cause}")))?;
            Ok(Point::of_port(key, None, fit))
        };
        let points = SaverSweeps::parse(text, name)?
            .points
            .into_iter()
            .map(point);
        let standards = SaverSweeps::STANDARDS.map(String::from).into();
        Ok(Self::new(
            None,
            SAVER_OHMS,
            standards,
            points.collect::<Result<_>>()?,
        ))
    }

    fn check(&self) -> std::result::Result<(), String> {
        if self.points.is_empty()
            || self.reference_ohms <= 0.0
            || self.sweep_ohms.is_some_and(|ohms| ohms <= 0.0)
        {
            return Err("it needs points, and a reference_ohms above 0".into());
        }
        let topology = self
            .setup
            .as_ref()
            .map(|setup| setup.topology.parse::<Topology>());
        let topology = topology.transpose();
        let spec = topology
            .map_err(|cause| cause.to_string())?
            .map(Topology::spec);
        let (is_linear, in_logic) =
            spec.map_or((false, false), |spec| (spec.is_linear(), spec.in_logic()));
        let is_sound = |point: &&Point| {
            let has_terms = match (
                point.head.map(Response::from),
                point.three_term.map(ThreeTerm::from),
            ) {
                (Some(response), None) => is_linear && response.condition_number().is_finite(),
                (None, Some(terms)) => !is_linear && terms.tracking != Complex64::ZERO,
                (None, None) => in_logic && point.dark.is_some(),
                _ => false,
            };
            let has_terms = has_terms && point.has_standards() == self.points[0].has_standards();
            has_terms && point.frequency_hz.is_none_or(|hz| hz >= 0.0)
        };
        if let Some(point) = self.points.iter().find(|point| !is_sound(point)) {
            return Err(format!(
                "the terms of {} are missing or singular",
                point.key()
            ));
        }
        match self
            .points
            .windows(2)
            .find(|pair| pair[0].key() == pair[1].key())
        {
            Some(pair) => Err(format!("{} is there twice", pair[0].key())),
            None => Ok(()),
        }
    }

    /// JSON with a line for each point.
    pub(crate) fn into_text(mut self) -> serde_json::Result<String> {
        let points = std::mem::take(&mut self.points);
        let lines: serde_json::Result<Vec<_>> = points.iter().map(serde_json::to_string).collect();
        let head = serde_json::to_string_pretty(&self)?;
        let head = head.trim_end_matches(['}', '\n', ']']);
        Ok(format!("{head}\n    {}\n  ]\n}}\n", lines?.join(",\n    ")))
    }
}

impl Hardware {
    pub(crate) fn of(setup: &Setup) -> Self {
        Self {
            topology: setup.topology.name().into(),
            probe_positions_mm: setup.probe_positions_mm.clone(),
            invert_q: setup.invert_q,
            full_scale: setup.full_scale,
            detector: setup.detector.name().into(),
            if_hz: setup.sampling.as_ref().map(|sampling| sampling.if_hz),
        }
    }
}
