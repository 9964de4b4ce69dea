//! Text, colours and series, on any of plotters' back ends. Sizes are in units of the layout, times
//! `scale`.

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::chart::{Chart, Mark, Series};
use super::trace::Point;

pub(super) const FONT: &str = "sans-serif";
pub(super) const INK: RGBColor = RGBColor(20, 20, 20);
const SHADE: RGBColor = RGBColor(215, 215, 215);
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

pub(super) type Area<B> = DrawingArea<B, Shift>;
pub(super) type Axes<'a, B> = ChartContext<'a, B, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(super) type Drawn<B, T = ()> =
    Result<T, DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

pub(super) fn text(size: u32, anchor: HPos) -> TextStyle<'static> {
    let style = (FONT, size).into_font().color(&INK);
    style.pos(Pos::new(anchor, VPos::Center))
}

pub(super) fn colour(chart: &Chart, series: &Series) -> RGBColor {
    let place = chart
        .named()
        .iter()
        .position(|first| first.name == series.name);
    match series.mark {
        Mark::Crosses | Mark::Marker => INK,
        Mark::Band => SHADE,
        _ => COLOURS[place.unwrap_or(0) % COLOURS.len()],
    }
}

/// Draws the chart's series, each point moved by `place`.
pub(super) fn series<B: DrawingBackend>(
    axes: &mut Axes<B>,
    chart: &Chart,
    scale: u32,
    place: impl Fn(Point) -> Point,
) -> Drawn<B> {
    let (bands, rest): (Vec<_>, _) = chart.series.iter().partition(|s| s.mark == Mark::Band);
    for series in bands.into_iter().chain(rest) {
        let colour = colour(chart, series);
        let points: Vec<_> = series.points.iter().map(|&point| place(point)).collect();
        let stroke = colour.stroke_width(2 * scale);
        let radius = scale * if points.len() > 60 { 2 } else { 4 };
        let dot = |point| Circle::new(point, radius, colour.filled());
        let height = axes.y_range();
        let upright = |n: usize| [(points[0].0, height.start), (points[n].0, height.end)];
        match series.mark {
            Mark::Band | Mark::Marker if points.is_empty() => continue,
            Mark::Band => {
                let corners = upright(points.len() - 1);
                axes.draw_series([Rectangle::new(corners, colour.mix(0.5).filled())])?
            }
            Mark::Marker => {
                axes.draw_series([PathElement::new(upright(0), colour.stroke_width(scale))])?
            }
            // A bitmap's wide line is one polygon, which leaves holes where it crosses itself.
            Mark::Line if points.len() > 1 && scale > 1 => {
                axes.draw_series(points.windows(2).map(|ends| PathElement::new(ends, stroke)))?;
                let joint = |point| Circle::new(point, scale - 1, colour.filled());
                axes.draw_series(points.into_iter().map(joint))?
            }
            Mark::Line if points.len() > 1 => axes.draw_series(LineSeries::new(points, stroke))?,
            Mark::Dashed if points.len() > 1 => {
                axes.draw_series(DashedLineSeries::new(points, 6 * scale, 5 * scale, stroke))?
            }
            Mark::Crosses => {
                let cross = |point| Cross::new(point, 4 * scale, colour.stroke_width(scale));
                axes.draw_series(points.into_iter().map(cross))?
            }
            _ => axes.draw_series(points.into_iter().map(dot))?,
        };
    }
    Ok(())
}
