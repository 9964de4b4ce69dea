//! The amplitude and phase methods, which read Γ off the extremes and zeros of a sweep.
//!
//! Every slice here is one period of the standing wave, at even steps of 2βl from 0.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::estimate::Estimate;
use crate::flags::Flags;
use crate::solve::{DEPTH_SINGULAR, NEAR_SINGULAR};

/// An extreme of a curve: where, as 2βl, and its value.
#[derive(Clone, Copy)]
pub(crate) struct Extreme {
    pub(crate) angle: f64,
    pub(crate) value: f64,
}

/// One probe, from |z|²: ρ = (|z|max − |z|min)/(|z|max + |z|min) and φ = 2β·l_min − π.
pub(crate) fn probe_amplitude(powers: &[f64]) -> Estimate {
    let (high, low) = amplitude_range(powers);
    let gamma = Complex64::from_polar((high - low) / (high + low), minimum(powers).angle - PI);
    Estimate::new(gamma, (high + low) / 2.0, depth_flags(gamma, high, low))
}

/// One probe, from z·e^{−jβl}: ρ = sin Δψmax, and φ = 2βl − π where Δψ rises through 0.
pub(crate) fn probe_phase(envelope: &[Complex64], incident: f64) -> Estimate {
    let mut phase = envelope[0].arg();
    let mut deviations = vec![phase];
    deviations.extend(envelope.windows(2).map(|pair| {
        phase += (pair[1] * pair[0].conj()).arg();
        phase
    }));
    let mean = deviations.iter().sum::<f64>() / deviations.len() as f64;
    deviations.iter_mut().for_each(|psi| *psi -= mean);
    let swing = swing(&deviations).min(PI / 2.0);
    phase_estimate(swing.sin(), rising_zero(&deviations) - PI, incident)
}

/// Two probes: ρ² = (|p|max − |p|min)/(|p|max + |p|min), and φ = 2βl at the minimum where Q rises.
pub(crate) fn pair_amplitude(products: &[Complex64]) -> Estimate {
    let squares: Vec<_> = products.iter().map(Complex64::norm_sqr).collect();
    let (high, low) = amplitude_range(&squares);
    let at = minimum(&squares).angle;
    let q = |angle: f64| {
        let index = angle.rem_euclid(TAU) / TAU * products.len() as f64;
        products[index as usize % products.len()].im
    };
    let rises = q(at + PI / 2.0) > q(at - PI / 2.0);
    let rho = ((high - low) / (high + low)).sqrt();
    let gamma = Complex64::from_polar(rho, if rises { at } else { at + PI });
    Estimate::new(
        gamma,
        ((high + low) / 2.0).sqrt(),
        depth_flags(gamma, high, low),
    )
}

/// Two probes: ρ = tan(Δθmax/2), and φ = 2βl where Δθ = arg p rises through 0.
pub(crate) fn pair_phase(products: &[Complex64], incident: f64) -> Estimate {
    let angles: Vec<_> = products.iter().map(|p| p.arg()).collect();
    let swing = swing(&angles).min(PI / 2.0);
    phase_estimate((swing / 2.0).tan(), rising_zero(&angles), incident)
}

fn phase_estimate(rho: f64, angle: f64, incident: f64) -> Estimate {
    let flags = Flags::SINGULAR.when(rho >= NEAR_SINGULAR);
    Estimate::new(Complex64::from_polar(rho, angle), incident, flags)
}

fn depth_flags(gamma: Complex64, high: f64, low: f64) -> Flags {
    Flags::SINGULAR.when(gamma.norm() >= DEPTH_SINGULAR)
        | Flags::FULL_REFLECTION.when(low == 0.0 && high > 0.0)
}

/// The largest and smallest magnitude, from squares that noise may have pushed below 0.
fn amplitude_range(squares: &[f64]) -> (f64, f64) {
    let magnitude = |extreme: Extreme| extreme.value.max(0.0).sqrt();
    (magnitude(maximum(squares)), magnitude(minimum(squares)))
}

/// The mean size of the maximum and the minimum.
fn swing(curve: &[f64]) -> f64 {
    (maximum(curve).value - minimum(curve).value) / 2.0
}

pub(crate) fn maximum(curve: &[f64]) -> Extreme {
    let highest = (0..curve.len()).max_by(|&m, &n| curve[m].total_cmp(&curve[n]));
    vertex(curve, highest.unwrap_or(0))
}

pub(crate) fn minimum(curve: &[f64]) -> Extreme {
    let lowest = (0..curve.len()).min_by(|&m, &n| curve[m].total_cmp(&curve[n]));
    vertex(curve, lowest.unwrap_or(0))
}

/// The vertex of the parabola through sample `n` and its neighbours.
fn vertex(curve: &[f64], n: usize) -> Extreme {
    let len = curve.len();
    let (before, here, after) = (curve[(n + len - 1) % len], curve[n], curve[(n + 1) % len]);
    let (slope, curvature) = ((after - before) / 2.0, after - 2.0 * here + before);
    let offset = if curvature == 0.0 {
        0.0
    } else {
        -slope / curvature
    };
    Extreme {
        angle: TAU * (n as f64 + offset) / len as f64,
        value: here + slope * offset / 2.0,
    }
}

/// The 2βl of the steepest rise through 0, by linear interpolation; 0 if there is none.
pub(crate) fn rising_zero(curve: &[f64]) -> f64 {
    let len = curve.len();
    let steps = (0..len).map(|n| (n, curve[n], curve[(n + 1) % len] - curve[n]));
    let rises = steps.filter(|&(_, from, rise)| from <= 0.0 && from + rise > 0.0);
    let steepest = rises.max_by(|a, b| a.2.total_cmp(&b.2));
    steepest.map_or(0.0, |(n, from, rise)| {
        TAU * (n as f64 - from / rise) / len as f64
    })
}
