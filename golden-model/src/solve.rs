//! The closed forms that run once a reading.

use std::f64::consts::{PI, SQRT_2};

use num_complex::Complex64;

use crate::estimate::Estimate;
use crate::flags::Flags;

/// From this |Γ|, noise in a phase difference near ±π/2 can turn the angle by 180°. It also serves
/// the resonators, whose short memory lets half a count of noise make a weak short read 0.96.
pub(crate) const NEAR_SINGULAR: f64 = 0.95;
/// From this |Γ|, ρ(r) is so steep that an error of 5e-5 in r moves ρ by 0.005 or more.
pub(crate) const DEPTH_SINGULAR: f64 = 0.99;
/// Beyond this |Γ|, swapped waves are likelier than a short on an uncalibrated head.
pub(crate) const REVERSED: f64 = 1.25;

/// Γ = b/a.
pub(crate) fn waves([a, b]: [Complex64; 2]) -> Estimate {
    Estimate::new(b / a, a.norm(), Flags::NONE)
}

/// Solves a standing wave of power, U = `mean` + Re(`ripple`·e^{−j2βl}). Its modulation depth is
/// r = 2ρ/(1 + ρ²); a depth above 1 reads as a full reflection.
pub(crate) fn standing_wave(mean: f64, ripple: Complex64, singular_from: f64) -> Estimate {
    if mean <= 0.0 {
        return Estimate::new(Complex64::ZERO, 0.0, Flags::WEAK_SIGNAL);
    }
    let depth = (ripple.norm() / mean).min(1.0);
    let rho = depth / (1.0 + (1.0 - depth * depth).sqrt());
    Estimate::new(
        Complex64::from_polar(rho, ripple.arg()),
        (mean / (1.0 + rho * rho)).sqrt(),
        Flags::SINGULAR.when(rho >= singular_from) | Flags::FULL_REFLECTION.when(depth >= 1.0),
    )
}

/// K0, by which the pulse train's shape favours harmonic 1 over harmonic 4.
pub(crate) fn harmonic_ratio() -> f64 {
    SQRT_2 * (PI / 16.0).cos()
}

/// Solves harmonics 1 and 4 of the pulse train: r = 2|C1|/(K0·|C4|), φ = 2βl₀ − π/16 − arg C1.
pub(crate) fn spectrometric([c1, c4]: [Complex64; 2], rot: Complex64) -> Estimate {
    let mean = 2.0 * SQRT_2 * c4.norm();
    let ripple = 4.0 * SQRT_2 / harmonic_ratio() * c1.conj() * Complex64::cis(-PI / 16.0) * rot;
    standing_wave(mean, ripple, NEAR_SINGULAR)
}

/// −j·z(l + λ/4)·conj z(l) = P·(1 − ρ² + j·2ρ·sin(2βl − φ)): what a detector makes of two probes.
#[inline]
pub(crate) fn pair_product(near: Complex64, far: Complex64) -> Complex64 {
    let product = far * near.conj();
    // Adding 0 turns −0 into +0, so that no signal has an angle of 0 and not of π.
    Complex64::new(product.im + 0.0, 0.0 - product.re)
}

/// The products of probes (0, 2) and (1, 3).
#[inline]
pub(crate) fn pair_products(frame: &[Complex64; 4]) -> [Complex64; 2] {
    [
        pair_product(frame[0], frame[2]),
        pair_product(frame[1], frame[3]),
    ]
}

/// Solves the angles of the two pair products. `mean_power` is the mean of |z|², P·(1 + ρ²).
pub(crate) fn phase(angles: [f64; 2], mean_power: f64, rot: Complex64) -> Estimate {
    let [t1, t2] = angles.map(f64::tan);
    let gamma = Complex64::new(t2, -t1) / (1.0 + (1.0 + t1 * t1 + t2 * t2).sqrt()) * rot;
    // An angle beyond ±π/2 means 1 − ρ² < 0, which the tangent folds back inside the unit circle.
    let folded = angles.iter().any(|angle| angle.cos() <= 0.0);
    Estimate::new(
        gamma,
        (mean_power / (1.0 + gamma.norm_sqr())).sqrt(),
        Flags::SINGULAR.when(folded || gamma.norm() >= NEAR_SINGULAR),
    )
}

/// The mean of two estimates. Near a full reflection the phase-based one may point the wrong way,
/// so the amplitude-based one stands alone, flagged.
pub(crate) fn average(by_amplitude: Estimate, by_phase: Estimate) -> Estimate {
    if by_phase.flags.contains(Flags::SINGULAR) || by_amplitude.gamma.norm() >= NEAR_SINGULAR {
        return by_amplitude.flagged(Flags::SINGULAR);
    }
    Estimate::new(
        (by_amplitude.gamma + by_phase.gamma) / 2.0,
        by_amplitude.incident,
        by_amplitude.flags | by_phase.flags,
    )
}

/// Solves P·(1 − ρ²) = `level` and 2P·Γ = `swing`, which holds at every ρ.
pub(crate) fn pair_fit(level: f64, swing: Complex64) -> Estimate {
    let power = (level + level.hypot(swing.norm())) / 2.0;
    let flags = Flags::FULL_REFLECTION.when(level <= 0.0 && power > 0.0);
    Estimate::new(swing / (2.0 * power), power.sqrt(), flags)
}

/// Least squares over the two detectors.
pub(crate) fn dual_fit([d1, d2]: [Complex64; 2], rot: Complex64) -> Estimate {
    pair_fit((d1.re + d2.re) / 2.0, Complex64::new(d2.im, -d1.im) * rot)
}

/// The ratios Q/I of the detectors are the tangents of the phase method.
pub(crate) fn dual_analytic(detectors: [Complex64; 2], rot: Complex64) -> Estimate {
    let fit = dual_fit(detectors, rot);
    let estimate = phase(detectors.map(Complex64::arg), 0.0, rot);
    let singular = Flags::SINGULAR.when(fit.gamma.norm() >= NEAR_SINGULAR);
    Estimate::new(estimate.gamma, fit.incident, estimate.flags | singular)
}
