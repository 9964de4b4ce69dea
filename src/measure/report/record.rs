//! A reading as a line of JSON or CSV. Keys and columns are only ever added, at the end.

use serde::Serialize;

use crate::measure::Reading;

/// `F` is the flags' type: a list in JSON, and one cell in CSV.
#[derive(Serialize)]
pub(super) struct Record<F> {
    channel: u32,
    frequency_hz: Option<f64>,
    method: &'static str,
    first_frame: u64,
    frames: u64,
    gamma_re: f64,
    gamma_im: f64,
    gamma_mag: f64,
    gamma_deg: f64,
    vswr: Option<f64>,
    return_loss_db: Option<f64>,
    impedance_re_ohms: Option<f64>,
    impedance_im_ohms: Option<f64>,
    reference_ohms: f64,
    incident: Option<f64>,
    incident_dbfs: Option<f64>,
    uncertainty: Option<f64>,
    residual: Option<f64>,
    wavelength_mm: Option<f64>,
    flags: F,
}

impl<F> Record<F> {
    pub(super) fn new(reading: &Reading, flags: F) -> Self {
        let impedance = reading.impedance_ohms();
        Self {
            channel: reading.channel,
            frequency_hz: reading.frequency_hz,
            method: reading.method.map_or("touchstone", |method| method.name()),
            first_frame: reading.first_frame,
            frames: reading.frames,
            gamma_re: reading.gamma.re,
            gamma_im: reading.gamma.im,
            gamma_mag: reading.magnitude(),
            gamma_deg: reading.gamma.arg().to_degrees(),
            vswr: reading.vswr(),
            return_loss_db: reading.return_loss_db(),
            impedance_re_ohms: impedance.map(|z| z.re),
            impedance_im_ohms: impedance.map(|z| z.im),
            reference_ohms: reading.reference_ohms,
            incident: reading.incident,
            incident_dbfs: reading.incident_dbfs,
            uncertainty: reading.uncertainty,
            residual: reading.residual,
            wavelength_mm: reading.wavelength_mm,
            flags,
        }
    }
}
