//! The verdict on the methods that start from the two waves: coherent, power and correlation.

use num_complex::Complex64;

use super::faults::{judge_misfit, judge_stillness};
use super::motion::{Extremes, Motion};
use super::signal::Signal;
use super::verdict::{Diagnosis, ROUNDING_COUNTS, WEAK_UNCERTAINTY};
use super::window::{Misfit, Window};
use crate::flags::Flags;
use crate::method::Method;
use crate::noise::energy;
use crate::solve::REVERSED;

/// A source phase that wanders by this variance, in rad², makes the incident level read 5 % low.
const DRIFT_LIMIT: f64 = 0.1;

pub(super) fn coherent(window: &Window, extremes: &Extremes) -> Diagnosis {
    let (signal, mean, frames) = (Signal::of(window), window.mean(), window.frames());
    let [a, b] = signal.means;
    // The scatter of b − Γ·a also shows a load that moved, but is a poor guide over few frames.
    let row = window.head.error_row(b / a);
    let (spread, gain) = (
        if frames > 1.0 {
            window.spread(row)
        } else {
            0.0
        },
        2.0 * energy(&row),
    );
    let noise = signal.noise.unwrap_or((spread / gain).sqrt());
    let misfit = window.misfit(mean, noise / frames.sqrt());
    let frame_noise = window.noise_or_misfit(noise, &misfit);
    let scatter = spread.max(gain * frame_noise.powi(2)) / frames;
    let uncertainty = (scatter + gain * window.undithered(frame_noise).powi(2)).sqrt() / a.norm();

    let mut diagnosis = window.verdict(uncertainty, &misfit);
    diagnosis.phase_drift = signal.noise.is_some_and(|noise| drifts(window, a, noise));
    diagnosis.reversed = window.reflects_over(REVERSED, mean, &misfit);
    diagnosis.flags |= Flags::SELF_CHECK.when(diagnosis.phase_drift)
        | Flags::MODULATED.when(signal.is_modulated(window));
    judge_head_and_load(window, &signal, extremes, (mean, &misfit), &mut diagnosis);
    diagnosis
}

/// A change of power moves `a` along itself; a change of phase moves it across.
fn drifts(window: &Window, a: Complex64, noise: f64) -> bool {
    let (row, turn) = (window.head.pseudo_inverse()[0], Complex64::cis(-a.arg()));
    let [_, across] = window.head.response().real_rows(row.map(|w| w * turn));
    let from_noise = noise * noise * energy(&row) * (1.0 + 30.0 / window.frames().sqrt());
    window.summary.variance(&across) > DRIFT_LIMIT * a.norm_sqr() + from_noise + ROUNDING_COUNTS
}

pub(super) fn by_moments(window: &Window, extremes: &Extremes) -> Diagnosis {
    let (signal, frames) = (Signal::of(window), window.frames());
    let (frame, misfit) = typical_misfit(window);
    let gain = 2.0 * energy(&window.head.error_row(signal.gamma()));
    let unexplained = signal.unexplained() * frames / (frames - 1.0).max(1.0);
    let noise = window.noise_or_misfit((unexplained / gain).sqrt(), &misfit);
    let variance = gain * (noise * noise / frames + window.undithered(noise).powi(2));
    let scatter = (variance / signal.powers()[0]).sqrt();

    let mut diagnosis = window.verdict(scatter, &misfit);
    diagnosis.flags |= Flags::INCOHERENT.when(signal.is_incoherent(window));
    judge_head_and_load(window, &signal, extremes, (frame, &misfit), &mut diagnosis);
    // Unless a flag has another name for it, what a does not explain of b is noise.
    if !diagnosis.flags.contains(Flags::INCOHERENT) && !diagnosis.flags.contains(Flags::UNSTEADY) {
        diagnosis.uncertainty = scatter.hypot(noise_bias(window, &signal, scatter)).min(1.0);
        diagnosis.flags |= Flags::WEAK_SIGNAL.when(diagnosis.uncertainty > WEAK_UNCERTAINTY);
    }
    diagnosis.reversed =
        signal.magnitude() > REVERSED && !diagnosis.flags.contains(Flags::WEAK_SIGNAL);
    diagnosis
}

/// The corrected frame that the window repeats, and what no standing wave explains of it.
fn typical_misfit(window: &Window) -> ([Complex64; 4], Misfit) {
    if window.head.probes().is_none() {
        return (window.mean(), window.misfit(window.mean(), 0.0));
    }
    let (response, mean) = (window.head.response(), window.mean());
    let (frame, noise) = window.typical_frame(window.summary.correlation(mean, response.image));
    let mut misfit = window.typical_misfit(frame, noise);
    let moving = window.moving_residual();
    if moving > misfit.left_over {
        (misfit.left_over, misfit.deviation) = (moving, 0.0);
    }
    (frame, misfit)
}

/// Noise adds to both powers, which takes `correlation` toward 0 and `power` toward 1.
fn noise_bias(window: &Window, signal: &Signal, scatter: f64) -> f64 {
    let noise_share = signal.unexplained() / signal.noise_gain(window) / signal.powers()[0];
    let by_correlation = signal.gamma().norm();
    let without_noise = by_correlation / (1.0 - noise_share).max(0.0);
    match window.method {
        Method::Correlation => without_noise - by_correlation,
        // Scatter alone gives a match a |Γ| of its own size.
        _ if without_noise < scatter => signal.magnitude(),
        _ => (signal.magnitude() - without_noise).abs(),
    }
}

/// What holds of a linear head's window, whatever the method.
pub(super) fn judge_head_and_load(
    window: &Window,
    signal: &Signal,
    extremes: &Extremes,
    (frame, misfit): ([Complex64; 4], &Misfit),
    diagnosis: &mut Diagnosis,
) {
    match window.head.probes() {
        Some(_) => judge_misfit(window, signal, frame, misfit, diagnosis),
        None => judge_stillness(window, diagnosis),
    }
    if window.frames() > 1.0 {
        Motion::of_waves(window, signal, extremes).judge(window, extremes, diagnosis);
    }
}
