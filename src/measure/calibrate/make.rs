//! Makes a calibration, says how good it is, and writes it.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use quadprobe_golden::Topology;

use super::kit::Kit;
use super::{head, one_port};
use crate::error::{Error, Result};
use crate::files::{Output, Setup};
use crate::measure::calibration::{CONDITION_WARNING, Point, Stored};
use crate::measure::warnings::{self, Warnings};
use crate::stdout;

/// The residuals that go with an error of about 0.02 in Γ, from which a calibration has a warning.
const HEAD_RESIDUAL_WARNING: f64 = 0.005;
const PORT_RESIDUAL_WARNING: f64 = 0.02;

/// Makes a calibration from `standards`, each a load's name and its capture or raw sweep, writes
/// it to `output`, and prints how good it is.
pub(crate) fn calibrate(
    setup_path: Option<&Path>,
    standards: &[(String, PathBuf)],
    dark: Option<&Path>,
    output: &Path,
) -> Result<()> {
    let setup = setup_path.map(Setup::read).transpose()?;
    let kit = Kit::new(standards, setup.as_ref())?;
    let mut inputs: Vec<&Path> = setup_path.into_iter().chain(dark).collect();
    for standard in &kit.standards {
        inputs.push(&standard.capture);
        inputs.extend(standard.load.file().map(|file| file.0));
    }
    let mut file = Output::create(output, &inputs)?;

    let mut warnings = Warnings::default();
    let of_captures = kit.setup_of_captures(setup.as_ref())?;
    let points = match (of_captures, dark) {
        (Some(setup), _) if setup.topology == Topology::Switched => {
            head::calibrate(setup, &kit, dark, output, &mut warnings)?
        }
        (_, Some(_)) => return Err(Error::input("--dark applies to topology switched only")),
        (_, None) => one_port::calibrate(of_captures, &kit, output, &mut warnings)?,
    };
    for point in &points {
        doubt(point, dark.is_some(), &mut warnings);
    }
    let summary = summary(&points, standards.len(), dark.is_some());

    let names = kit
        .standards
        .iter()
        .map(|standard| standard.what.clone())
        .collect();
    let text = Stored::new(of_captures, kit.reference_ohms, names, points).into_text();
    let failed = |cause: std::io::Error| Error::file(output.display(), cause);
    let text = text.map_err(|cause| failed(cause.into()))?;
    std::io::Write::write_all(&mut file, text.as_bytes()).map_err(failed)?;
    file.finish()?;
    warnings::print(warnings.take());
    if output == Path::new("-") {
        Ok(())
    } else {
        stdout::print(&summary)
    }
}

fn doubt(point: &Point, has_dark: bool, warnings: &mut Warnings) {
    let (key, residual, condition) = (point.key(), point.residual, point.condition);
    let (limit, or_else) = match point.head {
        Some(_) if has_dark => (HEAD_RESIDUAL_WARNING, ""),
        Some(_) => (HEAD_RESIDUAL_WARNING, ", or a DC offset needs --dark"),
        None => (PORT_RESIDUAL_WARNING, ""),
    };
    if residual > limit {
        warnings.add("residual", || {
            format!(
                "{key}: the residual is {residual:.3}; a standard may not be as defined{or_else}"
            )
        });
    }
    if condition > CONDITION_WARNING {
        warnings.add("condition", || {
            format!("{key}: the calibration is ill-conditioned (condition number {condition:.0})")
        });
    }
}

fn summary(points: &[Point], standards: usize, has_dark: bool) -> String {
    let mut text = format!("standards  {standards}\npoints     {}\n", points.len());
    let mut worst = |name: &str, size: fn(&Point) -> f64, show: fn(&Point) -> String| {
        let Some(point) = points.iter().max_by(|a, b| size(a).total_cmp(&size(b))) else {
            return;
        };
        let place = format!("  (the largest, {})", point.key());
        let place = if points.len() > 1 { place.as_str() } else { "" };
        let _ = writeln!(text, "{name:<11}{}{place}", show(point));
    };
    worst(
        "residual",
        |point| point.residual,
        |point| format!("{:.1e}", point.residual),
    );
    worst(
        "condition",
        |point| point.condition,
        |point| format!("{:.2}", point.condition),
    );
    if points.iter().any(|point| point.imbalance().norm() > 0.0) {
        worst(
            "imbalance",
            |point| point.imbalance().norm(),
            |point| {
                format!(
                    "k = {:.4}{:+.4}j",
                    point.imbalance().re,
                    point.imbalance().im
                )
            },
        );
    } else if points.iter().any(|point| point.head.is_some()) {
        text += "imbalance  not fitted: k = 0\n";
    }
    if !has_dark && points.iter().any(|point| point.head.is_some()) {
        text += "offset     not measured: no --dark\n";
    }
    text
}
