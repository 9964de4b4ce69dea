//! Draws a chart with an x and a y axis.

use plotters::prelude::*;

use super::chart::Chart;
use super::marks::{Area, Drawn, FONT, INK, series};
use super::trace::Point;

/// A logarithmic axis of more decades than this has no lines between them.
const MOST_RULED_DECADES: f64 = 4.0;

pub(super) fn draw<B: DrawingBackend>(area: &Area<B>, chart: &Chart, scale: u32) -> Drawn<B> {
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
