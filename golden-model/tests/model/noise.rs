//! Each method's noise, against its prediction and against the Cramér–Rao bound.

use quadprobe_golden::{Diagnostics, cramer_rao_bound, noise_error};

use crate::*;

/// A method's predicted RMS error over all angles, over the bound. The resonators remember 19
/// frames, so with fewer every method averages the same number.
fn over_the_bound(head: &Head, method: Method, rho: f64) -> f64 {
    let errors = circle(rho, 72).map(|load| noise_error(head, method, load, 10_000.0, 1.0, 16));
    rms(errors) / cramer_rao_bound(rho, 10_000.0, 1.0, 16)
}

#[test]
fn the_methods_stand_above_the_bound_by_the_known_factors() {
    let head = head(Topology::Switched);
    for (method, factors) in [
        (Method::Coherent, [1.0, 1.0, 1.0]),
        (Method::Spectrometric, [1.4, 1.5, 7.0]),
        (Method::Phase, [1.4, 1.4, 5.0]),
    ] {
        for (rho, factor) in [0.0, 0.333, 0.9].into_iter().zip(factors) {
            let rounding = if factor > 2.0 { 0.5 } else { 0.05 };
            assert_near(over_the_bound(&head, method, rho), factor, rounding);
        }
    }
}

#[test]
fn the_ends_of_the_band_are_three_to_four_times_as_noisy() {
    for ratio in [0.2, 3.8] {
        let geometry = Geometry::new(POSITIONS_MM, WAVELENGTH_MM / ratio).unwrap();
        let head = Head::new(Topology::Switched, geometry).unwrap();
        let factor = over_the_bound(&head, Method::Coherent, 0.333);
        assert!((2.9..4.0).contains(&factor), "{factor}");
    }
}

#[test]
fn predicted_and_reported_uncertainties_match_the_real_scatter() {
    const FRAMES: usize = 100;
    for (topology, incident) in [(Topology::Switched, 10_000.0), (Topology::Dual, 100.0)] {
        let head = head(topology);
        for (&method, rho) in topology
            .methods()
            .iter()
            .flat_map(|m| [(m, 0.0), (m, 0.333), (m, 0.9)])
        {
            let mut line = noisy(5.0, 5);
            let trial = |load: Complex64| {
                let samples = line.frames(&head, polar(incident, 20.0), load, FRAMES);
                let mut diagnostics = Diagnostics::new(&head, method).unwrap();
                diagnostics.push(&samples);
                [
                    (measure(&head, method, &samples).gamma - load).norm(),
                    diagnostics.read().unwrap().uncertainty,
                    noise_error(&head, method, load, incident, 5.0, FRAMES as u64),
                ]
            };
            let trials: Vec<_> = circle(rho, 600).map(trial).collect();
            let [real, reported, predicted] = [0, 1, 2].map(|n| rms(trials.iter().map(|t| t[n])));
            // The RMS of 600 trials is good to 3 %.
            for ratio in [reported / real, predicted / real] {
                assert!((0.9..1.1).contains(&ratio), "{method} at {rho}: {ratio}");
            }
        }
    }
}
