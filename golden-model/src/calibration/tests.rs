use std::array::from_fn;
use std::f64::consts::TAU;

use num_complex::{Complex64, c64};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::{Geometry, Response};

const POSITIONS_MM: [f64; 4] = [30.0, 55.0, 80.0, 105.0];
const SHORT_OPEN_LOAD_OFFSET: [Complex64; 4] = [
    Complex64::new(-1.0, 0.0),
    Complex64::ONE,
    Complex64::ZERO,
    Complex64::I,
];

/// Misplaced, unequal probes, each behind its own length of cable.
fn flawed_head(seed: u64, wavelength_mm: f64) -> Response {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut small = |size: f64| rng.random_range(-size..size);
    let beta = TAU / wavelength_mm;
    let gains: [_; 4] = from_fn(|_| Complex64::from_polar(1.0 + small(0.2), beta * small(10.0)));
    let line = POSITIONS_MM.map(|position| Complex64::cis(beta * (position + small(3.0))));
    Response {
        incident: from_fn(|n| gains[n] * line[n]),
        reflected: from_fn(|n| gains[n] * line[n].conj()),
        image: c64(small(0.03), small(0.03)),
        dark: from_fn(|_| c64(small(50.0), small(50.0))),
    }
}

fn capture(head: &Response, gammas: &[Complex64]) -> Vec<(Complex64, [Complex64; 4])> {
    let k = head.image;
    let standard = |(s, &gamma): (usize, &Complex64)| {
        let source = Complex64::from_polar(5000.0 + 900.0 * s as f64, 0.9 * s as f64);
        let frame = from_fn(|n| {
            let z = source * (head.incident[n] + gamma * head.reflected[n]);
            (z - k * z.conj()) / (1.0 - k.norm_sqr()) + head.dark[n]
        });
        (gamma, frame)
    };
    gammas.iter().enumerate().map(standard).collect()
}

/// The largest difference of `u`, `v` and `k`, apart from the factor common to `u` and `v`.
fn distance(found: &Response, truth: &Response) -> f64 {
    let scale = truth.incident[0] / found.incident[0];
    let found_responses = found.incident.iter().chain(&found.reflected);
    let pairs = found_responses.zip(truth.incident.iter().chain(&truth.reflected));
    let start = (found.image - truth.image).norm();
    pairs
        .map(|(found, truth)| (found * scale - truth).norm())
        .fold(start, f64::max)
}

#[test]
fn four_standards_recover_any_head() {
    for seed in 0..60 {
        let head = flawed_head(seed, [400.0, 200.0, 100.0][seed as usize % 3]);
        let fit = fit_head(&capture(&head, &SHORT_OPEN_LOAD_OFFSET), head.dark).unwrap();
        assert!(
            fit.imbalance_fitted && fit.residual < 1e-10,
            "seed {seed}: {fit:?}"
        );
        assert!(
            distance(&fit.response, &head) < 1e-9,
            "seed {seed}: {fit:?}"
        );
        let norm_squared: f64 = fit.response.incident.iter().map(Complex64::norm_sqr).sum();
        assert!((norm_squared - 4.0).abs() < 1e-12);
    }
}

#[test]
fn three_standards_leave_the_imbalance_at_zero() {
    let head = flawed_head(1, 200.0);
    let fit = fit_head(&capture(&head, &SHORT_OPEN_LOAD_OFFSET[..3]), head.dark).unwrap();
    assert!(!fit.imbalance_fitted);
    assert_eq!(fit.response.image, Complex64::ZERO);
}

#[test]
fn standards_that_do_not_determine_a_head_are_refused() {
    let head = flawed_head(2, 200.0);
    let good = capture(&head, &SHORT_OPEN_LOAD_OFFSET);
    let refusal = |standards: &[_]| fit_head(standards, head.dark).unwrap_err();
    assert_eq!(
        refusal(&[good[0], good[1], good[1]]),
        CalibrationError::TooFewStandards(2)
    );
    let twice = [good[0], good[1], (good[2].0, good[0].1)];
    assert_eq!(refusal(&twice), CalibrationError::SameSignal(0, 2));
    let dark = [good[0], good[1], (good[2].0, head.dark)];
    assert_eq!(refusal(&dark), CalibrationError::NoSignal(2));
    let swapped = [
        (good[0].0, good[1].1),
        (good[1].0, good[0].1),
        good[2],
        good[3],
    ];
    assert!(matches!(
        refusal(&swapped),
        CalibrationError::Contradiction(_)
    ));
    let retaken = capture(&head, &[good[0].0, good[1].0, good[0].0 + 0.004]);
    let mislabelled = [retaken[0], retaken[1], (good[2].0, retaken[2].1)];
    assert!(matches!(
        refusal(&mislabelled),
        CalibrationError::BlindHead(_)
    ));
}

#[test]
fn interpolation_is_exact_for_delays_over_an_octave() {
    let flaws = |wavelength_mm: f64, phase: f64| {
        let mut head = flawed_head(3, wavelength_mm);
        for response in head.incident.iter_mut().chain(&mut head.reflected) {
            *response *= Complex64::cis(phase);
        }
        head.without_line(&Geometry::new(POSITIONS_MM, wavelength_mm).unwrap())
    };
    let between = flaws(300.0, 0.0).towards(&flaws(150.0, 3.0), 0.5).unwrap();
    let found = between.with_line(&Geometry::new(POSITIONS_MM, 200.0).unwrap());
    assert!(distance(&found, &flawed_head(3, 200.0)) < 1e-12);
}

const ERROR_BOX: ThreeTerm = ThreeTerm {
    directivity: Complex64::new(0.05, -0.02),
    source_match: Complex64::new(-0.1, 0.2),
    tracking: Complex64::new(0.003, 0.004),
};

fn read(gamma: Complex64) -> (Complex64, Complex64) {
    let through = ERROR_BOX.tracking * gamma / (1.0 - ERROR_BOX.source_match * gamma);
    (gamma, ERROR_BOX.directivity + through)
}

#[test]
fn three_terms_undo_an_error_box() {
    let fit = fit_three_term(&SHORT_OPEN_LOAD_OFFSET.map(read)).unwrap();
    let (gamma, raw) = read(c64(0.3, -0.6));
    assert!((fit.terms.correct(raw) - gamma).norm() < 1e-12);
    assert!(fit.residual < 1e-12 && fit.condition < 5.0, "{fit:?}");
    let slope = (fit.terms.correct(raw + 1e-9) - gamma).norm() / 1e-9;
    assert!((fit.terms.magnification(raw) / slope - 1.0).abs() < 1e-4);
}

#[test]
fn readings_that_nearly_coincide_are_refused() {
    let [short, open, load, _] = SHORT_OPEN_LOAD_OFFSET.map(read);
    let refusal = |raw| fit_three_term(&[short, open, (load.0, raw)]).unwrap_err();
    assert_eq!(refusal(short.1), CalibrationError::SameSignal(0, 2));
    assert!(matches!(
        refusal(short.1 + 1e-5),
        CalibrationError::Undetermined(_)
    ));
}

#[test]
fn a_tracking_that_turns_too_far_is_not_interpolated() {
    let turned = |radians| ThreeTerm {
        tracking: ERROR_BOX.tracking * Complex64::cis(radians),
        ..ERROR_BOX
    };
    let between = ERROR_BOX.towards(&turned(1.2), 0.25).unwrap();
    assert!((between.tracking - turned(0.3).tracking).norm() < 1e-15);
    assert!(matches!(
        ERROR_BOX.towards(&turned(2.0), 0.5),
        Err(CalibrationError::TooCoarse(_))
    ));
}
