//! Sliding probes.

use quadprobe_golden::bench::Sweep;
use quadprobe_golden::{Detector, Flags};
use rand::Rng;

use crate::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Slide,
    Pair,
    Scalar(Detector),
}

const SQUARE_LAW: Kind = Kind::Scalar(Detector::SquareLaw);
const KINDS: [Kind; 4] = [
    Kind::Slide,
    Kind::Pair,
    SQUARE_LAW,
    Kind::Scalar(Detector::Linear),
];
const KNOWN: Option<f64> = Some(WAVELENGTH_MM);

impl Kind {
    fn methods(self) -> &'static [Method] {
        let all = Topology::Slide.methods();
        if let Self::Scalar(_) = self {
            &all[..2]
        } else {
            all
        }
    }

    /// Positions are reported as they are, and sampled `offset_mm` farther on.
    fn sweep(
        self,
        positions_mm: &[f64],
        offset_mm: f64,
        load: Complex64,
        noise: f64,
        seed: u64,
    ) -> Sweep {
        let incident = polar(1.0, random(seed).random_range(0.0..360.0));
        let z = |l: f64| wave(l + offset_mm, WAVELENGTH_MM, incident, load);
        let sample = |l| match self {
            Self::Slide => z(l),
            Self::Pair => -Complex64::I * z(l + WAVELENGTH_MM / 4.0) * z(l).conj(),
            Self::Scalar(Detector::Linear) => z(l).norm().into(),
            Self::Scalar(_) => z(l).norm_sqr().into(),
        };
        let mut receiver = noisy(noise, seed);
        let points = positions_mm
            .iter()
            .map(|&l| (l, receiver.keyed(sample(l), true)));
        match self {
            Self::Slide => Sweep::slide(points.collect()),
            Self::Pair => Sweep::pair(points.collect()),
            Self::Scalar(law) => Sweep::scalar(points.map(|(l, u)| (l, u.re)).collect(), law),
        }
        .unwrap()
    }

    fn clean(self, positions_mm: &[f64], load: Complex64) -> Sweep {
        self.sweep(positions_mm, 0.0, load, 0.0, load.re.to_bits())
    }
}

fn even(span_mm: u32, step_mm: usize) -> Vec<f64> {
    (20..=20 + span_mm)
        .step_by(step_mm)
        .map(f64::from)
        .collect()
}

/// Out of order, unevenly spread and with repeats.
fn scattered() -> Vec<f64> {
    let mut random = random(9);
    let mut positions_mm: Vec<_> = (0..90).map(|_| random.random_range(20.0..190.0)).collect();
    positions_mm.extend_from_within(10..40);
    positions_mm
}

#[test]
fn noise_free_sweeps_give_the_load_in_every_quadrant() {
    let descending = even(100, 10).into_iter().rev().collect();
    for positions_mm in [even(200, 1), even(137, 7), descending, scattered()] {
        for load in [0.0, 0.05, 0.333, 0.9]
            .into_iter()
            .flat_map(|rho| circle(rho, 5))
        {
            for kind in KINDS {
                let sweep = kind.clean(&positions_mm, load);
                for &method in kind.methods() {
                    let estimate = sweep.measure(method, KNOWN, None).unwrap().estimate;
                    assert_near(
                        estimate.gamma,
                        load,
                        if method == Method::Fit { 1e-12 } else { 1e-4 },
                    );
                    assert_near(estimate.incident, 1.0, 1e-4);
                    assert_eq!(estimate.flags, Flags::NONE, "{kind:?} {method}");
                }
            }
        }
    }
}

#[test]
fn a_short_reads_as_one_or_is_flagged_as_singular() {
    for (kind, load) in KINDS
        .into_iter()
        .flat_map(|kind| circle(1.0, 7).map(move |load| (kind, load)))
    {
        let sweep = kind.clean(&even(200, 1), load);
        for &method in kind.methods() {
            let estimate = sweep.measure(method, KNOWN, None).unwrap().estimate;
            assert!(method == Method::Fit || estimate.flags.contains(Flags::SINGULAR));
            if method != Method::Phase {
                assert_near(estimate.gamma, load, 3e-3);
            }
        }
    }
}

#[test]
fn noise_costs_little_and_the_uncertainty_says_how_much() {
    for kind in [Kind::Slide, Kind::Pair, SQUARE_LAW] {
        for &method in kind.methods() {
            let trial = |(load, seed): (Complex64, u64)| {
                let solution = kind
                    .sweep(&even(200, 1), 0.0, load, 0.02, seed)
                    .measure(method, KNOWN, None)
                    .unwrap();
                assert!(!solution.estimate.flags.contains(Flags::SELF_CHECK));
                [
                    (solution.estimate.gamma - load).norm(),
                    solution.uncertainty,
                ]
            };
            let trials: Vec<_> = circle(0.5, 100).zip(0..).map(trial).collect();
            let [real, reported] = [0, 1].map(|n| rms(trials.iter().map(|t| t[n])));
            assert!(real < 0.015, "{kind:?} {method}: {real}");
            assert_near(reported / real, 1.0, 0.2);
        }
    }
}

#[test]
fn an_unknown_wavelength_is_found_and_no_alias_of_it() {
    let mut random = random(10);
    let clusters = even(200, 10)
        .repeat(4)
        .iter()
        .map(|l| l + random.random_range(0.0..0.5))
        .collect();
    let fine = (0..3000).map(|n| f64::from(n) / 10.0).collect();
    for positions_mm in [
        even(200, 1),
        even(300, 20),
        even(70, 2),
        scattered(),
        clusters,
        fine,
    ] {
        for (kind, load) in KINDS.into_iter().zip(circle(0.3, 4)) {
            let solution = kind
                .clean(&positions_mm, load)
                .measure(Method::Fit, None, None)
                .unwrap();
            assert_near(solution.wavelength_mm, WAVELENGTH_MM, 1e-6);
            assert_near(solution.estimate.gamma, load, 1e-7);
        }
    }
}

#[test]
fn the_uncertainty_includes_that_of_a_fitted_wavelength() {
    let trial = |(load, seed): (Complex64, u64)| {
        let sweep = SQUARE_LAW.sweep(&even(150, 3), 0.0, load, 0.02, seed);
        let solution = sweep.measure(Method::Fit, None, None).unwrap();
        [
            (solution.estimate.gamma - load).norm(),
            solution.uncertainty,
        ]
    };
    let trials: Vec<_> = circle(0.3, 150).zip(0..).map(trial).collect();
    let [real, reported] = [0, 1].map(|n| rms(trials.iter().map(|t| t[n])));
    assert_near(reported / real, 1.0, 0.2);
}

#[test]
fn a_short_sets_the_origin_of_a_scale_that_starts_anywhere() {
    for (kind, load) in KINDS.into_iter().zip(circle(0.4, 4)) {
        let [sweep, short] =
            [load, polar(0.97, 180.0)].map(|load| kind.sweep(&even(150, 2), 63.0, load, 0.0, 11));
        for (&method, wavelength_mm) in kind.methods().iter().zip([None, KNOWN].into_iter().cycle())
        {
            assert_near(
                sweep
                    .measure(method, wavelength_mm, Some(&short))
                    .unwrap()
                    .estimate
                    .gamma,
                load,
                1e-4,
            );
        }
        assert_refused(
            short.measure(Method::Fit, KNOWN, Some(&sweep)),
            "not a short",
        );
    }
}

#[test]
fn a_wrong_wavelength_fails_the_self_check() {
    for (rho, wrong_mm) in [(0.06, 100.0), (0.4, 100.0), (0.4, 170.0), (0.9, 240.0)] {
        for kind in KINDS {
            let sweep = kind.clean(&even(200, 2), polar(rho, 60.0));
            let flags = sweep
                .measure(Method::Fit, Some(wrong_mm), None)
                .unwrap()
                .estimate
                .flags;
            assert!(
                flags.contains(Flags::SELF_CHECK),
                "{kind:?} {rho} {wrong_mm}"
            );
        }
    }
}

#[test]
fn sweeps_that_cannot_decide_are_refused_with_the_reason() {
    let load = polar(0.4, 60.0);
    let fit = |sweep: Sweep, wavelength_mm| sweep.measure(Method::Fit, wavelength_mm, None);
    for kind in KINDS {
        let amplitude = |positions_mm: &[f64]| {
            kind.clean(positions_mm, load)
                .measure(Method::Amplitude, KNOWN, None)
        };
        assert_refused(amplitude(&even(60, 1)), "too short");
        assert_refused(amplitude(&even(400, 50)), "too coarse");
        assert_refused(
            fit(kind.clean(&[20.0, 20.05, 20.1, 20.15], load), KNOWN),
            "cannot tell",
        );
        assert_refused(fit(kind.clean(&even(400, 100), load), KNOWN), "cannot tell");
        assert_refused(fit(kind.clean(&even(30, 1), load), None), "too short");
        assert_refused(
            fit(kind.clean(&even(80, 20), load), None),
            "6 different positions",
        );
    }
    assert_refused(
        fit(Kind::Slide.clean(&even(200, 1), load), Some(1e-320)),
        "cannot tell",
    );
    for noise in [0.0, 0.01] {
        let matched = SQUARE_LAW.sweep(&even(200, 1), 0.0, Complex64::ZERO, noise, 12);
        let searched = "no standing wave above its noise at any wavelength from 4.0 to";
        assert_refused(fit(matched, None), searched);
    }
    assert_refused(
        SQUARE_LAW
            .clean(&even(200, 1), load)
            .measure(Method::Phase, KNOWN, None),
        "needs I and Q",
    );
    assert_refused(
        Sweep::slide(vec![(1.0, Complex64::ONE); 9]),
        "4 different positions",
    );
    assert_refused(
        Sweep::slide(vec![(f64::NAN, Complex64::ONE)]),
        "not a number",
    );
    let negative = even(200, 1).into_iter().map(|l| (l, -1.0)).collect();
    assert_refused(Sweep::scalar(negative, Detector::SquareLaw), "scale of -1");
}

#[test]
fn a_sweep_of_nothing_is_flagged() {
    let silence: Vec<_> = even(200, 2)
        .into_iter()
        .map(|l| (l, Complex64::ZERO))
        .collect();
    for sweep in [
        Sweep::slide(silence.clone()).unwrap(),
        Sweep::pair(silence).unwrap(),
    ] {
        for &method in Kind::Slide.methods() {
            let estimate = sweep.measure(method, KNOWN, None).unwrap().estimate;
            assert!(
                estimate.gamma == Complex64::ZERO && estimate.flags.contains(Flags::WEAK_SIGNAL)
            );
        }
    }
}
