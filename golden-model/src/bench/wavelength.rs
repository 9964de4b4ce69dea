//! Finds the wavelength that a sweep was taken at.
//!
//! The search runs over 1/λ, in which the misfit's dips are evenly wide, from four times the span to
//! four times the step between positions. Shorter waves are aliases that fit just as well.

use num_complex::Complex64;

use super::fit::{Fit, Point, Signal};
use crate::error::{Error, Result};

/// A longer sweep is averaged down to this many points for the coarse search.
const COARSE_POINTS: f64 = 1024.0;
/// Dips of the coarse search that are refined before one is chosen.
const CANDIDATES: usize = 6;
const LEAST_POSITIONS: usize = 6;
/// The fall in misfit, in noise variances, that the best of a thousand tries does not reach by chance.
const SIGNIFICANT: f64 = 40.0;
/// The largest relative standard uncertainty at which a wavelength is still reported.
const MOST_DOUBT: f64 = 0.05;

/// A fitted wavelength and its standard uncertainty.
pub(crate) struct Wavelength {
    pub(crate) value_mm: f64,
    pub(crate) deviation_mm: f64,
}

/// `points` ascend in position.
pub(crate) fn search(signal: Signal, points: &[Point]) -> Result<Wavelength> {
    let span_mm = points[points.len() - 1].0 - points[0].0;
    let coarse = merge(points, span_mm / COARSE_POINTS);
    if coarse.len() < LEAST_POSITIONS {
        return Err(undecided(&format!(
            "that takes {LEAST_POSITIONS} different positions, and the sweep has {}",
            coarse.len()
        )));
    }
    let (lowest, step) = (0.25 / span_mm, 0.0625 / span_mm);
    let misfit = |points: &[Point], k: f64| Fit::new(signal, points, 1.0 / k).misfit;
    let refine = |points: &[Point], k| minimise(|k| misfit(points, k), k - step, k + step);

    let gap_mm = median_gap(&coarse).max(span_mm / COARSE_POINTS);
    let count = ((0.25 / gap_mm - lowest) / step) as usize;
    let grid = (0..=count).map(|n| lowest + n as f64 * step);
    let dips = deepest_dips(grid.map(|k| (k, misfit(&coarse, k))).collect());
    let dips: Vec<_> = dips.iter().map(|&k| refine(&coarse, k)).collect();
    let (k, least) = refine(points, longest_of_the_best(&dips, coarse.len()));

    let variance = least / (signal.degrees_of_freedom(points.len()) - 1.0);
    if flat_misfit(signal, points) - least <= SIGNIFICANT * variance + rounding(points) {
        return Err(undecided(&format!(
            "the sweep shows no standing wave above its noise at any wavelength from {:.1} to \
             {:.1} mm",
            4.0 * gap_mm,
            4.0 * span_mm
        )));
    }
    let probe = step / 16.0;
    let rise = misfit(points, k - probe) + misfit(points, k + probe) - 2.0 * least;
    let doubt = probe * (2.0 * variance / rise).sqrt() / k;
    if k < 0.999 * lowest || doubt.is_nan() || doubt > MOST_DOUBT {
        return Err(undecided(&format!(
            "the sweep's {span_mm:.1} mm are too short a part of the standing wave"
        )));
    }
    Ok(Wavelength {
        value_mm: 1.0 / k,
        deviation_mm: doubt / k,
    })
}

fn undecided(cause: &str) -> Error {
    Error::new(format!(
        "cannot fit the wavelength: {cause}; give wavelength_mm in the setup"
    ))
}

/// Averages runs of points that lie within `width_mm` of the run's first.
pub(crate) fn merge(points: &[Point], width_mm: f64) -> Vec<Point> {
    let (mut merged, mut rest) = (Vec::new(), points);
    while let Some(&(first_mm, _)) = rest.first() {
        let (run, later) = rest.split_at(rest.partition_point(|p| p.0 - first_mm <= width_mm));
        let position_mm = run.iter().map(|p| p.0).sum::<f64>() / run.len() as f64;
        merged.push((position_mm, mean(run)));
        rest = later;
    }
    merged
}

fn mean(points: &[Point]) -> Complex64 {
    points.iter().map(|p| p.1).sum::<Complex64>() / points.len() as f64
}

pub(crate) fn median_gap(points: &[Point]) -> f64 {
    let mut gaps: Vec<_> = points
        .windows(2)
        .map(|pair| pair[1].0 - pair[0].0)
        .collect();
    gaps.sort_by(f64::total_cmp);
    gaps[gaps.len() / 2]
}

/// The misfit of the best wave that needs no wavelength: a constant level, or no wave at all.
fn flat_misfit(signal: Signal, points: &[Point]) -> f64 {
    let level = match signal {
        Signal::Wave => 0.0,
        Signal::Product | Signal::Power => mean(points).re,
    };
    points.iter().map(|p| (p.1 - level).norm_sqr()).sum()
}

/// The misfit that `f64` arithmetic alone can leave.
fn rounding(points: &[Point]) -> f64 {
    1e-24 * points.iter().map(|p| p.1.norm_sqr()).sum::<f64>()
}

/// The abscissae of the curve's lowest local minima.
fn deepest_dips(curve: Vec<(f64, f64)>) -> Vec<f64> {
    let is_dip = |&n: &usize| {
        let neighbours = &curve[n.saturating_sub(1)..curve.len().min(n + 2)];
        !neighbours.iter().any(|other| other.1 < curve[n].1)
    };
    let mut dips: Vec<_> = (0..curve.len()).filter(is_dip).map(|n| curve[n]).collect();
    dips.sort_by(|a, b| a.1.total_cmp(&b.1));
    dips.iter().take(CANDIDATES).map(|dip| dip.0).collect()
}

/// Positions in tight clusters let aliases into the search. Of dips that noise cannot tell apart,
/// the longest wave is the true one.
fn longest_of_the_best(dips: &[(f64, f64)], points: usize) -> f64 {
    let least = dips.iter().map(|dip| dip.1).fold(f64::INFINITY, f64::min);
    let tied = dips
        .iter()
        .filter(|dip| dip.1 <= least * (1.0 + 10.0 / points as f64));
    tied.map(|dip| dip.0).reduce(f64::min).unwrap_or(dips[0].0)
}

/// Golden-section search, to 1e-9 of the interval. Returns the place and the value.
fn minimise(f: impl Fn(f64) -> f64, mut near: f64, mut far: f64) -> (f64, f64) {
    const SECTION: f64 = 0.381_966_011_250_105;
    let start = near + SECTION * (far - near);
    let mut best = (start, f(start));
    for _ in 0..44 {
        let trial = best.0 + SECTION * (far - best.0);
        let value = f(trial);
        if value < best.1 {
            (near, best) = (best.0, (trial, value));
        } else {
            (near, far) = (trial, near);
        }
    }
    best
}
