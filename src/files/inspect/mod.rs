//! `quadprobe inspect`: reads a file to its end, and says what was understood.

mod capture;
mod report;

use std::path::{Path, PathBuf};

use serde_json::json;

use self::report::{Report, Span};
use super::binary::sigmf;
use super::capture::Opened;
use super::setup::{Setup, column_names};
use super::source::{Source, extension};
use super::text::{self, whole_text};
use super::touchstone::Touchstone;
use crate::Result;

#[derive(clap::Args)]
pub(crate) struct Inspect {
    /// A capture, a setup or a Touchstone file; - reads standard input
    file: PathBuf,
    /// Read the capture as `measure` would with this setup
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Inspect {
    pub(crate) fn run(self) -> Result<()> {
        let setup = self.setup.as_deref().map(Setup::read).transpose()?;
        let report = inspect(&self.file, setup.as_ref())?;
        crate::stdout::print(&if self.json {
            report.json()
        } else {
            report.text()
        })
    }
}

fn inspect(path: &Path, setup: Option<&Setup>) -> Result<Report> {
    if sigmf::is_named(path) {
        return capture::report(Opened::open(path, setup)?, setup);
    }
    let source = Source::open(path)?;
    let name = source.name().to_owned();
    if extension(path) == "toml" {
        describe_setup(&Setup::parse(&whole_text(source)?, &name)?)
    } else if Touchstone::is_named(path) || Touchstone::starts(source.head()) {
        let sweep = Touchstone::parse(&whole_text(source)?, &name)?;
        Ok(describe_touchstone(&sweep, &name))
    } else {
        capture::report(Opened::single(source, path, setup)?, setup)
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
        ("capture_columns", json!(column_names(setup))),
        ("mappings", columns.collect()),
    ]);
    Ok(report)
}

fn describe_touchstone(sweep: &Touchstone, name: &str) -> Report {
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
    report
}
