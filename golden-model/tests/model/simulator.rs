//! The line model and its flaws.

use quadprobe_golden::{Demodulator, ProbeLoading};

use crate::*;

fn flawed(change: impl FnOnce(&mut Flaws)) -> Simulator {
    let mut flaws = Flaws::default();
    change(&mut flaws);
    Simulator::new(flaws, 0)
}

#[test]
fn probes_follow_the_line_equation_where_they_really_are() {
    let mut line = flawed(|flaws| {
        flaws.misplacement_mm = vec![0.0, 0.5];
        flaws.probe_gains = vec![polar(0.9, 5.0)];
        flaws.frequency_offset = 0.25;
        flaws.dc_offset = Complex64::new(3.0, -4.0);
    });
    let (incident, load) = (polar(1000.0, 40.0), polar(0.5, -70.0));
    let mut expected = [30.0, 55.5, 80.0, 105.0].map(|l| wave(l, 160.0, incident, load));
    expected[0] *= polar(0.9, 5.0);
    for (z, expected) in line
        .frames(&head(Topology::Switched), incident, load, 1)
        .into_iter()
        .zip(expected)
    {
        assert_near(z, expected + Complex64::new(3.0, -4.0), 1e-9);
    }
}

#[test]
fn one_probe_loads_the_line_as_the_thesis_has_it() {
    let loading = ProbeLoading::at_depth(5).unwrap();
    let (mut line, load) = (flawed(|flaws| flaws.loading = loading), polar(0.7, 25.0));
    let turn = Complex64::cis(TAU * 37.0 / WAVELENGTH_MM);
    let w = load / (turn * turn);
    let expected = turn * (1.0 + (loading.s21 - loading.s11) * w) / (1.0 - loading.s11 * w);
    assert_near(
        line.slide(37.0, WAVELENGTH_MM, Complex64::ONE, load),
        expected,
        1e-12,
    );
}

#[test]
fn four_loading_probes_are_still_a_linear_head() {
    let mut line = flawed(|flaws| flaws.loading = ProbeLoading::at_depth(5).unwrap());
    let head = head(Topology::Switched);
    let mut read = |load| {
        measure(
            &head,
            Method::Coherent,
            &line.frames(&head, 99.0.into(), load, 1),
        )
        .gamma
    };
    // A linear head reads a bilinear function of the load, which keeps cross-ratios.
    let cross_ratio = |[a, b, c, d]: [Complex64; 4]| (a - c) * (b - d) / ((a - d) * (b - c));
    let loads = [
        polar(1.0, 180.0),
        polar(1.0, 0.0),
        Complex64::ZERO,
        polar(0.6, 50.0),
    ];
    let readings = loads.map(&mut read);
    assert!(readings[2].norm() > 0.01);
    assert_near(cross_ratio(readings), cross_ratio(loads), 1e-12);
}

#[test]
fn the_powers_of_a_healthy_head_have_no_second_harmonic() {
    for load in circle(0.8, 5) {
        let z = flawed(|_| ()).frames(&head(Topology::Switched), polar(1.0, 50.0), load, 1);
        let u: Vec<_> = z.iter().map(Complex64::norm_sqr).collect();
        assert_near(u[0] - u[1] + u[2] - u[3], 0.0, 1e-14);
    }
}

#[test]
fn the_demodulator_has_the_stated_gains_and_skew() {
    let output = Demodulator::new(0.1, 4.0).apply(polar(2.0, 30.0));
    let expected = Complex64::new(
        2.1 * 32f64.to_radians().cos(),
        1.9 * 28f64.to_radians().sin(),
    );
    assert_near(output, expected, 1e-12);
    assert_near(
        Demodulator::from_db(0.05, 0.0).gain_imbalance,
        0.005_756,
        1e-6,
    );
}

#[test]
fn the_adc_rounds_to_its_step_and_clips() {
    let mut line = flawed(|flaws| flaws.adc_bits = Some(12));
    assert_eq!(
        line.keyed(Complex64::new(25.0, -23.0), true),
        Complex64::new(32.0, -16.0)
    );
    assert_eq!(
        line.keyed(Complex64::new(1e5, -1e5), true),
        Complex64::new(32_767.0, -32_768.0)
    );
}

#[test]
fn noise_has_its_stated_size_and_follows_the_seed() {
    let dark = |seed| {
        noisy(3.0, seed).frames(
            &head(Topology::Switched),
            Complex64::ZERO,
            Complex64::ZERO,
            2000,
        )
    };
    assert_near(rms(dark(1).iter().flat_map(|z| [z.re, z.im])), 3.0, 0.06);
    assert!(dark(1) == dark(1) && dark(1) != dark(2));
}
