//! The calibration file. Version 1 opens for ever; a change of meaning takes a new version.

use std::path::Path;

use quadprobe_golden::calibration::ThreeTerm;
use quadprobe_golden::{Complex64, Response, Topology};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::files::{Setup, read_text};
use crate::measure::reading::Key;

const FORMAT: &str = "quadprobe-calibration";
const VERSION: u64 = 1;

/// Real and imaginary parts.
type Pair = [f64; 2];

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Stored {
    format: String,
    version: u64,
    /// `None` for raw Touchstone sweeps.
    pub(crate) setup: Option<Hardware>,
    pub(crate) reference_ohms: f64,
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
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Point {
    pub(crate) channel: u32,
    pub(crate) frequency_hz: Option<f64>,
    pub(crate) wavelength_mm: Option<f64>,
    pub(crate) residual: f64,
    pub(crate) condition: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) head: Option<HeadTerms>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) three_term: Option<PortTerms>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct HeadTerms {
    incident: [Pair; 4],
    reflected: [Pair; 4],
    imbalance: Pair,
    dark: [Pair; 4],
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct PortTerms {
    directivity: Pair,
    source_match: Pair,
    tracking: Pair,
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
            version: VERSION,
            setup: setup.map(Hardware::of),
            reference_ohms,
            standards,
            points,
        }
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        let (name, text) = (path.display(), read_text(path)?);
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
        if let Some(version) = preamble.version.filter(|&version| version != VERSION) {
            return Err(Error::file(
                &name,
                format_args!("a calibration of version {version}; this quadprobe reads {VERSION}"),
            ));
        }
        let mut stored: Self = serde_json::from_str(&text).map_err(malformed)?;
        stored.points.sort_by_key(Point::key);
        stored.check().map_err(|cause| Error::file(&name, cause))?;
        Ok(stored)
    }

    fn check(&self) -> std::result::Result<(), String> {
        if self.points.is_empty() || self.reference_ohms <= 0.0 {
            return Err("it needs points, and a reference_ohms above 0".into());
        }
        let topology = self
            .setup
            .as_ref()
            .map(|setup| setup.topology.parse::<Topology>());
        let topology = topology.transpose();
        let of_head = topology.map_err(|cause| cause.to_string())? == Some(Topology::Switched);
        let is_sound = |point: &&Point| {
            let has_terms = if of_head {
                point
                    .head
                    .is_some_and(|terms| Response::from(terms).condition_number().is_finite())
            } else {
                point
                    .three_term
                    .is_some_and(|terms| terms.tracking != [0.0; 2])
            };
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
        }
    }
}

impl Point {
    pub(in crate::measure) fn key(&self) -> Key {
        Key::new(self.channel, self.frequency_hz)
    }

    pub(crate) fn imbalance(&self) -> Complex64 {
        self.head
            .map_or(Complex64::ZERO, |terms| complex(terms.imbalance))
    }
}

fn pair(z: Complex64) -> Pair {
    [z.re, z.im]
}

fn complex([re, im]: Pair) -> Complex64 {
    Complex64::new(re, im)
}

impl From<Response> for HeadTerms {
    fn from(response: Response) -> Self {
        Self {
            incident: response.incident.map(pair),
            reflected: response.reflected.map(pair),
            imbalance: pair(response.image),
            dark: response.dark.map(pair),
        }
    }
}

impl From<HeadTerms> for Response {
    fn from(terms: HeadTerms) -> Self {
        let mut response = Self::new(terms.incident.map(complex), terms.reflected.map(complex));
        response.image = complex(terms.imbalance);
        response.dark = terms.dark.map(complex);
        response
    }
}

impl From<ThreeTerm> for PortTerms {
    fn from(terms: ThreeTerm) -> Self {
        Self {
            directivity: pair(terms.directivity),
            source_match: pair(terms.source_match),
            tracking: pair(terms.tracking),
        }
    }
}

impl From<PortTerms> for ThreeTerm {
    fn from(terms: PortTerms) -> Self {
        Self {
            directivity: complex(terms.directivity),
            source_match: complex(terms.source_match),
            tracking: complex(terms.tracking),
        }
    }
}
