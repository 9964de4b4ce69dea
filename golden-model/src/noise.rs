//! How much of the samples' noise reaches Γ.

use num_complex::Complex64;

use crate::estimate::Estimate;
use crate::flags::Flags;
use crate::head::Head;
use crate::method::Method;
use crate::resonator::Resonator;
use crate::solve;
use crate::spectrometer::steady_harmonics;

/// The least RMS of |Γ̂ − Γ| that any unbiased method can reach with four probes λ/8 apart:
/// (σ/|a|)·√((1 + ρ²)/2N), with noise σ on each of I and Q.
pub fn cramer_rao_bound(rho: f64, incident: f64, noise: f64, frames: u64) -> f64 {
    noise / incident * ((1.0 + rho * rho) / (2.0 * frames as f64)).sqrt()
}

/// The RMS of |Γ̂ − Γ|, with its bias, that `method` gives over `frames`, with `noise` counts on each of I and Q.
/// The resonators of the spectrometric method forget all but their last 2Q/π frames.
pub fn noise_error(
    head: &Head,
    method: Method,
    gamma: Complex64,
    incident: f64,
    noise: f64,
    frames: u64,
) -> f64 {
    let frame = head.response().frame([incident.into(), incident * gamma]);
    let frames = frames as f64;
    if head.topology().spec().multiplies() {
        let solve = |detectors| dual_solver(method)(detectors, head.rot());
        return propagate(solve::pair_products(&frame), noise / frames.sqrt(), solve);
    }
    if method.is_linear() {
        let scatter = noise / incident * (2.0 * energy(&head.error_row(gamma)) / frames).sqrt();
        return scatter.hypot(moments_bias(head, method, gamma, noise / incident).norm());
    }
    incoherent_error(head, method, frame, noise, [frames; 2])
}

/// What noise of `share` times the incident wave adds to Γ through the moments, however many frames
/// they sum. A mean has no such bias.
pub fn moments_bias(head: &Head, method: Method, gamma: Complex64, share: f64) -> Complex64 {
    let [a, b] = head.pseudo_inverse();
    let power = 2.0 * share * share;
    let shared: Complex64 = b.iter().zip(a).map(|(b, a)| b * a.conj()).sum();
    let (forward, cross) = (1.0 + power * energy(&a), gamma + power * shared);
    let reflected = gamma.norm_sqr() + power * energy(&b);
    match method {
        Method::Correlation => cross / forward - gamma,
        Method::Power => Complex64::from_polar((reflected / forward).sqrt(), cross.arg()) - gamma,
        _ => Complex64::ZERO,
    }
}

pub(crate) fn dual_solver(method: Method) -> fn([Complex64; 2], Complex64) -> Estimate {
    match method {
        Method::Analytic => solve::dual_analytic,
        _ => solve::dual_fit,
    }
}

/// The error of a method that ignores the source's phase, with its bias. The resonators have seen
/// `filtered` frames, and the window has `averaged`.
pub(crate) fn incoherent_error(
    head: &Head,
    method: Method,
    frame: [Complex64; 4],
    noise: f64,
    [filtered, averaged]: [f64; 2],
) -> f64 {
    let by_amplitude = || spectrometric_error(head, frame, noise, filtered);
    let by_phase = || phase_error(frame, noise, averaged);
    let singular = || steady(method, frame).flags.contains(Flags::SINGULAR);
    match method {
        Method::Phase => by_phase(),
        // Noise in the amplitudes is independent of noise in the phases.
        Method::Average if !singular() => by_amplitude().hypot(by_phase()) / 2.0,
        _ => by_amplitude(),
    }
}

/// What a method that ignores the source's phase reads for a frame that repeats, before `rot`.
pub(crate) fn steady(method: Method, frame: [Complex64; 4]) -> Estimate {
    match method {
        Method::Phase => by_angle(frame),
        Method::Average => solve::average(by_power(frame, 0.0), by_angle(frame)),
        _ => by_power(frame, 0.0),
    }
}

fn spectrometric_error(head: &Head, frame: [Complex64; 4], noise: f64, frames: f64) -> f64 {
    let resonators = Resonator::pair(head.quality()).into_iter().flatten();
    let frames = resonators.fold(frames, |least, r| least.min(r.equivalent_frames()));
    let scatter = propagate(frame, noise / frames.sqrt(), |frame| by_power(frame, 0.0));
    // Squaring adds the noise's power to every probe, which makes the standing wave shallower.
    let bias = by_power(frame, 2.0 * noise * noise).gamma - by_power(frame, 0.0).gamma;
    scatter.hypot(bias.norm())
}

fn phase_error(frame: [Complex64; 4], noise: f64, frames: f64) -> f64 {
    let scatter = propagate(frame, noise / frames.sqrt(), by_angle);
    // Once noise rivals the signal, differences wrap and their mean shrinks toward 0. The square of
    // the noise's share of the power follows that shrinkage closely enough to warn of it.
    let noise_power = 8.0 * noise * noise;
    let share = noise_power / (noise_power + energy(&frame));
    scatter.hypot(by_angle(frame).gamma.norm() * share * share)
}

fn by_power(frame: [Complex64; 4], added_power: f64) -> Estimate {
    let powers = frame.map(|z| z.norm_sqr() + added_power);
    solve::spectrometric(steady_harmonics(powers), Complex64::ONE)
}

fn by_angle(frame: [Complex64; 4]) -> Estimate {
    let angles = solve::pair_products(&frame).map(Complex64::arg);
    solve::phase(angles, 0.0, Complex64::ONE)
}

/// Moves each I and Q by ±`deviation` and adds the changes in Γ in quadrature. A step of the
/// noise's own size stays finite at a singular point, where a derivative would not.
pub(crate) fn propagate<const N: usize>(
    samples: [Complex64; N],
    deviation: f64,
    solve: impl Fn([Complex64; N]) -> Estimate,
) -> f64 {
    let changes = (0..2 * N).map(|k| change(samples, k, deviation, &solve).norm_sqr());
    changes.sum::<f64>().sqrt()
}

/// Half the change in Γ as component `k` of (I0, Q0, I1 …) goes from −`step` to +`step`.
pub(crate) fn change<const N: usize>(
    samples: [Complex64; N],
    k: usize,
    step: f64,
    solve: &impl Fn([Complex64; N]) -> Estimate,
) -> Complex64 {
    let moved = |step: f64| {
        let mut samples = samples;
        samples[k / 2] += step * [Complex64::ONE, Complex64::I][k % 2];
        solve(samples).gamma
    };
    (moved(step) - moved(-step)) / 2.0
}

/// Σ|z|².
pub(crate) fn energy(samples: &[Complex64]) -> f64 {
    samples.iter().map(Complex64::norm_sqr).sum()
}
