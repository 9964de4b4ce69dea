//! Lays charts out side by side or one above another, each with its title and legend.

use std::sync::Once;

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::chart::{Chart, Mark};
use super::marks::{Area, Drawn, FONT, colour, text};
use super::{cartesian, smith};

const TITLE_HEIGHT: u32 = 36;
const LEGEND_ROW_HEIGHT: u32 = 20;
const LEGEND_ROWS: usize = 4;

/// The shape of a picture.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    columns: usize,
    /// A chart's width and height.
    cell: (u32, u32),
}

impl Layout {
    pub(super) const TILED: Self = Self {
        columns: 2,
        cell: (620, 500),
    };
    pub(super) const STACKED: Self = Self {
        columns: 1,
        cell: (1240, 340),
    };

    /// Rows and columns.
    fn shape(self, charts: &[Chart]) -> (usize, usize) {
        let columns = charts.len().clamp(1, self.columns);
        (charts.len().div_ceil(columns).max(1), columns)
    }

    pub(super) fn size(self, charts: &[Chart], scale: u32) -> (u32, u32) {
        let ((rows, columns), (width, height)) = (self.shape(charts), self.cell);
        (width * columns as u32 * scale, height * rows as u32 * scale)
    }
}

pub(super) fn draw<B: DrawingBackend>(
    area: Area<B>,
    charts: &[Chart],
    layout: Layout,
    scale: u32,
) -> Drawn<B> {
    static FONT_LOADED: Once = Once::new();
    FONT_LOADED.call_once(|| {
        let font = epaint_default_fonts::UBUNTU_LIGHT;
        let loaded = plotters::style::register_font(FONT, FontStyle::Normal, font);
        assert!(loaded.is_ok(), "the built-in font is valid");
    });
    let colours = smith::colour_scale(charts);
    area.fill(&WHITE)?;
    for (cell, chart) in area.split_evenly(layout.shape(charts)).iter().zip(charts) {
        let (title, rest) = cell.split_vertically(TITLE_HEIGHT * scale);
        let centre = ((layout.cell.0 * scale / 2) as i32, (22 * scale) as i32);
        title.draw_text(&chart.title, &text(19 * scale, HPos::Center), centre)?;
        let (_, body) = rest.split_vertically(legend(&rest, chart, scale)?);
        if chart.smith {
            smith::draw(&body, chart, &colours, scale)?;
        } else {
            cartesian::draw(&body, chart, scale)?;
        }
    }
    area.present()
}

/// Lists the series' names above the axes, where they hide no data. Returns the height it took.
fn legend<B: DrawingBackend>(area: &Area<B>, chart: &Chart, scale: u32) -> Drawn<B, u32> {
    let (unit, style) = (scale as i32, text(15 * scale, HPos::Left));
    let (left, right) = (70 * unit, area.dim_in_pixel().0 as i32 - 10 * unit);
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
            Mark::Band => {
                let corners = [(x, y - 5 * unit), (x + 12 * unit, y + 5 * unit)];
                area.draw(&Rectangle::new(corners, colour.filled()))?
            }
            Mark::Line | Mark::Dashed | Mark::Marker => {
                area.draw(&Rectangle::new(stroke, colour.filled()))?
            }
        }
        area.draw_text(name, &style, (x + 17 * unit, y))?;
        x += width;
    }
    Ok(rows * LEGEND_ROW_HEIGHT * scale)
}
