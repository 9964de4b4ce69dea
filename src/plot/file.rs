//! Writes a picture as SVG or PNG.

use std::path::Path;

use plotters::prelude::{BitMapBackend, IntoDrawingArea, SVGBackend};

use super::chart::Chart;
use super::grid::{self, Layout};
use crate::error::{Error, Result};
use crate::files;

/// Pixels of a PNG for each unit of the layout. Lines are not antialiased, so it is drawn large.
const PNG_SCALE: u32 = 2;

enum Format {
    Svg,
    Png,
}

/// Refuses a file name that says no known format, so that this can be done before long work.
pub(crate) fn check_path(path: &Path) -> Result<()> {
    format(path).map(drop)
}

fn format(path: &Path) -> Result<Format> {
    match path.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("svg") => Ok(Format::Svg),
        Some(extension) if extension.eq_ignore_ascii_case("png") => Ok(Format::Png),
        _ => Err(Error::file(
            path.display(),
            "a plot's name must end in .svg or .png",
        )),
    }
}

/// Writes the charts to `path`, two abreast, unless that is one of `inputs`.
pub(crate) fn save(path: &Path, inputs: &[&Path], charts: &[Chart]) -> Result<()> {
    write(path, inputs, charts, Layout::TILED)
}

/// The same in one wide column, for charts that share an axis of time.
pub(crate) fn save_stacked(path: &Path, inputs: &[&Path], charts: &[Chart]) -> Result<()> {
    write(path, inputs, charts, Layout::STACKED)
}

/// The charts as one `<svg>` element.
pub(crate) fn svg(charts: &[Chart]) -> Result<String> {
    vectors(charts, Layout::TILED)
}

fn write(path: &Path, inputs: &[&Path], charts: &[Chart], layout: Layout) -> Result<()> {
    let bytes = match format(path)? {
        Format::Svg => vectors(charts, layout)?.into_bytes(),
        Format::Png => bitmap(charts, layout)?,
    };
    files::write_file(path, inputs, &bytes)
}

fn vectors(charts: &[Chart], layout: Layout) -> Result<String> {
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, layout.size(charts, 1)).into_drawing_area();
    grid::draw(area, charts, layout, 1).map_err(failed)?;
    Ok(text)
}

fn bitmap(charts: &[Chart], layout: Layout) -> Result<Vec<u8>> {
    let (width, height) = layout.size(charts, PNG_SCALE);
    let mut pixels = vec![0; 3 * width as usize * height as usize];
    let area = BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area();
    grid::draw(area, charts, layout, PNG_SCALE).map_err(failed)?;

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_adaptive_filter(png::AdaptiveFilterType::Adaptive);
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(&pixels).map_err(failed)?;
    writer.finish().map_err(failed)?;
    Ok(bytes)
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::input(format_args!("cannot draw the plot: {cause}"))
}
