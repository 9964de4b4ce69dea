//! Lays a sweep over one period of the standing wave, and resamples it evenly.
//!
//! Each output is a least-squares fit to the samples within λ/16 of it, on 1, cos 2βl and sin 2βl.
//! Over so short a stretch that is a parabola, but one that a true standing wave follows exactly.
//! It fills in uneven positions, and keeps one noisy sample from becoming the maximum.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::fit::Point;
use super::least_squares::{Normal, Row, add_scaled, dot};
use super::wavelength::{median_gap, merge};
use crate::error::{Error, Result};

/// Outputs in a half-wavelength: one for each degree of 2βl.
const CELLS: usize = 360;
/// λ/16.
const REACH_CELLS: usize = CELLS / 8;
/// λ/8, and one cell for rounding.
const WIDEST_GAP_CELLS: usize = CELLS / 4 + 1;

#[derive(Clone, Copy, Default)]
struct Cell {
    used: bool,
    normal: Normal,
    re: Row,
    im: Row,
}

/// Values of a quantity with a period of λ/2, at 2βl = 0°, 1° … 359°. `points` ascend in position.
pub(crate) fn fold(points: &[Point], wavelength_mm: f64) -> Result<Vec<Complex64>> {
    check_span(points, wavelength_mm)?;
    let mut cells = vec![Cell::default(); CELLS];
    for &(position_mm, value) in points {
        let turns = (2.0 * position_mm / wavelength_mm).rem_euclid(1.0);
        let (cell, row) = (
            &mut cells[(turns * CELLS as f64) as usize % CELLS],
            row(turns),
        );
        cell.used = true;
        cell.normal.add_scaled(&Normal::of([row].into_iter()), 1.0);
        add_scaled(&mut cell.re, &row, value.re);
        add_scaled(&mut cell.im, &row, value.im);
    }
    let too_coarse = || {
        Error::new(format!(
            "the sweep is too coarse to find the standing wave's extremes: it needs a sample every \
             λ/8 = {:.1} mm; take more positions, or use method fit",
            wavelength_mm / 8.0
        ))
    };
    let gap = widest_gap(&cells);
    if gap > WIDEST_GAP_CELLS {
        return Err(too_coarse());
    }
    // Twice the widest gap either way holds the three positions that a fit needs.
    let reach = (2 * gap + 2).clamp(REACH_CELLS, CELLS / 2);
    let values: Option<_> = (0..CELLS).map(|n| smooth(&cells, n, reach)).collect();
    values.ok_or_else(too_coarse)
}

fn check_span(points: &[Point], wavelength_mm: f64) -> Result<()> {
    let span_mm = points[points.len() - 1].0 - points[0].0;
    let step_mm = median_gap(&merge(points, 0.0));
    if span_mm + step_mm >= 0.49 * wavelength_mm {
        return Ok(());
    }
    Err(Error::new(format!(
        "the sweep is too short to hold the standing wave's maximum and minimum: it spans \
         {span_mm:.1} mm of the λ/2 = {:.1} mm needed; sweep farther, or use method fit",
        wavelength_mm / 2.0
    )))
}

fn row(turns: f64) -> Row {
    let (sin, cos) = (TAU * turns).sin_cos();
    [1.0, cos, sin, 0.0]
}

fn widest_gap(cells: &[Cell]) -> usize {
    let mut used: Vec<_> = (0..CELLS).filter(|&n| cells[n].used).collect();
    used.push(used[0] + CELLS);
    used.windows(2)
        .map(|pair| pair[1] - pair[0])
        .fold(0, usize::max)
}

/// The weights taper to 0, so that the curve has no steps to be mistaken for extremes.
fn smooth(cells: &[Cell], centre: usize, reach: usize) -> Option<Complex64> {
    let mut sum = Cell::default();
    for n in 0..2 * reach {
        let cell = &cells[(centre + CELLS - reach + n) % CELLS];
        if cell.used {
            let distance = (n as f64 + 0.5) / reach as f64 - 1.0;
            let weight = (1.0 - distance * distance).powi(2);
            sum.normal.add_scaled(&cell.normal, weight);
            add_scaled(&mut sum.re, &cell.re, weight);
            add_scaled(&mut sum.im, &cell.im, weight);
        }
    }
    let here = sum.normal.solve(row(centre as f64 / CELLS as f64))?;
    Some(Complex64::new(dot(&here, &sum.re), dot(&here, &sum.im)))
}
