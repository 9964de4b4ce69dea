//! The budget as a table and as pictures.

use std::f64::consts::TAU;

use num_complex::Complex64;
use quadprobe_golden::Method;

use super::errors::{ANGLES, Budget, Errors, Line};
use crate::analysis::table::aligned;
use crate::error::Result;
use crate::plot::Chart;

/// Rings of the Smith chart, each studied at its middle.
const RINGS: u32 = 10;

pub(crate) fn table(budget: &Budget, lines: &[Line], magnitudes: &[f64]) -> String {
    let mut rows = vec![
        vec![String::new(); 2],
        vec!["method".into(), "source".into()],
    ];
    for rho in magnitudes {
        rows[0].extend([format!("  |Γ| = {rho}"), String::new()]);
        rows[1].extend(["Δ|Γ|".into(), "Δφ".into()]);
    }
    for group in lines.chunks(magnitudes.len()) {
        let names = [group[0].method, group[0].source].map(String::from);
        let numbers = group.iter().flat_map(|line| cells(line.errors));
        rows.push(names.into_iter().chain(numbers).collect());
    }
    format!(
        "{}, {} frames\n\n{}\n\
         Each error is the worst over the load's angle and the source's phase; adc and noise are RMS.\n",
        budget.instrument.describe(),
        budget.frames,
        aligned(&rows, 2)
    )
}

fn cells(errors: Errors) -> [String; 2] {
    let angle = match errors.angle_deg {
        angle_deg if angle_deg.is_nan() => "-".into(),
        angle_deg => format!("{angle_deg:.4}°"),
    };
    [format!("{:.6}", errors.magnitude), angle]
}

/// The total error of each method: against |Γ|, and then over the Smith chart.
pub(crate) fn charts(budget: &Budget, methods: &[Method]) -> Result<Vec<Chart>> {
    let middles = || (0..RINGS).map(|ring| (f64::from(ring) + 0.5) / f64::from(RINGS));
    let mut magnitude = Chart::new("Total error in |Γ|", "|Γ|", "worst error").log_y();
    let mut angle = Chart::new("Total error in angle", "|Γ|", "worst error, degrees").log_y();
    let mut maps = Vec::new();
    for &method in methods {
        let rings: Vec<_> = middles()
            .map(|rho| budget.total(method, rho))
            .collect::<Result<_>>()?;
        let worst = || middles().zip(rings.iter().map(|ring| Errors::worst(ring.iter().copied())));
        magnitude = magnitude.line(method.name(), worst().map(|(rho, e)| (rho, e.magnitude)));
        angle = angle.line(method.name(), worst().map(|(rho, e)| (rho, e.angle_deg)));

        let mut map = Chart::smith(&format!("Total error in Γ: {method}"));
        for (rho, ring) in middles().zip(&rings) {
            for (sector, errors) in (0..ANGLES).zip(ring) {
                map = map.patch(outline(rho, sector), errors.distance);
            }
        }
        maps.push(map);
    }
    Ok([magnitude, angle].into_iter().chain(maps).collect())
}

/// The part of a ring that is nearest to one of its loads.
fn outline(rho: f64, sector: u32) -> Vec<(f64, f64)> {
    let half_width = 0.5 / f64::from(RINGS);
    let corner = |radius: f64, along: f64| {
        let angle = TAU * (f64::from(sector) + along) / f64::from(ANGLES);
        let point = Complex64::from_polar(radius, angle);
        (point.re, point.im)
    };
    let outer = [-0.5, -0.25, 0.0, 0.25, 0.5].map(|along| corner(rho + half_width, along));
    let inner = [0.5, 0.25, 0.0, -0.25, -0.5].map(|along| corner(rho - half_width, along));
    [outer, inner].concat()
}
