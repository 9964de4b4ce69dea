//! Γ across the band and against distance.

use quadprobe_golden::Complex64;

use super::reflections::{Reflections, Search};
use crate::plot::Chart;

/// Cells of resolution that are drawn beyond the farthest reflection.
const MARGIN_CELLS: f64 = 8.0;

/// The size and the angle across the band, and the size against distance, as the sensor sees them.
pub(crate) fn charts(found: &Reflections) -> Vec<Chart> {
    let is_traffic = found
        .searches
        .iter()
        .all(|search| search.band.returned.is_some());
    let frequency = if is_traffic {
        "MHz from the carrier"
    } else {
        "frequency, MHz"
    };
    let mut size = Chart::new("|Γ| across the band", frequency, "|Γ|");
    let mut angle = Chart::new("Angle of Γ across the band", frequency, "degrees");
    let mut distance = Chart::new("Reflection against distance", "distance, m", "|Γ|");
    for search in &found.searches {
        let name = if found.searches.len() > 1 {
            search.key.to_string()
        } else {
            String::new()
        };
        let across = |part: fn(Complex64) -> f64| {
            search
                .band
                .points()
                .map(move |(hz, gamma)| (hz / 1e6, part(gamma)))
        };
        size = size.line(&name, across(Complex64::norm));
        angle = angle.points(&name, across(|gamma| gamma.arg().to_degrees()));
        distance = distance.line(&name, profile(search));
    }
    let listed = found
        .searches
        .iter()
        .flat_map(|search| &search.findings.reflections);
    vec![
        distance.crosses("listed", listed.map(|r| (r.distance_m, r.gamma.norm()))),
        size,
        angle,
    ]
}

/// Around the reflections, or over the whole reach if there are none.
fn profile(search: &Search) -> impl Iterator<Item = (f64, f64)> {
    let distances_m = || {
        search
            .findings
            .reflections
            .iter()
            .map(|found| found.distance_m)
    };
    let cell_m = search.band.resolution_m;
    let start_m = distances_m().fold(0.0, f64::min) - 2.0 * cell_m;
    let end_m = distances_m()
        .reduce(f64::max)
        .map_or(f64::INFINITY, |m| m + MARGIN_CELLS * cell_m);
    search
        .band
        .against_distance()
        .into_iter()
        .filter(move |point| (start_m..end_m).contains(&point.0))
}
