//! Says how good a calibration is.

use std::fmt::Write;

use crate::measure::calibration::{CONDITION_WARNING, Point};
use crate::measure::warnings::Warnings;

/// The residuals that go with an error of about 0.02 in Γ, from which a calibration has a warning.
const HEAD_RESIDUAL_WARNING: f64 = 0.005;
const PORT_RESIDUAL_WARNING: f64 = 0.02;

pub(super) fn doubt(point: &Point, has_dark: bool, warnings: &mut Warnings) {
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

pub(super) fn summary(points: &[Point], standards: usize, has_dark: bool) -> String {
    let mut text = format!("standards  {standards}\npoints     {}\n", points.len());
    let mut worst = |name: &str, size: fn(&Point) -> f64, show: fn(&Point) -> String| {
        let Some(point) = points.iter().max_by(|a, b| size(a).total_cmp(&size(b))) else {
            return;
        };
        let place = format!("  (the largest, {})", point.key());
        let place = if points.len() > 1 { place.as_str() } else { "" };
        let _ = writeln!(text, "{name:<11}{}{place}", show(point));
    };
    if has_dark {
        worst("offset", offset_counts, |point| {
            format!("{:.2} counts", offset_counts(point))
        });
    }
    if standards == 0 {
        return text;
    }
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

/// The largest DC offset of any I or Q.
fn offset_counts(point: &Point) -> f64 {
    let parts = point
        .dark()
        .into_iter()
        .flatten()
        .flat_map(|z| [z.re, z.im]);
    parts.map(f64::abs).fold(0.0, f64::max)
}
