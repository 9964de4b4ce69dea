//! Draws charts on any of plotters' back ends. Sizes are in units of the layout, times `scale`.

use std::sync::Once;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::chart::{Chart, Mark, Point, Series};
use super::smith;

const CELL: (u32, u32) = (620, 500);
const TITLE_HEIGHT: u32 = 36;
const LEGEND_ROW_HEIGHT: u32 = 20;
const LEGEND_ROWS: usize = 4;
/// A logarithmic axis of more decades than this has no lines between them.
const MOST_RULED_DECADES: f64 = 4.0;
const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(20, 20, 20);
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

/// Rows and columns of the grid.
fn layout(charts: &[Chart]) -> (usize, usize) {
    let columns = charts.len().clamp(1, 2);
    (charts.len().div_ceil(columns).max(1), columns)
}

pub(super) fn size(charts: &[Chart], scale: u32) -> (u32, u32) {
    let (rows, columns) = layout(charts);
    (
        CELL.0 * columns as u32 * scale,
        CELL.1 * rows as u32 * scale,
    )
}

pub(super) fn grid<B: DrawingBackend>(area: Area<B>, charts: &[Chart], scale: u32) -> Drawn<B> {
    static FONT_LOADED: Once = Once::new();
    FONT_LOADED.call_once(|| {
        let font = epaint_default_fonts::UBUNTU_LIGHT;
        let loaded = plotters::style::register_font(FONT, FontStyle::Normal, font);
        assert!(loaded.is_ok(), "the built-in font is valid");
    });
    let colours = smith::colour_scale(charts);
    area.fill(&WHITE)?;
    for (cell, chart) in area.split_evenly(layout(charts)).iter().zip(charts) {
        let (title, rest) = cell.split_vertically(TITLE_HEIGHT * scale);
        let centre = ((CELL.0 * scale / 2) as i32, (22 * scale) as i32);
        title.draw_text(&chart.title, &text(19 * scale, HPos::Center), centre)?;
        let (_, body) = rest.split_vertically(legend(&rest, chart, scale)?);
        if chart.smith {
            smith::draw(&body, chart, &colours, scale)?;
        } else {
            cartesian(&body, chart, scale)?;
        }
    }
    area.present()
}

pub(super) fn text(size: u32, anchor: HPos) -> TextStyle<'static> {
    let style = (FONT, size).into_font().color(&INK);
    style.pos(Pos::new(anchor, VPos::Center))
}

/// Lists the series' names above the axes, where they hide no data. Returns the height it took.
fn legend<B: DrawingBackend>(area: &Area<B>, chart: &Chart, scale: u32) -> Drawn<B, u32> {
    let (unit, style) = (scale as i32, text(15 * scale, HPos::Left));
    let (left, right) = (70 * unit, (CELL.0 as i32 - 10) * unit);
    let (mut x, mut rows) = (right, 0);
    for series in chart.named() {
        let (name, colour) = (&series.name, colour(chart, series));
        if name.is_empty() {
            continue;
        }
        // A viewer may set an SVG in a wider font than the one that is measured here.
        let width = area.estimate_text_size(name, &style)?.0 as i32 * 5 / 4 + 30 * unit;
        if x + width > right {
            if rows == LEGEND_ROWS as u32 {
                break;
            }
            (x, rows) = (left, rows + 1);
        }
        let y = ((rows * LEGEND_ROW_HEIGHT - LEGEND_ROW_HEIGHT / 2) * scale) as i32;
        let (centre, stroke) = (
            (x + 6 * unit, y),
            [(x, y - unit), (x + 12 * unit, y + unit)],
        );
        match series.mark {
            Mark::Points => area.draw(&Circle::new(centre, 3 * unit, colour.filled()))?,
            Mark::Crosses => {
                area.draw(&Cross::new(centre, 4 * unit, colour.stroke_width(scale)))?
            }
            Mark::Line | Mark::Dashed => area.draw(&Rectangle::new(stroke, colour.filled()))?,
        }
        area.draw_text(name, &style, (x + 17 * unit, y))?;
        x += width;
    }
    Ok(rows * LEGEND_ROW_HEIGHT * scale)
}

fn colour(chart: &Chart, series: &Series) -> RGBColor {
    let place = chart
        .named()
        .iter()
        .position(|first| first.name == series.name);
    match series.mark {
        Mark::Crosses => INK,
        _ => COLOURS[place.unwrap_or(0) % COLOURS.len()],
    }
}

fn cartesian<B: DrawingBackend>(area: &Area<B>, chart: &Chart, scale: u32) -> Drawn<B> {
    let (x, y) = chart.ranges();
    let mut axes = ChartBuilder::on(area)
        .margin(8 * scale)
        .margin_right(20 * scale)
        .x_label_area_size(44 * scale)
        .y_label_area_size(68 * scale)
        .build_cartesian_2d(x.clone(), y.clone())?;
    if chart.log_y && y.end - y.start <= MOST_RULED_DECADES {
        let decades = y.start as i32..y.end as i32;
        let heights = decades
            .flat_map(|decade| (2..10).map(move |n| f64::from(decade) + f64::from(n).log10()));
        let faint = RGBColor(240, 240, 240).stroke_width(scale);
        axes.draw_series(heights.map(|y| PathElement::new([(x.start, y), (x.end, y)], faint)))?;
    }
    let y_tick = |y: &f64| {
        if chart.log_y {
            tick(&10f64.powf(y.round()))
        } else {
            tick(y)
        }
    };
    let y_ticks = if chart.log_y {
        (y.end - y.start) as usize + 1
    } else {
        8
    };
    axes.configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(225, 225, 225).stroke_width(scale))
        .axis_style(INK.stroke_width(scale))
        .label_style((FONT, 14 * scale, &INK))
        .axis_desc_style((FONT, 16 * scale, &INK))
        .set_all_tick_mark_size(5 * scale)
        .x_labels(10)
        .y_labels(y_ticks)
        .x_label_formatter(&tick)
        .y_label_formatter(&y_tick)
        .x_desc(&chart.x_label)
        .y_desc(&chart.y_label)
        .draw()?;
    let in_decades = |(x, value): Point| (x, value.log10().max(y.start));
    series(&mut axes, chart, scale, |p| {
        if chart.log_y { in_decades(p) } else { p }
    })
}

/// A tick's value, without the rounding error of its computation.
fn tick(value: &f64) -> String {
    let rounded: f64 = format!("{value:.7e}").parse().unwrap_or(*value);
    match rounded.abs() {
        ..1e-14 => "0".into(),
        1e-4..1e6 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// Draws the chart's series, each point moved by `place`.
pub(super) fn series<B: DrawingBackend>(
    axes: &mut Axes<B>,
    chart: &Chart,
    scale: u32,
    place: impl Fn(Point) -> Point,
) -> Drawn<B> {
    for series in &chart.series {
        let colour = colour(chart, series);
        let points: Vec<_> = series.points.iter().map(|&point| place(point)).collect();
        let stroke = colour.stroke_width(2 * scale);
        let radius = scale * if points.len() > 60 { 2 } else { 4 };
        let dot = |point| Circle::new(point, radius, colour.filled());
        match series.mark {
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
