//! The verdict on the dual detector, whose samples are powers.

use std::array::from_fn;

use num_complex::Complex64;

use super::faults::{MISFIT_WARNING, judge_stillness};
use super::motion::{Extremes, Motion};
use super::verdict::{Diagnosis, NOISE_MARGIN, ROUNDING_COUNTS, SINGULAR_MARGIN, Suspect};
use super::window::{Misfit, Window};
use crate::flags::Flags;
use crate::method::Method;
use crate::noise::{change, dual_solver, energy, propagate};
use crate::solve::dual_fit;

/// I1 − I2, which no load and no source changes.
const DIFFERENCE: [f64; 8] = [1.0, 0.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0];
/// An offset that both detectors share looks like a signal. Under these incident powers in counts,
/// −20 and −30 dBFS, one of 3 counts moves Γ by about 0.005 and 0.05.
const DARK_WARNING: f64 = 328.0;
const DARK_FLAG: f64 = 33.0;

pub(super) fn diagnose(window: &Window, extremes: &Extremes) -> Diagnosis {
    let (summary, frames) = (&window.summary, window.frames());
    let [d1, d2, ..] = window.mean();
    let power = dual_fit([d1, d2], Complex64::ONE).incident.powi(2);
    let difference = summary.variance(&DIFFERENCE);
    let misfit = Misfit {
        left_over: (d1.re - d2.re).abs(),
        signal: power,
        deviation: (difference / frames).sqrt(),
        has_silent_probe: false,
    };

    let solve = |detectors| dual_solver(window.method)(detectors, Complex64::ONE);
    let step = 1e-6 * power;
    let slopes: [Complex64; 8] = from_fn(|k| match k {
        0..4 => change([d1, d2], k, step, &solve) / step,
        _ => Complex64::ZERO,
    });
    let variance =
        summary.variance(&slopes.map(|s| s.re)) + summary.variance(&slopes.map(|s| s.im));
    let (noise, scatter) = if frames > 1.0 {
        ((difference / 2.0).sqrt(), (variance / frames).sqrt())
    } else {
        let noise = misfit.left_over / 2f64.sqrt();
        (noise, propagate([d1, d2], noise, solve))
    };
    let uncertainty = scatter.hypot(propagate([d1, d2], window.undithered(noise), solve));
    let mut diagnosis = window.verdict(if power == 0.0 { 1.0 } else { uncertainty }, &misfit);
    // I1 + I2 is 2P·(1 − ρ²).
    let may_reflect_fully = d1.re + d2.re < SINGULAR_MARGIN * noise * (2.0 / frames).sqrt();
    diagnosis.flags |= Flags::SINGULAR.when(window.method == Method::Analytic && may_reflect_fully);

    let gain = energy(&slopes);
    judge_offsets(window, &misfit, gain.sqrt(), &mut diagnosis);
    judge_stillness(window, &mut diagnosis);
    if frames > 1.0 {
        let allowed = gain * (window.margin() * noise * noise + ROUNDING_COUNTS);
        motion(window, extremes, [variance, allowed], noise).judge(
            window,
            extremes,
            &mut diagnosis,
        );
    }
    diagnosis
}

/// `gain` is the change in Γ for a count on each word.
fn judge_offsets(window: &Window, misfit: &Misfit, gain: f64, diagnosis: &mut Diagnosis) {
    let error = gain * misfit.left_over;
    if misfit.excess() > 0.0 && error > MISFIT_WARNING {
        (diagnosis.suspect, diagnosis.implied_error) = (Some(Suspect::Misfit), error.min(1.0));
    }
    if !window.head.has_dark() && misfit.signal < DARK_WARNING {
        diagnosis.suspect = Some(Suspect::NoDark);
        diagnosis.flags |= Flags::WEAK_SIGNAL.when(misfit.signal < DARK_FLAG);
    }
}

/// `variances` are those of Γ from frame to frame: what was seen, and what noise allows.
fn motion(window: &Window, extremes: &Extremes, variances: [f64; 2], noise: f64) -> Motion {
    let fit = |[d1, d2, ..]: [Complex64; 4]| dual_fit([d1, d2], window.head.rot());
    let (mean, worst) = (
        fit(window.mean()),
        fit(window.head.response().correct(extremes.worst())),
    );
    let incident = mean.incident.powi(2);
    Motion {
        gamma: mean.gamma,
        magnitude: mean.gamma.norm(),
        incident,
        unexplained: variances[0] * incident,
        allowed: variances[1] * incident,
        floor: (NOISE_MARGIN * noise + ROUNDING_COUNTS).sqrt(),
        noise: variances[0] * incident,
        worst: [worst.incident.into(), worst.incident * worst.gamma],
    }
}
