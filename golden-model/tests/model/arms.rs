//! The table of topologies, heads of two arms, and the methods that sum moments.

use quadprobe_golden::{Diagnostics, Flags, Response};
use rand::Rng;

use crate::*;

#[test]
fn a_row_has_two_columns_for_each_sample_and_knows_which_is_q() {
    for &topology in Topology::ALL {
        let spec = topology.spec();
        assert_eq!(spec.name.parse(), Ok(topology));
        assert!(!spec.in_logic() || spec.columns.len() == 2 * spec.frame_len);
        assert!([0, spec.frame_len].contains(&spec.real_columns.len()));
        for column in spec.columns {
            assert_eq!(spec.is_quadrature(column), column.contains('q'), "{column}");
        }
    }
}

#[test]
fn a_coupler_and_a_vi_sensor_read_any_load_by_every_method() {
    let a = polar(9000.0, 33.0);
    for load in circle(0.7, 8).chain([Complex64::ZERO]) {
        let b = a * load;
        for (topology, frame) in [(Topology::Coupler, [a, b]), (Topology::Vi, [a + b, a - b])] {
            let head = Head::of_arms(topology).unwrap();
            assert_near(head.frame_waves(&frame)[1], b, 1e-9);
            assert_eq!((head.probes(), head.residual_map()), (None, None));
            for &method in topology.methods() {
                let estimate = measure(&head, method, &frame.repeat(5));
                assert_near(estimate.gamma, load, 1e-12);
                assert_near(estimate.incident, 9000.0, 1e-9);
                assert_eq!(estimate.flags, Flags::NONE);
            }
        }
    }
    assert_refused(Head::of_arms(Topology::Dual), "not two arms");
}

#[test]
fn the_moments_of_two_frames_give_the_known_answers() {
    // A = 125, B = 18 and X = 15 + 30j.
    let samples = [(10.0, 0.0), (0.0, 3.0), (0.0, 5.0), (0.0, 3.0)];
    let samples = samples.map(|(i, q)| Complex64::new(i, q));
    let (head, cross) = (
        Head::of_arms(Topology::Coupler).unwrap(),
        Complex64::new(15.0, 30.0),
    );
    assert_near(
        measure(&head, Method::Correlation, &samples).gamma,
        cross / 125.0,
        1e-15,
    );
    let estimate = measure(&head, Method::Power, &samples);
    assert_near(
        estimate.gamma,
        Complex64::from_polar(0.144f64.sqrt(), cross.arg()),
        1e-15,
    );
    assert_near(estimate.incident, 62.5f64.sqrt(), 1e-14);
    let powers = estimate.powers.unwrap();
    assert_eq!(
        [powers.reflected, powers.peak, powers.coherence],
        [3.0, 10.0, 0.5]
    );
}

#[test]
fn the_residual_map_measures_what_no_standing_wave_explains() {
    let mut random = random(3);
    let mut response = *head(Topology::Switched).response();
    response.image = polar(0.02, 40.0);
    response.dark = [polar(50.0, 10.0); 4];
    let head = head(Topology::Switched).calibrated(response).unwrap();
    let (weights, offsets) = head.residual_map().unwrap();
    for _ in 0..50 {
        let mut part = || random.random_range(-9000.0..9000.0);
        let raw: [Complex64; 4] = std::array::from_fn(|_| Complex64::new(part(), part()));
        let words = raw.map(|z| [z.re, z.im]).concat();
        let row = |n: usize| {
            weights[n]
                .iter()
                .zip(&words)
                .map(|(w, x)| w * x)
                .sum::<f64>()
        };
        let mapped: f64 = (0..4).map(|n| (row(n) + offsets[n]).powi(2)).sum();
        // At λ/8 spacing a unit wave's frame has an energy of 4, and the two waves are orthogonal.
        let energy: f64 = Response::correct(&response, raw)
            .iter()
            .map(Complex64::norm_sqr)
            .sum();
        let [a, b] = head.frame_waves(&raw);
        assert_near(mapped, energy / 4.0 - a.norm_sqr() - b.norm_sqr(), 1e-6);
    }
}

#[test]
fn a_lasting_arc_in_pulses_is_unsteady_and_a_long_feeder_is_not() {
    let head = Head::of_arms(Topology::Coupler).unwrap();
    let pulses = |t: i32| polar(f64::from(t.rem_euclid(200) < 150) * 9000.0, 25.0);
    let worst = |reflected: &dyn Fn(i32) -> Complex64| {
        let samples: Vec<_> = (0..800).flat_map(|t| [pulses(t), reflected(t)]).collect();
        let mut diagnostics = Diagnostics::new(&head, Method::Power).unwrap();
        diagnostics.push(&samples);
        let diagnosis = diagnostics.read().unwrap();
        assert_eq!(
            diagnosis.flags.contains(Flags::UNSTEADY),
            diagnosis.worst.is_some()
        );
        diagnosis
            .worst
            .map(|worst| (worst.index, worst.gamma.norm().round()))
    };
    assert_eq!(
        worst(&|t| pulses(t) * if t < 650 { 0.2 } else { -1.0 }),
        Some((650, 1.0))
    );
    for (size, delay) in [(0.05, 3), (0.5, 30), (0.95, 90)] {
        assert_eq!(worst(&|t| size * pulses(t - delay)), None);
    }
}
