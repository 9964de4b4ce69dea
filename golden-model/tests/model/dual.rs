//! The two methods of the dual detector.

use nalgebra::{Matrix4x3, Vector3, Vector4};
use quadprobe_golden::Flags;
use rand::Rng;

use crate::*;

fn detectors(power: f64, gamma: Complex64) -> [Complex64; 2] {
    let z = frame(polar(power.sqrt(), 71.0), gamma);
    [0, 1].map(|n| -Complex64::I * z[n + 2] * z[n].conj())
}

#[test]
fn both_methods_find_the_load_and_fit_does_so_up_to_a_short() {
    let head = head(Topology::Dual);
    for rho in [0.0, 0.333, 0.9, 1.0] {
        for load in circle(rho, 8) {
            let samples = detectors(12_000.0, load);
            let [fit, analytic] =
                [Method::Fit, Method::Analytic].map(|m| measure(&head, m, &samples));
            assert_near(fit.gamma, load, 1e-12);
            assert_near(fit.incident.powi(2), 12_000.0, 1e-8);
            assert_eq!(analytic.flags.contains(Flags::SINGULAR), rho == 1.0);
            if rho < 1.0 {
                assert_near(analytic.gamma, load, 1e-12);
            }
        }
    }
}

#[test]
fn the_worked_example_gives_its_known_answer() {
    let samples = [Complex64::new(0.218, -0.162), Complex64::new(0.229, 0.0)];
    assert_near(
        measure(&head(Topology::Dual), Method::Fit, &samples)
            .gamma
            .norm(),
        0.3243,
        5e-5,
    );
}

/// The thesis's iteration for (P, X, Y), from P = I and X = Y = 0.
fn gauss_newton([d1, d2]: [Complex64; 2]) -> Vector3<f64> {
    let mut unknowns = Vector3::new((d1.re + d2.re) / 2.0, 0.0, 0.0);
    for _ in 0..100 {
        let (p, x, y) = (unknowns[0], unknowns[1], unknowns[2]);
        let level = 1.0 - x * x - y * y;
        let misfit = Vector4::new(
            d1.re - p * level,
            d2.re - p * level,
            d1.im - 2.0 * p * y,
            d2.im - 2.0 * p * x,
        );
        let of_level = [level, -2.0 * p * x, -2.0 * p * y];
        let rows = [
            of_level,
            of_level,
            [2.0 * y, 0.0, 2.0 * p],
            [2.0 * x, 2.0 * p, 0.0],
        ];
        let slopes = Matrix4x3::from_row_slice(rows.as_flattened());
        unknowns +=
            (slopes.transpose() * slopes).try_inverse().unwrap() * slopes.transpose() * misfit;
    }
    unknowns
}

#[test]
fn the_closed_form_is_what_gauss_newton_converges_to() {
    let (head, mut random) = (head(Topology::Dual), random(3));
    for _ in 0..200 {
        let load = polar(
            random.random_range(0.0..0.9),
            random.random_range(0.0..360.0),
        );
        let mut disturb = |d| d + polar(0.01, random.random_range(0.0..360.0));
        let samples = detectors(1.0, load).map(&mut disturb);
        let (estimate, solved) = (measure(&head, Method::Fit, &samples), gauss_newton(samples));
        assert_near(
            estimate.gamma,
            Complex64::new(solved[1], -solved[2]) * head.rot(),
            1e-10,
        );
        assert_near(estimate.incident.powi(2), solved[0], 1e-10);
    }
}
