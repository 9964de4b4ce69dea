//! Frequencies or positions, as the command line gives them.

use crate::error::{Error, Result};

const MAX_POINTS: usize = 100_000;

/// Reads `START:STOP:POINTS` or a list with commas, given to `option`.
pub(crate) fn parse(option: &str, text: &str) -> Result<Vec<f64>> {
    let number = |text: &str| {
        text.trim()
            .parse::<f64>()
            .ok()
            .filter(|value| value.abs() < 1e15)
    };
    let grid = match text.split(':').collect::<Vec<_>>()[..] {
        [list] => list.split(',').map(number).collect(),
        [start, stop, points] => {
            let points = points
                .trim()
                .parse()
                .ok()
                .filter(|n| (2..=MAX_POINTS).contains(n));
            let ends = number(start).zip(number(stop));
            ends.zip(points)
                .map(|((start, stop), points)| evenly(start, stop, points))
        }
        _ => None,
    };
    grid.ok_or_else(|| {
        Error::input(format_args!(
            "{option} {text}: write numbers with commas between them, or START:STOP:POINTS with \
             2 to {MAX_POINTS} points"
        ))
    })
}

pub(super) fn evenly(start: f64, stop: f64, points: usize) -> Vec<f64> {
    let point = |n| start + (stop - start) * n as f64 / (points - 1) as f64;
    (0..points).map(point).collect()
}
