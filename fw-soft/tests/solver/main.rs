//! The solver against records that are made in `f64` from a known load.

mod scene;

use num_complex::Complex64;
use quadprobe_fw::{Flags, Method, Reading, Settings, Solver};
use quadprobe_registers::{Path, Record, result_header};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use scene::Scene;

const CASES: usize = 2000;

fn gamma(reading: &Reading) -> Complex64 {
    Complex64::new(reading.gamma[0].to_num(), reading.gamma[1].to_num())
}

#[test]
fn every_method_finds_the_load_and_the_level() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for &method in Method::ALL {
        let largest = if matches!(
            method,
            Method::Coherent | Method::Fit | Method::Power | Method::Correlation
        ) {
            1.5
        } else {
            0.9
        };
        for _ in 0..CASES {
            let scene = Scene::random(&mut rng, largest);
            let reading = scene.solve(method);
            // The dual records' own rounding is up to half a count in 0.3 × 2¹⁶.
            let rounding = 2e5 / (scene.incident.norm_sqr() * f64::from(scene.frames));
            let error = (gamma(&reading) - scene.gamma).norm();
            assert!(
                error < 1e-6 + rounding,
                "{method:?} is {error:e} off on {scene:?}"
            );
            let gain = if method.paths()[0] == Path::Spectrometric {
                scene.boost()
            } else {
                1.0
            };
            let dbfs = 10.0 * (gain * scene.incident.norm_sqr() / f64::from(1 << 30)).log10();
            let error = (reading.incident_dbfs.unwrap().to_num::<f64>() - dbfs).abs();
            assert!(
                error < 1e-5 + 10.0 * rounding,
                "{method:?} is {error:e} dB off on {scene:?}"
            );
        }
    }
}

#[test]
fn the_other_figures_follow_from_gamma() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..CASES {
        let scene = Scene::random(&mut rng, 1.0);
        let (reading, rho) = (scene.solve(Method::Coherent), scene.gamma.norm());
        assert!(
            (reading.magnitude.to_num::<f64>() - rho).abs() < 2e-7,
            "{scene:?}"
        );
        assert!(
            (reading.angle_deg.to_num::<f64>() - scene.gamma.arg().to_degrees()).abs() < 2e-5,
            "{scene:?}"
        );
        assert!(
            (reading.return_loss_db.unwrap().to_num::<f64>() + 20.0 * rho.log10()).abs() < 1e-5,
            "{scene:?}"
        );
        let vswr = reading.vswr.unwrap().to_num::<f64>();
        assert!(
            ((vswr - 1.0) / (vswr + 1.0) - rho).abs() < 2e-7,
            "{scene:?}"
        );
    }
}

#[test]
fn a_near_match_never_has_a_vswr_below_one() {
    for steps in 0..64 {
        let scene = Scene::with_magnitude(f64::from(steps) * 2e-8);
        let vswr = scene.solve(Method::Coherent).vswr.unwrap().to_num::<f64>();
        assert!((1.0..1.00001).contains(&vswr), "{steps}: {vswr}");
    }
}

#[test]
fn the_dual_fit_gives_the_thesis_figure() {
    let record = Record {
        values: [218, -162, 229, 0],
        header: 0,
        frames: 1,
    };
    let settings = Scene::with_magnitude(0.0).settings(Method::Fit);
    let reading = Solver::new(&settings).unwrap().solve(&[record], 1);
    assert_eq!(format!("{:.4}", reading.magnitude), "0.3243");
}

#[test]
fn the_singular_methods_are_flagged_from_0_95_and_the_others_from_1() {
    for method in [
        Method::Spectrometric,
        Method::Phase,
        Method::Average,
        Method::Analytic,
    ] {
        let flags = |magnitude| Scene::with_magnitude(magnitude).solve(method).flags;
        assert_eq!(flags(0.949), Flags::NONE, "{method:?}");
        assert_eq!(flags(0.951), Flags::SINGULAR, "{method:?}");
    }
    for method in [Method::Coherent, Method::Fit] {
        let reading = Scene::with_magnitude(1.001).solve(method);
        assert_eq!(
            (reading.flags, reading.vswr),
            (Flags::FULL_REFLECTION, None)
        );
    }
}

#[test]
fn an_exact_short_is_singular_and_keeps_its_level() {
    let scene = Scene::with_magnitude(1.0);
    let level = |reading: &Reading| reading.incident_dbfs.unwrap().to_num::<f64>();
    let wanted = level(&scene.solve(Method::Coherent));
    let solver = Solver::new(&scene.settings(Method::Phase)).unwrap();
    let mut record = scene.record(Path::Phase);
    let quarter_turns = i64::from(scene.frames) << 18;
    for signs in [[1, 1], [1, -1], [-1, 1], [-1, -1]] {
        record.values[..2].copy_from_slice(&signs.map(|sign| sign * quarter_turns));
        let reading = solver.solve(&[record], 0);
        assert!(reading.flags.contains(Flags::SINGULAR), "{reading:?}");
        assert!(reading.magnitude > 0.99, "{reading:?}");
        assert!((level(&reading) - wanted).abs() < 0.01, "{reading:?}");
    }
}

#[test]
fn average_does_not_use_a_phase_reading_that_points_the_wrong_way() {
    let scene = Scene::with_magnitude(0.999);
    let opposite = Scene {
        gamma: -scene.gamma,
        ..scene
    };
    let records = [
        scene.record(Path::Spectrometric),
        opposite.record(Path::Phase),
    ];
    let reading = Solver::new(&scene.settings(Method::Average))
        .unwrap()
        .solve(&records, u32::MAX);
    assert!((gamma(&reading) - scene.gamma).norm() < 1e-4);
    assert_eq!(reading.flags, Flags::SINGULAR);
}

#[test]
fn no_signal_reads_zero_and_is_flagged() {
    let scene = Scene {
        incident: Complex64::ZERO,
        ..Scene::with_magnitude(0.5)
    };
    for &method in Method::ALL {
        let reading = scene.solve(method);
        assert_eq!(
            (gamma(&reading), reading.incident_dbfs, reading.flags),
            (Complex64::ZERO, None, Flags::WEAK_SIGNAL),
            "{method:?}"
        );
    }
    let flags = |counts: f64| {
        Scene {
            incident: counts.into(),
            ..scene
        }
        .solve(Method::Coherent)
        .flags
    };
    assert_eq!(
        [flags(1.99), flags(2.01)],
        [Flags::WEAK_SIGNAL, Flags::NONE]
    );
}

#[test]
fn the_records_flags_and_a_dead_detector_reach_the_reading() {
    let scene = Scene::with_magnitude(0.3);
    let solver = Solver::new(&scene.settings(Method::Spectrometric)).unwrap();
    let sound = scene.record(Path::Spectrometric);
    for (field, flag) in [
        (result_header::CLIPPED, Flags::CLIPPED),
        (result_header::BAD_FRAME, Flags::BAD_FRAME),
        (result_header::OVERRUN, Flags::OVERRUN),
        (result_header::SATURATED, Flags::SATURATED),
    ] {
        assert_eq!(
            solver
                .solve(
                    &[Record {
                        header: field.mask(),
                        ..sound
                    }],
                    67
                )
                .flags,
            flag
        );
    }
    assert_eq!(solver.solve(&[sound], 66).flags, Flags::SETTLING);

    let mut dead = scene.record(Path::Dual);
    dead.values[2..].fill(0);
    let reading = Solver::new(&scene.settings(Method::Fit))
        .unwrap()
        .solve(&[dead], 1);
    assert_eq!(reading.flags, Flags::SELF_CHECK);
}

/// Overflow checks are on in tests, so this also shows that nothing wraps.
#[test]
fn any_record_gives_a_consistent_reading() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for case in 0..100 * CASES {
        let method = Method::ALL[case % Method::ALL.len()];
        let mut settings = Scene::random(&mut rng, 1.0).settings(method);
        let mut word = |bits: u32| match rng.random_range(0..8) {
            corner @ 0..5 => [0, 1, -1, i64::MIN >> (64 - bits), i64::MAX >> (64 - bits)][corner],
            _ => rng.random::<i64>() >> rng.random_range(64 - bits..64),
        };
        settings.filters.first_b1 = word(26) as i32;
        settings.filters.first_b2 = word(18) as i32;
        settings.filters.fourth_b2 = word(18) as i32;
        settings.filters.shifts = [0; 2].map(|_| word(8) as u8 % 8);
        settings.weight_exponent = word(8) as u8 % (Settings::MAX_WEIGHT_EXPONENT + 1);
        settings.check_weights[0][0] = word(18) as i32;
        settings.line_loss_db = fixed::types::I12F20::from_bits(word(26).abs() as i32);
        settings.dark = [0; 4].map(|_| fixed::types::I16F16::from_bits(word(32) as i32));
        let records = [0; 5].map(|_| Record {
            values: [0; 4].map(|_| word(64)),
            header: word(32) as u32,
            frames: word(32) as u32,
        });

        let solver = Solver::new(&settings).unwrap();
        let reading = solver.solve(&records, 0);
        solver.check(&records);
        let details = solver.details(&records, &reading);
        for share in [details.uncertainty, details.coherence, details.residual] {
            assert!(
                share.is_none_or(|share| (0.0..=1.0).contains(&share.to_num::<f64>())),
                "{details:?}"
            );
        }
        let magnitude = reading.magnitude.to_num::<f64>();
        let context = || format!("{method:?} {records:?} {reading:?}");
        assert!(
            (gamma(&reading).norm() - magnitude).abs() <= 1e-6 * magnitude.max(1.0),
            "{}",
            context()
        );
        assert_eq!(reading.vswr.is_none(), magnitude >= 1.0, "{}", context());
        assert_eq!(
            reading.flags.contains(Flags::FULL_REFLECTION),
            magnitude >= 1.0,
            "{}",
            context()
        );
        assert!(reading.vswr.is_none_or(|vswr| vswr >= 1), "{}", context());
        assert!(reading.angle_deg.abs() <= 180, "{}", context());
    }
}
