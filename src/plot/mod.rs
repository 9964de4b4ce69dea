//! Pictures, as SVG or PNG. A picture is a grid of [`Chart`]s.

mod cartesian;
mod chart;
mod file;
mod grid;
mod marks;
mod smith;
mod sweep;
mod trace;

pub(crate) use chart::Chart;
pub(crate) use file::{check_path, save, save_stacked, svg};
pub(crate) use sweep::{caption, standing_wave};
pub(crate) use trace::Trace;
