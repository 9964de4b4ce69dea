//! The four methods of the switched head.

use quadprobe_golden::{Flags, Response};
use rand::Rng;

use crate::*;

const METHODS: &[Method] = Topology::Switched.methods();

#[test]
fn every_method_finds_any_load_on_any_eighth_wave_head() {
    let mut random = random(1);
    for _ in 0..100 {
        let wavelength_mm = random.random_range(3.0..3000.0);
        let geometry =
            Geometry::eighth_wave(random.random_range(0.0..500.0), wavelength_mm).unwrap();
        let head = Head::new(Topology::Switched, geometry).unwrap();
        let load = polar(
            random.random_range(0.0..0.94),
            random.random_range(0.0..360.0),
        );
        let incident = polar(9000.0, random.random_range(0.0..360.0));
        let frame = geometry
            .positions_mm()
            .map(|l| wave(l, wavelength_mm, incident, load));
        for &method in METHODS {
            let estimate = measure(&head, method, &frame.repeat(300));
            assert_near(estimate.gamma, load, 1e-9);
            assert_near(estimate.incident, 9000.0, 1e-5);
            assert_eq!(estimate.flags, Flags::NONE);
        }
    }
}

#[test]
fn coherent_works_from_a_fifth_to_nearly_four_times_the_design_frequency() {
    for ratio in (2..=38).map(|tenths| f64::from(tenths) / 10.0) {
        let wavelength_mm = WAVELENGTH_MM / ratio;
        let geometry = Geometry::new(POSITIONS_MM, wavelength_mm).unwrap();
        assert!(geometry.condition_number() < 5.7, "{ratio}");
        let head = Head::new(Topology::Switched, geometry).unwrap();
        for load in circle(1.0, 4) {
            let frame = POSITIONS_MM.map(|l| wave(l, wavelength_mm, polar(5000.0, 33.0), load));
            assert_near(measure(&head, Method::Coherent, &frame).gamma, load, 1e-12);
        }
    }
}

#[test]
fn a_noisy_short_is_flagged_by_the_singular_methods_and_never_averaged_away() {
    let head = head(Topology::Switched);
    // The loads on the axes put a probe on a null, where its phase is only noise.
    let on_axes = [0.0, 90.0, 180.0, 270.0].map(|deg| polar(1.0, deg) * head.rot());
    for (load, seed) in circle(1.0, 20).chain(on_axes).zip(0..) {
        let samples = noisy(1.0, seed).frames(&head, 12_000.0.into(), load, 256);
        for &method in METHODS.iter().filter(|method| !method.is_linear()) {
            assert!(
                measure(&head, method, &samples)
                    .flags
                    .contains(Flags::SINGULAR),
                "{method}"
            );
        }
        assert_near(measure(&head, Method::Average, &samples).gamma, load, 0.01);
        assert_near(measure(&head, Method::Coherent, &samples).gamma, load, 3e-5);
    }
}

#[test]
fn a_weak_short_is_flagged_by_the_resonators_alone() {
    let head = head(Topology::Switched);
    for (load, seed) in circle(1.0, 150).zip(0..) {
        let samples = noisy(0.5, seed).frames(&head, 500.0.into(), load, 72);
        let estimate = measure(&head, Method::Spectrometric, &samples);
        assert!(estimate.flags.contains(Flags::SINGULAR), "{estimate:?}");
    }
}

#[test]
fn a_reflection_above_one_is_not_folded_into_a_confident_small_one() {
    let (head, samples) = (
        head(Topology::Switched),
        frame(4000.0.into(), polar(2.0, 40.0)),
    );
    assert!(
        measure(&head, Method::Phase, &samples)
            .flags
            .contains(Flags::SINGULAR)
    );
    let coherent = measure(&head, Method::Coherent, &samples);
    assert_eq!(
        (coherent.flags, coherent.vswr()),
        (Flags::FULL_REFLECTION, None)
    );
}

#[test]
fn a_modulation_deeper_than_one_reads_as_a_flagged_full_reflection() {
    let samples = [9000.0, 0.0, 0.0, 0.0].map(Complex64::from).repeat(200);
    let estimate = measure(&head(Topology::Switched), Method::Spectrometric, &samples);
    assert_near(estimate.gamma.norm(), 1.0, 1e-15);
    assert!(estimate.flags.contains(Flags::FULL_REFLECTION));
    assert_eq!(estimate.vswr(), None);
}

#[test]
fn no_signal_reads_zero_and_is_flagged() {
    for topology in [Topology::Switched, Topology::Dual] {
        for &method in topology.methods() {
            let estimate = measure(&head(topology), method, &[Complex64::ZERO; 400]);
            assert_eq!((estimate.gamma, estimate.incident), (Complex64::ZERO, 0.0));
            assert!(estimate.flags.contains(Flags::WEAK_SIGNAL), "{method}");
        }
    }
}

#[test]
fn a_reading_covers_the_frames_since_the_last_and_the_resonators_run_on() {
    let head = head(Topology::Switched);
    let (first, second) = (polar(0.2, 10.0), polar(0.6, -100.0));
    let mut coherent = Meter::new(&head, Method::Coherent).unwrap();
    coherent.push(&[Complex64::new(0.0, -32_767.0); 4]);
    assert!(coherent.read().unwrap().flags.contains(Flags::CLIPPED));
    assert_eq!(coherent.read(), None);
    coherent.push(&frame(9000.0.into(), second));
    let estimate = coherent.read().unwrap();
    assert_near(estimate.gamma, second, 1e-12);
    assert_eq!(estimate.flags, Flags::NONE);

    let mut filtered = Meter::new(&head, Method::Spectrometric).unwrap();
    let settling = (0..100).filter(|_| {
        filtered.push(&frame(9000.0.into(), first));
        filtered.read().unwrap().flags.contains(Flags::SETTLING)
    });
    assert_eq!((settling.count(), head.settling_frames()), (66, 67));
}

#[test]
fn weights_and_offsets_undo_a_measured_response() {
    let mut random = random(2);
    let mut any = |size: f64| {
        polar(
            size * random.random_range(0.5..1.0),
            random.random_range(0.0..360.0),
        )
    };
    let mut response = Response::new([(); 4].map(|()| any(1.0)), [(); 4].map(|()| any(1.0)));
    (response.image, response.dark) = (any(0.03), [(); 4].map(|()| any(200.0)));
    let head = head(Topology::Switched).calibrated(response).unwrap();

    let (a, b, k) = (any(9000.0), any(3000.0), response.image);
    let raw = [0, 1, 2, 3].map(|n| {
        let y = a * response.incident[n] + b * response.reflected[n];
        (y - k * y.conj()) / (1.0 - k.norm_sqr()) + response.dark[n]
    });
    assert_near(measure(&head, Method::Coherent, &raw).gamma, b / a, 1e-12);
    let rows = head.weights().into_iter().zip(head.offsets());
    for ((row, offset), expected) in rows.zip([a.re, a.im, b.re, b.im]) {
        let parts = raw.iter().flat_map(|z| [z.re, z.im]);
        assert_near(
            parts.zip(row).map(|(x, w)| x * w).sum::<f64>() + offset,
            expected,
            1e-8,
        );
    }
}

#[test]
fn derived_quantities_follow_gamma_and_are_absent_where_infinite() {
    let of = |gamma| Estimate::new(gamma, 1.0, Flags::NONE);
    let third = of(Complex64::new(1.0 / 3.0, 0.0));
    assert_near(third.vswr().unwrap(), 2.0, 1e-12);
    assert_near(third.return_loss_db().unwrap(), 9.5424, 1e-4);
    assert_near(third.impedance_ohms(75.0).unwrap(), 150.0.into(), 1e-12);
    assert_near(
        of(Complex64::I).impedance_ohms(50.0).unwrap(),
        50.0 * Complex64::I,
        1e-12,
    );
    assert_eq!(of(Complex64::ZERO).return_loss_db(), None);
    assert_eq!(of(Complex64::ONE).impedance_ohms(50.0), None);
    assert_eq!(of(Complex64::ONE).vswr(), None);
}

#[test]
fn flags_keep_their_names_and_bits() {
    let names = "settling clipped weak_signal self_check full_reflection singular saturated \
                 ill_conditioned overrun bad_frame modulated incoherent unsteady";
    for (bit, name) in names.split(' ').enumerate() {
        assert_eq!(Flags::from_name(name), Some(Flags::from_bits(1 << bit)));
    }
    assert!(Flags::from_bits(u32::MAX).names().eq(names.split(' ')));
}
