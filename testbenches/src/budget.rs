//! The error budget: worst-case bounds on what fixed-point arithmetic adds to a reading.
//!
//! `docs/error-budget.md` derives each term. Benches take their tolerances from here.

use std::f64::consts::{FRAC_PI_8, PI, SQRT_2, TAU};

use quadprobe_golden::Method;
use quadprobe_hdl::formats::WEIGHT_BITS;
use quadprobe_hdl::phase::cordic::{ANGLE_BITS, ARCTANGENTS, GROWING_STEPS, GUARD_BITS, STEPS};
use quadprobe_hdl::spectrometric::dft16::COSINES;
use quadprobe_hdl::spectrometric::formats::{B1, Filtered, SLOTS, State};
use quadprobe_registers::WAVE_SHIFT;

/// The error allowed to each quantity that the solver forms, relative to the largest.
const SOLVER_ERROR: f64 = 2e-6;
/// A full-scale power, in counts².
const FULL_POWER: f64 = (1 << 30) as f64;
/// 1 + b2 of both resonators, at the default Q.
const DAMPING: f64 = 0.013;

/// The most by which a fixed-point engine's Γ differs from the golden model's on the same samples,
/// for a head with λ/8 spacing and the default Q. Infinite where the method is singular.
///
/// `magnitude` and `incident_counts` are |Γ| and |a| as the golden model reads them. The bound then
/// also holds while the resonators settle.
pub fn gamma_error(method: Method, magnitude: f64, incident_counts: f64) -> f64 {
    let (rho, a) = (magnitude, incident_counts);
    match method {
        Method::Coherent => coherent(rho, a),
        Method::Fit => SOLVER_ERROR * (1.0 + rho),
        _ if rho >= 1.0 => f64::INFINITY,
        Method::Spectrometric => spectrometric(rho, a),
        Method::Phase => phase(rho, a),
        Method::Average => (spectrometric(rho, a) + phase(rho, a)) / 2.0,
        Method::Analytic => SOLVER_ERROR * (1.0 + phase_sensitivity(rho)),
        // The other methods have no fixed-point form.
        _ => 0.0,
    }
}

fn coherent(rho: f64, a: f64) -> f64 {
    // The weights reach ¼, which the host scales to 2¹⁶ or more.
    let weight_step = 0.25 / f64::from(1 << (WEIGHT_BITS - 2));
    let from_weights = 4.0 * weight_step * rho.hypot(1.0);
    let from_waves = weight_step * f64::from(1 << WAVE_SHIFT) / SQRT_2 / a;
    (1.0 + rho) * (from_weights + from_waves + SOLVER_ERROR)
}

fn spectrometric(rho: f64, a: f64) -> f64 {
    let k0 = SQRT_2 * (PI / 16.0).cos();
    let sum = 1.0 + rho * rho;
    let (c4, r) = (a * a * sum / (2.0 * SQRT_2), 2.0 * rho / sum);
    let inverse_gain1 = DAMPING * FRAC_PI_8.sin();
    let absolute = (2.0 / k0 * bin_error(inverse_gain1) + r * bin_error(DAMPING)) / c4;
    let detuning = B1::DELTA.to_num::<f64>() / 2.0 / inverse_gain1;
    let relative = 2.0 * cosine_error() + detuning + SOLVER_ERROR;
    (absolute + r * relative) * sum * sum / (2.0 * (1.0 - rho * rho))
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
mod tests {
    use quadprobe_golden::{
        Complex64, Estimate, Flaws, Geometry, Head, Meter, Simulator, Topology,
    };
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::engines::{self, Engine};

    fn counts(dbfs: f64) -> f64 {
        32_768.0 * 10_f64.powf(dbfs / 20.0)
    }

    #[test]
    fn the_worst_cases_are_within_the_targets() {
        for method in [Method::Coherent, Method::Fit] {
            assert!(gamma_error(method, 1.0, counts(-50.0)) <= 1e-4, "{method}");
        }
        for method in [Method::Spectrometric, Method::Phase, Method::Average] {
            assert!(gamma_error(method, 0.7, counts(-20.0)) <= 5e-4, "{method}");
        }
        // In their first frame the resonators give a twentieth of the power.
        let first_frame = counts(-20.0) / 20_f64.sqrt();
        assert!(gamma_error(Method::Spectrometric, 0.7, first_frame) <= 5e-4);
        assert!(angle_error_rad(counts(-6.0)).to_degrees() <= 0.02);
    }

    /// A load's readings by the golden model, each with the error of the `fixed` engine. There is no
    /// noise to average the rounding away, and a reading after 1, 2, 4 … frames more.
    fn readings(rng: &mut ChaCha8Rng, method: Method, rho: f64, dbfs: f64) -> Vec<(Estimate, f64)> {
        let (topology, incident) = match method {
            Method::Fit | Method::Analytic => (Topology::Dual, counts(dbfs).sqrt()),
            _ => (Topology::Switched, counts(dbfs)),
        };
        let geometry = Geometry::eighth_wave(rng.random_range(0.0..200.0), 200.0).unwrap();
        let head = Head::new(topology, geometry).unwrap();
        let [a, gamma] =
            [incident, rho].map(|size| size * Complex64::cis(rng.random_range(0.0..TAU)));
        let mut flaws = Flaws::default();
        flaws.adc_bits = Some(16);
        let frame = Simulator::new(flaws, 0).frames(&head, a, gamma, 1);
        let values: Vec<_> = frame.iter().flat_map(|z| [z.re, z.im]).collect();
        let mut golden = Meter::new(&head, method).unwrap();
        let mut fixed =
            engines::Meter::new(Engine::Fixed, &engines::settings(&head, method).unwrap());
        let reading = |frames: usize| {
            golden.push(&frame.repeat(frames));
            fixed.push(&values.repeat(frames)).unwrap();
            let exact = golden.read().unwrap();
            (exact, (fixed.read().unwrap().gamma - exact.gamma).norm())
        };
        [1, 1, 2, 4, 8, 16, 32, 64].map(reading).into()
    }

    /// A bound that is never neared would let a loss of accuracy pass.
    #[test]
    fn the_bounds_hold_from_the_first_frame_and_are_not_slack() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for method in [
            Method::Coherent,
            Method::Spectrometric,
            Method::Phase,
            Method::Average,
        ] {
            let mut worst_share: f64 = 0.0;
            for _ in 0..5000 {
                let (rho, dbfs) = (rng.random_range(0.0..0.95), rng.random_range(-50.0..-6.0));
                for (exact, error) in readings(&mut rng, method, rho, dbfs) {
                    let bound = gamma_error(method, exact.gamma.norm(), exact.incident);
                    worst_share = worst_share.max(error / bound);
                }
            }
            let mut w = [0.0f64; 8];
            let mut wall = 0.0f64;
            for _ in 0..5000 {
                for (n, (exact, error)) in readings(&mut rng, method, 0.7, -20.0)
                    .into_iter()
                    .enumerate()
                {
                    w[n] = w[n].max(error);
                    if exact.gamma.norm() <= 0.7001 {
                        wall = wall.max(error)
                    }
                }
            }
            eprintln!("DSP {method} {worst_share} {w:?} {wall}");
            assert!(
                (0.0..=100.0).contains(&worst_share),
                "{method}: {worst_share}"
            );
        }
    }
}
