//! Reads a file to its end, and says what was understood.

mod capture;
mod report;

use std::path::Path;

use serde_json::json;

pub use self::report::Report;
use self::report::Span;
use crate::capture::Opened;
use crate::error::{Error, Result};
use crate::setup::{Setup, column_names};
use crate::source::{extension, name_of};
use crate::text;
use crate::touchstone::Touchstone;

/// Reads any file to its end. A capture is read as `setup` calls for, and a sweep at `port`.
pub fn inspect(path: &Path, setup: Option<&Setup>, port: Option<usize>) -> Result<Report> {
    if Touchstone::is_at(path) {
        let sweep = Touchstone::read_port(path, port)?;
        Ok(describe_touchstone(sweep, &name_of(path)))
    } else if port.is_some() {
        Err(Error::file(
            name_of(path),
            "only a Touchstone file has ports",
        ))
    } else if extension(path) == "toml" {
        describe_setup(&Setup::read(path)?)
    } else {
        capture::report(Opened::open(path, setup)?, setup)
    }
}

fn describe_setup(setup: &Setup) -> Result<Report> {
    let mut report = Report::new(setup.name(), "setup");
    let has_wavelength = setup.frequency_hz.or(setup.wavelength_mm).is_some();
    let wavelength_mm = has_wavelength.then(|| setup.wavelength_mm_at(None));
    let columns = setup.columns.iter().map(|(key, mapping)| {
        let name = text::quoted(mapping.name.as_ref().unwrap_or(key));
        format!(
            "{key} = {name} * {} + {}",
            mapping.scale.unwrap_or(1.0),
            mapping.offset
        )
    });
    let sampling = setup.sampling;
    report.warnings = setup.warnings().to_vec();
    report.facts.extend([
        ("topology", json!(setup.topology.name())),
        ("frequency_hz", json!(setup.frequency_hz)),
        ("wavelength_mm", json!(wavelength_mm.transpose()?.flatten())),
        ("probe_positions_mm", json!(setup.probe_positions_mm)),
        ("frame_rate_hz", json!(setup.frame_rate_hz)),
        ("invert_q", json!(setup.invert_q)),
        ("full_scale", json!(setup.full_scale)),
        ("detector", json!(setup.detector.name())),
        ("reference_ohms", json!(setup.reference_ohms)),
        ("if_hz", json!(sampling.map(|s| s.if_hz))),
        ("sample_rate_hz", json!(sampling.map(|s| s.sample_rate_hz))),
        ("frame_samples", json!(sampling.map(|s| s.frame_samples))),
        ("full_scale_dbm", json!(setup.full_scale_dbm)),
        ("line_loss_db", json!(setup.line_loss_db)),
        ("clip_counts", json!(setup.clip_counts)),
        ("interlock", json!(setup.interlock)),
        ("capture_columns", json!(column_names(setup))),
        ("mappings", columns.collect()),
    ]);
    Ok(report)
}

fn describe_touchstone(sweep: Touchstone, name: &str) -> Report {
    let mut report = Report::new(name, "Touchstone");
    report
        .facts
        .push(("reference_ohms", json!(sweep.reference_ohms)));
    report.columns = ["frequency_hz", "gamma_re", "gamma_im"]
        .map(Span::new)
        .into();
    for &(hz, gamma) in &sweep.points {
        report.add_row([hz, gamma.re, gamma.im]);
    }
    report.warnings = sweep.warnings;
    report
}
