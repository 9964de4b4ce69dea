//! The error budget: worst-case bounds on what fixed-point arithmetic adds to a reading.
//!
//! `docs/error-budget.md` derives each term. Benches take their tolerances from here.

use std::f64::consts::{E, FRAC_PI_8, PI, SQRT_2, TAU};

use quadprobe_golden::{Complex64, Method};
use quadprobe_hdl::formats::WEIGHT_BITS;
use quadprobe_hdl::moments::normaliser::MANTISSA_BITS;
use quadprobe_hdl::phase::cordic::{ANGLE_BITS, ARCTANGENTS, GROWING_STEPS, GUARD_BITS, STEPS};
use quadprobe_hdl::spectrometric::dft16::COSINES;
use quadprobe_hdl::spectrometric::formats::{B1, B2, Filtered, SLOTS, State};
use quadprobe_registers::WAVE_SHIFT;

/// The error allowed to each quantity that the solver forms, relative to the largest.
const SOLVER_ERROR: f64 = 2e-6;
/// The most that the normaliser moves a wave, relative to the stronger of the two: each part loses
/// under one unit, of the 2¹⁶ or more that the largest keeps.
pub(crate) const NORMALISER_ERROR: f64 = SQRT_2 / (1 << (MANTISSA_BITS - 2)) as f64;
/// A full-scale power, in counts².
const FULL_POWER: f64 = (1 << 30) as f64;
/// 1 + b2 of both resonators, at the default Q.
const DAMPING: f64 = 0.013;
/// The most modulation depth that the train's other harmonics ring with when the power changes.
const RINGING: f64 = 0.06;
/// A rise of power rings the more, the larger it is, up to a time constant over two frames.
const MOST_RISE: f64 = 5.0;
/// From 0.95 `average` drops its phase half, and near there the engines may not do so together.
const AVERAGE_SINGULAR: f64 = 0.94;

/// The most by which a fixed-point engine's Γ differs from the golden model's on the same samples,
/// for a head with λ/8 spacing and the default Q. Infinite where the method is singular.
///
/// [`magnitude`] and `incident_counts` are |Γ| and |a| as the golden model reads them. The bound
/// then also holds while the resonators settle from rest.
pub(crate) fn gamma_error(method: Method, magnitude: f64, incident_counts: f64) -> f64 {
    let (rho, a) = (magnitude, incident_counts);
    match method {
        Method::Coherent => linear(rho, a, 0.0),
        Method::Power | Method::Correlation => linear(rho, a, rho.max(1.0) * NORMALISER_ERROR),
        Method::Fit => SOLVER_ERROR * (1.0 + rho),
        _ if rho >= 1.0 => f64::INFINITY,
        Method::Spectrometric => spectrometric(rho, a),
        Method::Phase => phase(rho, a),
        Method::Average if rho >= AVERAGE_SINGULAR => f64::INFINITY,
        Method::Average => (spectrometric(rho, a) + phase(rho, a)) / 2.0,
        Method::Analytic => SOLVER_ERROR * (1.0 + phase_sensitivity(rho)),
        // The other methods have no fixed-point form.
        _ => 0.0,
    }
}

/// The factor on [`gamma_error`] for a reading of this `coherence`. `power` takes its angle from
/// the cross product, which is the shorter the less of b follows a.
pub(crate) fn incoherence(method: Method, coherence: f64) -> f64 {
    match method {
        Method::Power => coherence.sqrt().recip(),
        _ => 1.0,
    }
}

/// The |Γ| that decides the error of a `reading` of `load`. For `average` it is the larger half's:
/// the phase method reads the load at once, while the resonators may still read something else.
pub(crate) fn magnitude(method: Method, reading: Complex64, load: Complex64) -> f64 {
    match method {
        Method::Average => load.norm().max((2.0 * reading - load).norm()),
        _ => reading.norm(),
    }
}

/// What adds to [`gamma_error`] while the resonators forget one of `loads` for the other, the power
/// having risen or fallen by the factor `change`. The two engines forget at slightly different rates.
pub(crate) fn step_error(
    method: Method,
    magnitude: f64,
    loads: [Complex64; 2],
    change: f64,
) -> f64 {
    let share = match method {
        Method::Spectrometric => 1.0,
        Method::Average => 0.5,
        _ => return 0.0,
    };
    let [old, new] = loads.map(|gamma| 2.0 * gamma / (1.0 + gamma.norm_sqr()));
    let memory = change.ln();
    let from_rate = (old - new).norm() * (1.0 / E + memory / 4.0) + RINGING * change.min(MOST_RISE);
    let from_tuning = old.norm().max(new.norm()) * (1.0 + memory);
    share * (from_rate * rate_error() + from_tuning * detuning()) * depth_sensitivity(magnitude)
}

/// The error that the normaliser may leave, `normalised`, includes the rounding of the waves.
fn linear(rho: f64, a: f64, normalised: f64) -> f64 {
    // The weights reach ¼, which the host scales to 2¹⁶ or more.
    let weight_step = 0.25 / f64::from(1 << (WEIGHT_BITS - 2));
    let from_weights = 4.0 * weight_step * rho.hypot(1.0);
    let from_waves = weight_step * f64::from(1 << WAVE_SHIFT) / SQRT_2 / a;
    (1.0 + rho) * (from_weights + from_waves.max(normalised) + SOLVER_ERROR)
}

fn spectrometric(rho: f64, a: f64) -> f64 {
    let k0 = SQRT_2 * (PI / 16.0).cos();
    let sum = 1.0 + rho * rho;
    let (c4, r) = (a * a * sum / (2.0 * SQRT_2), 2.0 * rho / sum);
    let rounding = (2.0 / k0 * bin_error(inverse_gain1()) + r * bin_error(DAMPING)) / c4;
    let relative = 2.0 * cosine_error() + detuning() + SOLVER_ERROR;
    (rounding + r * relative + RINGING * rate_error() / 2.0) * depth_sensitivity(rho)
}

/// The change of Γ for a change of 1 in the modulation depth r.
fn depth_sensitivity(rho: f64) -> f64 {
    (1.0 + rho * rho).powi(2) / (2.0 * (1.0 - rho * rho).max(0.0))
}

/// One over the first resonator's gain.
fn inverse_gain1() -> f64 {
    DAMPING * FRAC_PI_8.sin()
}

/// The radians by which the rounding of b1 turns C1 in one time constant.
fn detuning() -> f64 {
    B1::DELTA.to_num::<f64>() / 2.0 / inverse_gain1()
}

/// The relative error of the resonators' time constant, from the rounding of b2.
fn rate_error() -> f64 {
    B2::DELTA.to_num::<f64>() / 2.0 / DAMPING
}

/// The error of C1 or C4 in counts², from the rounding in a resonator and after it.
fn bin_error(inverse_gain: f64) -> f64 {
    // An error of ±1 in every slot has a harmonic of at most √½.
    let in_loop = State::DELTA.to_num::<f64>();
    let after = Filtered::DELTA.to_num::<f64>() * (1.0 / 2.0 + 1.0 / SLOTS as f64);
    (in_loop + after * inverse_gain) / SQRT_2 * FULL_POWER
}

fn phase(rho: f64, a: f64) -> f64 {
    // Opposite probes are at worst a minimum and a maximum of the standing wave.
    let difference_rad = angle_error_rad(a * (1.0 - rho)) + angle_error_rad(a * (1.0 + rho));
    (difference_rad + SOLVER_ERROR) * phase_sensitivity(rho) + SOLVER_ERROR
}

/// The change of Γ for a radian of error in each phase difference.
fn phase_sensitivity(rho: f64) -> f64 {
    (1.0 + rho.powi(4)) / (SQRT_2 * (1.0 - rho * rho))
}

/// The CORDIC's error for a sample of this magnitude.
pub(crate) fn angle_error_rad(magnitude_counts: f64) -> f64 {
    let exact = |step: usize| 0.5_f64.powi(step as i32).atan();
    let stored = |step: usize| TAU * f64::from(ARCTANGENTS[step]) / f64::from(1 << ANGLE_BITS);
    let table: f64 = (0..STEPS).map(|n| (stored(n) - exact(n)).abs()).sum();
    let frozen_x = 3.0 / 8_f64.powi(GROWING_STEPS as i32);
    let truncation_counts = 2.8 / f64::from(1 << GUARD_BITS);
    exact(STEPS - 1) + table + frozen_x + truncation_counts / magnitude_counts
}

/// The error of either part of a bin of the DFT, in its last bits, for samples that sum to
/// `total_magnitude` of them without their signs.
pub(crate) fn dft_error(total_magnitude: f64) -> f64 {
    0.5 + total_magnitude * cosine_error()
}

/// Half of a stored cosine's last bit.
fn cosine_error() -> f64 {
    0.5 / f64::from(COSINES[0].to_bits())
}

#[cfg(test)]
mod tests;
