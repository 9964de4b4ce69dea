//! A reading with every figure that follows from it, under the keys of `measure --json`.

use quadprobe_golden::Estimate;
use serde::Serialize;

use super::reading::{Details, Reading, Watts};

/// What `instrument read --json` prints. A reading without a usable Γ has none of its figures.
#[derive(Debug, Serialize)]
pub struct Measured {
    pub(crate) gamma_re: Option<f64>,
    pub(crate) gamma_im: Option<f64>,
    pub(crate) gamma_mag: Option<f64>,
    pub(crate) gamma_deg: Option<f64>,
    pub(crate) vswr: Option<f64>,
    pub(crate) return_loss_db: Option<f64>,
    pub(crate) impedance_re_ohms: Option<f64>,
    pub(crate) impedance_im_ohms: Option<f64>,
    pub(crate) reference_ohms: Option<f64>,
    pub(crate) incident_dbfs: Option<f64>,
    #[serde(flatten)]
    pub(crate) watts: Watts,
    #[serde(flatten)]
    pub(crate) details: Details,
    pub(crate) flags: Vec<&'static str>,
}

impl Measured {
    pub(crate) fn new(reading: &Reading, reference_ohms: Option<f64>) -> Self {
        let gamma = reading.usable_gamma();
        let estimate = gamma.map(|_| reading.estimate());
        let estimate = estimate.as_ref();
        let impedance = estimate.and_then(|estimate| estimate.impedance_ohms(reference_ohms?));
        Self {
            gamma_re: gamma.map(|gamma| gamma.re),
            gamma_im: gamma.map(|gamma| gamma.im),
            gamma_mag: gamma.map(|gamma| gamma.norm()),
            gamma_deg: gamma.map(|gamma| gamma.arg().to_degrees()),
            vswr: estimate.and_then(Estimate::vswr),
            return_loss_db: estimate.and_then(Estimate::return_loss_db),
            impedance_re_ohms: impedance.map(|z| z.re),
            impedance_im_ohms: impedance.map(|z| z.im),
            reference_ohms,
            incident_dbfs: reading.incident_dbfs,
            watts: reading.watts,
            details: Details {
                uncertainty: reading.uncertainty(),
                reflected_dbfs: reading.reflected_dbfs(),
                worst_gamma_mag: reading.worst_gamma_mag(),
                ..reading.details
            },
            flags: reading.flags.names().collect(),
        }
    }
}
