//! Draws a Smith chart: its grid, its coloured regions and their scale.

use std::f64::consts::PI;
use std::ops::Range;

use num_complex::Complex64;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::chart::{Chart, extent};
use super::marks::{Area, Axes, Drawn, series, text};
use super::trace::Point;

/// Normalised resistances and reactances of the grid.
const GRID: [f64; 5] = [0.2, 0.5, 1.0, 2.0, 5.0];
/// Half the height of the plane that is shown. A Γ beyond it is drawn at this distance.
const REACH: f64 = 1.12;
/// From the least value to the greatest. Lightness falls all the way, so it also reads in grey.
const SHADES: [[f64; 3]; 4] = [
    [255.0, 250.0, 215.0],
    [250.0, 195.0, 100.0],
    [225.0, 95.0, 60.0],
    [120.0, 25.0, 85.0],
];

/// The decades that the colours span. All charts of a picture share them, so that they compare.
pub(super) fn colour_scale(charts: &[Chart]) -> Range<f64> {
    let patches = charts.iter().flat_map(|chart| &chart.patches);
    let decades = extent(patches.map(|patch| decade(patch.value)));
    decades.start..decades.end.max(decades.start + 0.1)
}

fn decade(value: f64) -> f64 {
    value.max(1e-12).log10()
}

pub(super) fn draw<B: DrawingBackend>(
    area: &Area<B>,
    chart: &Chart,
    colours: &Range<f64>,
    scale: u32,
) -> Drawn<B> {
    let (width, height) = area.dim_in_pixel();
    let half_width = REACH * f64::from(width) / f64::from(height);
    let mut axes =
        ChartBuilder::on(area).build_cartesian_2d(-half_width..half_width, -REACH..REACH)?;
    if !chart.patches.is_empty() {
        patches(&mut axes, chart, colours, scale)?;
    }
    grid(&mut axes, scale)?;
    series(&mut axes, chart, scale, within_reach)?;
    axes.draw_series(chart.labels.iter().map(|(point, label)| {
        // Toward the centre there is room for any label.
        let (re, im) = within_reach(*point);
        let (anchor, gap) = if re > 0.0 {
            (HPos::Right, -0.03)
        } else {
            (HPos::Left, 0.03)
        };
        Text::new(
            label.clone(),
            (re + gap, im + 0.06),
            text(16 * scale, anchor),
        )
    }))?;
    Ok(())
}

fn within_reach((re, im): Point) -> Point {
    let shrink = (0.98 * REACH / re.hypot(im)).min(1.0);
    (re * shrink, im * shrink)
}

fn reflection(resistance: f64, reactance: f64) -> Point {
    let z = Complex64::new(resistance, reactance);
    let gamma = (z - 1.0) / (z + 1.0);
    (gamma.re, gamma.im)
}

fn grid<B: DrawingBackend>(axes: &mut Axes<B>, scale: u32) -> Drawn<B> {
    // The tangent spreads points evenly along a circle of the chart.
    let spread = |n: i32| (PI * f64::from(n) / 120.0).tan();
    let circle = |r: f64| {
        (-60..=60)
            .map(|n| reflection(r, (1.0 + r) * spread(n)))
            .collect()
    };
    let arc = |x: f64| (0..=60).map(|n| reflection(spread(n), x)).collect();
    let reactances = || GRID.into_iter().flat_map(|x| [x, -x]);
    let curves = GRID
        .into_iter()
        .map(circle)
        .chain(reactances().chain([0.0]).map(arc));
    let faint = RGBColor(195, 195, 195).stroke_width(scale);
    axes.draw_series(curves.map(|curve: Vec<Point>| PathElement::new(curve, faint)))?;
    axes.draw_series([PathElement::new(circle(0.0), BLACK.stroke_width(scale))])?;

    let resistances = GRID.map(|r| (r.to_string(), (reflection(r, 0.0).0 + 0.04, 0.04)));
    let rim = reactances().map(|x| {
        let (re, im) = reflection(0.0, x);
        let sign = if x < 0.0 { '−' } else { '+' };
        (format!("{sign}{}j", x.abs()), (1.09 * re, 1.06 * im))
    });
    let labels = resistances.into_iter().chain(rim);
    axes.draw_series(
        labels.map(|(label, at)| Text::new(label, at, text(13 * scale, HPos::Center))),
    )?;
    Ok(())
}

fn patches<B: DrawingBackend>(
    axes: &mut Axes<B>,
    chart: &Chart,
    colours: &Range<f64>,
    scale: u32,
) -> Drawn<B> {
    let (start, decades) = (colours.start, colours.end - colours.start);
    axes.draw_series(chart.patches.iter().map(|patch| {
        let colour = shade((decade(patch.value) - start) / decades);
        Polygon::new(patch.outline.clone(), colour.filled())
    }))?;

    let height = |part: f64| 1.6 * part - 0.8;
    axes.draw_series((0..32).map(|n| {
        let (from, to) = (f64::from(n) / 32.0, f64::from(n + 1) / 32.0);
        Rectangle::new(
            [(1.2, height(from)), (1.25, height(to))],
            shade(from).filled(),
        )
    }))?;
    axes.draw_series([0.0, 0.25, 0.5, 0.75, 1.0].map(|part| {
        let label = format!("{:.1e}", 10f64.powf(start + part * decades));
        Text::new(label, (1.27, height(part)), text(14 * scale, HPos::Left))
    }))?;
    Ok(())
}

/// The colour at `part` of the way along the scale.
fn shade(part: f64) -> RGBColor {
    let place = part.clamp(0.0, 0.999) * (SHADES.len() - 1) as f64;
    let (from, to) = (SHADES[place as usize], SHADES[place as usize + 1]);
    let mix = |n: usize| (from[n] + (to[n] - from[n]) * place.fract()) as u8;
    RGBColor(mix(0), mix(1), mix(2))
}
