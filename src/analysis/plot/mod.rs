//! Pictures, as SVG or PNG. A picture is a grid of [`Chart`]s.

mod chart;
mod draw;
mod smith;
mod sweep;

use std::path::Path;

use plotters::prelude::{BitMapBackend, IntoDrawingArea, SVGBackend};

pub(crate) use chart::Chart;
pub(crate) use sweep::{caption, standing_wave};

use crate::{Error, Result, files};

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

/// Writes the charts to `path`, unless that is one of `inputs`.
pub(crate) fn save(path: &Path, inputs: &[&Path], charts: &[Chart]) -> Result<()> {
    let bytes = match format(path)? {
        Format::Svg => svg(charts)?.into_bytes(),
        Format::Png => png(charts)?,
    };
    files::write_file(path, inputs, &bytes)
}

/// The charts as one `<svg>` element.
pub(crate) fn svg(charts: &[Chart]) -> Result<String> {
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, draw::size(charts, 1)).into_drawing_area();
    draw::grid(area, charts, 1).map_err(failed)?;
    Ok(text)
}

/// The encoder writes only to a file of its own opening, which would not appear in one piece.
fn png(charts: &[Chart]) -> Result<Vec<u8>> {
    let folder = tempfile::tempdir().map_err(failed)?;
    let path = folder.path().join("plot.png");
    let area = BitMapBackend::new(&path, draw::size(charts, PNG_SCALE)).into_drawing_area();
    draw::grid(area, charts, PNG_SCALE).map_err(failed)?;
    std::fs::read(path).map_err(failed)
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::input(format_args!("cannot draw the plot: {cause}"))
}
