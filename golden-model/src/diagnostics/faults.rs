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

/// A fault that accounts for a residual, with Γ as it is read and as it would be without the fault.
struct Fault {
    suspect: Suspect,
    read: Complex64,
    mended: Complex64,
}

/// Looks for the cause of four probes' `misfit`, which is that of `frame`.
pub(super) fn judge_misfit(
    window: &Window,
    signal: &Signal,
    frame: [Complex64; 4],
    misfit: &Misfit,
    diagnosis: &mut Diagnosis,
) {
    let faults = [
        offset(window, signal),
        frequency(window, frame, misfit),
        turning(window, frame, misfit),
    ];
    // The phaseless methods have their own answer to a faulty frame.
    let read = |fault: &Fault| {
        diagnosis
            .typical
            .map_or(fault.read, |typical| typical.gamma)
    };
    let judged = |fault: Fault| (fault.suspect, (read(&fault) - fault.mended).norm().min(1.0));
    // At some loads two patterns are alike, and then the worse is assumed.
    let worst = faults
        .into_iter()
        .flatten()
        .map(judged)
        .max_by(|a, b| a.1.total_cmp(&b.1));
    if let Some((suspect, error)) = worst.filter(|worst| worst.1 > NAMED_WARNING) {
        diagnosis.implied_error = error;
        diagnosis.suspect = Some(suspect);
        diagnosis.flags |= Flags::SELF_CHECK.when(error > WEAK_UNCERTAINTY);
    } else if misfit.excess() > 0.0 {
        // An error of no special pattern is as large within a standing wave as outside it.
        let [a, b] = window.head.waves(frame);
        let error = energy(&window.head.error_row(b / a)).sqrt() * misfit.left_over / a.norm();
        diagnosis.implied_error = error.min(1.0);
        diagnosis.suspect = (error > MISFIT_WARNING).then_some(Suspect::Misfit);
    }
}

/// Whether a fault that leaves `left_over` accounts for `misfit`.
fn accounts_for(left_over: f64, misfit: &Misfit) -> bool {
    left_over <= (UNEXPLAINED_SHARE * misfit.left_over).hypot(3.0 * misfit.deviation + 0.5)
}

/// One demodulator gives every probe the same offset. It is in the mean, whatever the source did.
fn offset(window: &Window, signal: &Signal) -> Option<Fault> {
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
    accounts_for(energy(&rest).sqrt(), &misfit).then(|| Fault {
        suspect: Suspect::Offset {
            counts: offset.norm(),
        },
        read: gamma(signal),
        mended: gamma(&mended),
    })
}

/// Another frequency turns the two waves opposite ways, by more at the farther probes.
fn frequency(window: &Window, frame: [Complex64; 4], misfit: &Misfit) -> Option<Fault> {
    let geometry = window.head.probes()?;
    let angles = geometry
        .positions_mm()
        .map(|l| TAU * l / geometry.wavelength_mm());
    let angles = angles.map(|angle| [angle, -angle]);
    fit_turn(window, frame, misfit, angles, |change| Suspect::Frequency {
        ratio: 1.0 + change,
    })
}

/// A signal that is off the demodulator's frequency turns both waves alike, by more at the later probes.
fn turning(window: &Window, frame: [Complex64; 4], misfit: &Misfit) -> Option<Fault> {
    fit_turn(window, frame, misfit, from_fn(|n| [n as f64; 2]), |_| {
        Suspect::Turning
    })
}

/// Finds, by Gauss–Newton steps, the multiple of `angles` by which the two waves must be turned at each
/// probe to account for `misfit`.
fn fit_turn(
    window: &Window,
    frame: [Complex64; 4],
    misfit: &Misfit,
    angles: [[f64; 2]; 4],
    name: fn(f64) -> Suspect,
) -> Option<Fault> {
    if misfit.excess() <= 0.0 || window.frames() == 1.0 {
        return None;
    }
    let response = window.head.response();
    let fit = |change: f64| {
        let rows: [_; 4] = from_fn(|n| {
            let [forth, back] = angles[n].map(|angle| Complex64::cis(change * angle));
            (response.incident[n] * forth, response.reflected[n] * back)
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
    accounts_for(energy(&best.1).sqrt(), misfit).then(|| Fault {
        suspect: name(change),
        read: stated.0,
        mended: best.0,
    })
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
