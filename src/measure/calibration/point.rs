//! A calibration's terms at one channel and frequency, as its file holds them.

use quadprobe_golden::calibration::{HeadFit, ThreeTerm, ThreeTermFit};
use quadprobe_golden::{Complex64, Response};
use serde::{Deserialize, Serialize};

use crate::measure::reading::Key;

/// Real and imaginary parts.
type Pair = [f64; 2];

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
    /// The frame with the source off, where `head` is not there to hold it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) dark: Option<[Pair; 4]>,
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

impl Point {
    pub(crate) fn of_head(key: Key, wavelength_mm: Option<f64>, fit: HeadFit) -> Self {
        Self {
            residual: fit.residual,
            condition: fit.condition,
            head: Some(fit.response.into()),
            ..Self::bare(key, wavelength_mm)
        }
    }

    pub(crate) fn of_port(key: Key, wavelength_mm: Option<f64>, fit: ThreeTermFit) -> Self {
        Self {
            residual: fit.residual,
            condition: fit.condition,
            three_term: Some(fit.terms.into()),
            ..Self::bare(key, wavelength_mm)
        }
    }

    /// A point that corrects nothing yet.
    pub(crate) fn bare(key: Key, wavelength_mm: Option<f64>) -> Self {
        Self {
            channel: key.channel,
            frequency_hz: key.frequency_hz(),
            wavelength_mm,
            residual: 0.0,
            condition: 1.0,
            head: None,
            three_term: None,
            dark: None,
        }
    }

    pub(crate) fn with_dark(self, dark: Option<[Complex64; 4]>) -> Self {
        Self {
            dark: dark.map(|frame| frame.map(pair)),
            ..self
        }
    }

    /// The frame with the source off, wherever it is held.
    pub(crate) fn dark(&self) -> Option<[Complex64; 4]> {
        self.dark
            .or(self.head.map(|terms| terms.dark))
            .map(|frame| frame.map(complex))
    }

    /// Whether standards went into it, and not only a dark capture.
    pub(crate) fn has_standards(&self) -> bool {
        self.head.is_some() || self.three_term.is_some()
    }

    pub(crate) fn key(&self) -> Key {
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
