//! `instrument read`: one fresh reading.

use super::table::{self, Row};
use crate::commands::options::link::Target;
use crate::error::Result;
use crate::instrument::Measured;

pub(super) fn run(target: &Target, json: bool) -> Result<()> {
    table::print(&target.connect()?.read()?, json, rows)
}

fn rows(measured: &Measured) -> Vec<Row> {
    let fixed = |value: Option<f64>, decimals: usize, unit: &str| {
        value.map(|value| format!("{value:.decimals$}{unit}"))
    };
    let power = |watts: Option<f64>, dbfs| watts.map(in_watts).or(fixed(dbfs, 2, " dBFS"));
    let (details, watts) = (&measured.details, &measured.watts);
    let polar = measured.gamma_mag.zip(measured.gamma_deg);
    let impedance = measured.impedance_re_ohms.zip(measured.impedance_im_ohms);
    let vswr = fixed(measured.vswr, 3, "").or(polar.map(|_| "infinite".into()));
    let flags = match measured.flags.is_empty() {
        true => "none".into(),
        false => measured.flags.join(", "),
    };
    let rows = [
        (
            "Γ",
            polar.map(|(size, angle)| format!("{size:.4} ∠ {angle:.2}°")),
        ),
        ("uncertainty", fixed(details.uncertainty, 5, "")),
        ("VSWR", vswr),
        ("return loss", fixed(measured.return_loss_db, 2, " dB")),
        (
            "impedance",
            impedance.map(|(r, x)| format!("{r:.2}{x:+.2}j Ω")),
        ),
        ("forward", power(watts.forward_w, measured.incident_dbfs)),
        (
            "forward peak",
            power(watts.peak_forward_w, details.peak_dbfs),
        ),
        (
            "reflected",
            power(watts.reflected_w, details.reflected_dbfs),
        ),
        (
            "reflected peak",
            power(watts.peak_reflected_w, details.peak_reflected_dbfs),
        ),
        ("coherence", fixed(details.coherence, 3, "")),
        ("flags", Some(flags)),
    ];
    let known = |(name, value): (_, Option<_>)| Some((name, value?));
    rows.into_iter().filter_map(known).collect()
}

/// Four significant digits.
fn in_watts(watts: f64) -> String {
    let decimals = (3.0 - watts.log10().floor()).clamp(0.0, 12.0) as usize;
    format!("{watts:.decimals$} W")
}
