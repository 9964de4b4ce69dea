//! The verdict on the switched head's methods that ignore the source's phase, and use no weights.

use num_complex::Complex64;

use super::linear::judge_head_and_load;
use super::motion::Extremes;
use super::signal::Signal;
use super::verdict::{Diagnosis, NOISE_MARGIN, SINGULAR_MARGIN, Typical};
use super::window::Window;
use crate::flags::Flags;
use crate::method::Method;
use crate::noise::{energy, incoherent_error, steady};
use crate::solve;

/// A 6 dB step of power moves the default resonators' Γ by less than this at a VSWR of 2.
const LAG_LIMIT: f64 = 0.025;

pub(super) fn diagnose(window: &Window, extremes: &Extremes) -> Diagnosis {
    let (head, method, frames) = (window.head, window.method, window.frames());
    let raw = window
        .summary
        .correlation(window.summary.mean, Complex64::ZERO);
    let (frame, noise) = window.typical_frame(raw);
    let misfit = window.typical_misfit(frame, noise);
    let noise = window.noise_or_misfit(noise, &misfit);
    let error = |noise, seen| incoherent_error(head, method, frame, noise, seen);
    let scatter = error(noise, [window.total_frames, frames]);
    let uncertainty = match window.undithered(noise) {
        _ if energy(&frame) == 0.0 => 1.0,
        0.0 => scatter,
        rounding => scatter.hypot(error(rounding, [1.0; 2])),
    };
    // These methods read a |Γ| above 1 as its reciprocal, and flag only those near 1 themselves.
    let folded = window.reflects_over(1.0 / solve::DEPTH_SINGULAR, frame, &misfit);
    let singular = !folded && may_reflect_fully(window, frame, noise / frames.sqrt());
    let steady = steady(method, frame);
    let may_lag = method == Method::Spectrometric && frames <= head.settling_frames().into();

    let mut diagnosis = window.verdict(uncertainty, &misfit);
    diagnosis.typical = Some(Typical {
        method,
        gamma: steady.gamma * head.rot(),
        incident: steady.incident,
        lag_limit: may_lag.then(|| LAG_LIMIT + NOISE_MARGIN * error(noise, [frames; 2])),
    });
    diagnosis.reversed = window.reflects_over(solve::REVERSED, frame, &misfit);
    diagnosis.flags |= Flags::SELF_CHECK.when(folded) | Flags::SINGULAR.when(singular);
    judge_head_and_load(
        window,
        &Signal::of(window),
        extremes,
        (frame, &misfit),
        &mut diagnosis,
    );
    diagnosis
}

/// Whether the frame is near a full reflection, or within its noise of one. Its two waves tell that
/// better than its powers do: a short's null that is 1 % full reads as |Γ| = 0.87.
fn may_reflect_fully(window: &Window, frame: [Complex64; 4], deviation: f64) -> bool {
    let [a, b] = window.head.waves(frame).map(Complex64::norm);
    let gain = energy(window.head.pseudo_inverse().as_flattened()).sqrt();
    b > (solve::NEAR_SINGULAR * a).min(a - SINGULAR_MARGIN * gain * deviation)
}
