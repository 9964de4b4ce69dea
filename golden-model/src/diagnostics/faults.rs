//! Names what is wrong with a head, and judges it by the error in Γ that it implies.
//!
//! The residual's size cannot do that: a DC offset that moves Γ by 0.18 leaves no more than a sound
//! head does before calibration. Its pattern over the probes can.

use std::array::from_fn;
use std::f64::consts::TAU;

use num_complex::Complex64;

use super::signal::Signal;
use super::verdict::{Diagnosis, Suspect, WEAK_UNCERTAINTY};
use super::window::{Misfit, Window};
use crate::flags::Flags;
use crate::geometry::Gram;
use crate::method::Method;
use crate::noise::energy;

/// The error in Γ from which a fault is worth a warning: one that is named, and any other.
const NAMED_WARNING: f64 = 0.01;
pub(super) const MISFIT_WARNING: f64 = 0.02;
/// A fault is named if it leaves under this share of the residual. One head in a hundred has flaws
/// that happen to look so much like an offset.
const UNEXPLAINED_SHARE: f64 = 0.1;
/// A word is dead if it holds still for this many frames, while the others have noise of this
/// variance in ADC steps². A live one would do so once in a million windows.
const STILL_FRAMES: f64 = 32.0;
const LEAST_NOISE: f64 = 0.4;
/// Scatter of more than this share of the signal's power is taken for modulation, not noise.
const MOST_NOISE: f64 = 1e-3;

/// Looks for the cause of four probes' `misfit`, which is that of `frame`.
pub(super) fn judge_misfit(
    window: &Window,
    signal: &Signal,
    frame: [Complex64; 4],
    misfit: &Misfit,
    diagnosis: &mut Diagnosis,
) {
    // At some loads the two patterns are alike, and then the worse is assumed.
    let named = [offset(window, signal), frequency(window, frame, misfit)];
    let named = named
        .into_iter()
        .flatten()
        .max_by(|a, b| a.1.total_cmp(&b.1));
    if let Some((suspect, error)) = named.filter(|named| named.1 > NAMED_WARNING) {
        diagnosis.suspect = Some(suspect);
        diagnosis.flags |= Flags::SELF_CHECK.when(error > WEAK_UNCERTAINTY);
    } else if misfit.excess() > 0.0 {
        // An error of no special pattern is as large within a standing wave as outside it.
        let [a, b] = window.head.waves(frame);
        let error = energy(&window.head.error_row(b / a)).sqrt() * misfit.left_over / a.norm();
        diagnosis.suspect = (error > MISFIT_WARNING).then_some(Suspect::Misfit { error });
    }
}

/// Whether a fault that leaves `left_over` accounts for `misfit`.
fn accounts_for(left_over: f64, misfit: &Misfit) -> bool {
    left_over <= (UNEXPLAINED_SHARE * misfit.left_over).hypot(3.0 * misfit.deviation + 0.5)
}

/// One demodulator gives every probe the same offset. It is in the mean, whatever the source did.
fn offset(window: &Window, signal: &Signal) -> Option<(Suspect, f64)> {
    let (head, mean, noise) = (window.head, window.mean(), signal.noise?);
    let misfit = window.misfit(mean, noise / window.frames().sqrt());
    // One frame does not show its noise, which could have any pattern.
    if misfit.excess() <= 0.0 || window.frames() == 1.0 {
        return None;
    }
    let [seen, pattern] = [mean, [Complex64::ONE; 4]].map(|frame| head.left_over(frame));
    let offset = (0..4)
        .map(|n| seen[n] * pattern[n].conj())
        .sum::<Complex64>()
        / energy(&pattern);
    let rest: [Complex64; 4] = from_fn(|n| seen[n] - offset * pattern[n]);
    let mut mended = *signal;
    mended.means = head.waves(mean.map(|z| z - offset));
    let gamma = |signal: &Signal| match window.method {
        Method::Coherent => signal.means[1] / signal.means[0],
        Method::Correlation => signal.gamma(),
        _ => Complex64::from_polar(signal.magnitude(), signal.gamma().arg()),
    };
    let (counts, error) = (
        offset.norm(),
        (gamma(signal) - gamma(&mended)).norm().min(1.0),
    );
    accounts_for(energy(&rest).sqrt(), &misfit)
        .then_some((Suspect::Offset { counts, error }, error))
}

/// Fits the source's frequency to `frame`, by Gauss–Newton steps from the stated one.
fn frequency(window: &Window, frame: [Complex64; 4], misfit: &Misfit) -> Option<(Suspect, f64)> {
    if misfit.excess() <= 0.0 || window.frames() == 1.0 {
        return None;
    }
    let (geometry, response) = (window.head.probes()?, window.head.response());
    let angles = geometry
        .positions_mm()
        .map(|l| TAU * l / geometry.wavelength_mm());
    let fit = |change: f64| {
        let rows: [_; 4] = from_fn(|n| {
            let turn = Complex64::cis(change * angles[n]);
            (
                response.incident[n] * turn,
                response.reflected[n] * turn.conj(),
            )
        });
        let gram = Gram::of(rows.into_iter());
        let wave = |k: usize| {
            (0..4)
                .map(|n| gram.weights(rows[n].0, rows[n].1)[k] * frame[n])
                .sum()
        };
        let [a, b]: [Complex64; 2] = from_fn(wave);
        (
            b / a,
            from_fn::<_, 4, _>(|n| frame[n] - a * rows[n].0 - b * rows[n].1),
        )
    };
    let (stated, mut change) = (fit(0.0), 0.0);
    let mut best = stated;
    for _ in 0..3 {
        const STEP: f64 = 1e-6;
        let moved = fit(change + STEP).1;
        let slope: [Complex64; 4] = from_fn(|n| (moved[n] - best.1[n]) / STEP);
        change -= (0..4)
            .map(|n| (best.1[n] * slope[n].conj()).re)
            .sum::<f64>()
            / energy(&slope);
        best = fit(change);
        // Most misfits are of another kind, which the first step shows.
        if energy(&best.1) > energy(&stated.1) / 4.0 {
            return None;
        }
    }
    let (ratio, error) = (1.0 + change, (best.0 - stated.0).norm().min(1.0));
    (ratio > 0.0 && accounts_for(energy(&best.1).sqrt(), misfit))
        .then_some((Suspect::Frequency { ratio, error }, error))
}

/// Two samples leave no residual that shows a dead input, but a live ADC has noise. A word that
/// holds still is flagged beside noisy ones. Where their noise is hidden by modulation, a whole
/// sample that holds still is suspect: it may be dead, or a perfect match.
pub(super) fn judge_stillness(window: &Window, diagnosis: &mut Diagnosis) {
    let summary = &window.summary;
    let variance = |word: usize| summary.covariance[word][word];
    let Some(word) = (0..4)
        .find(|&word| variance(word) == 0.0)
        .filter(|_| window.frames() >= STILL_FRAMES)
    else {
        return;
    };
    let moving = || (0..4).filter(|&word| variance(word) > 0.0);
    // What one word does not share with another is noise, if anything is.
    let apart = |j, k: usize| variance(j) - summary.covariance[j][k].powi(2) / variance(k);
    let pairs = moving().flat_map(|j| moving().filter(move |&k| k != j).map(move |k| (j, k)));
    let noise = pairs
        .map(|(j, k)| apart(j, k))
        .fold(f64::INFINITY, f64::min);
    let power = energy(&summary.mean) + (0..4).map(variance).sum::<f64>();
    let is_dead =
        (LEAST_NOISE * summary.step.max(1.0).powi(2)..MOST_NOISE * power).contains(&noise);
    let is_modulated = moving().map(variance).sum::<f64>() > MOST_NOISE * power;
    let still_sample = [0, 2]
        .into_iter()
        .find(|&i| variance(i) + variance(i + 1) == 0.0);
    let suspect = if is_dead {
        Some(word)
    } else {
        still_sample.filter(|_| is_modulated)
    };
    if let Some(word) = suspect {
        diagnosis.suspect = Some(Suspect::Still { word });
        diagnosis.flags |= Flags::SELF_CHECK.when(is_dead);
    }
}
