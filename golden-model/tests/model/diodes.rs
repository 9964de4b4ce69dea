//! Lines of fixed scalar detectors.

use quadprobe_golden::bench::{Diodes, Solution};
use quadprobe_golden::{Detector, Flags};

use crate::*;

const UNEVEN_MM: [f64; 6] = [10.0, 31.0, 44.0, 72.0, 95.0, 160.0];

fn read(positions_mm: &[f64], detector: Detector, outputs: &[f64]) -> Solution {
    let mut diodes = Diodes::new(positions_mm, WAVELENGTH_MM, detector).unwrap();
    diodes.push(outputs);
    let solution = diodes.read().unwrap();
    assert!(diodes.read().is_none());
    solution
}

fn amplitudes(positions_mm: &[f64], load: Complex64) -> Vec<f64> {
    positions_mm
        .iter()
        .map(|&l| wave(l, WAVELENGTH_MM, 3.0.into(), load).norm())
        .collect()
}

#[test]
fn detectors_of_either_law_give_the_load() {
    for positions_mm in [&POSITIONS_MM[..], &UNEVEN_MM] {
        for load in [0.0, 0.333, 0.9].into_iter().flat_map(|rho| circle(rho, 6)) {
            let linear = amplitudes(positions_mm, load);
            let squared: Vec<_> = linear.iter().map(|u| u * u).collect();
            for (detector, outputs) in [(Detector::Linear, linear), (Detector::SquareLaw, squared)]
            {
                let estimate = read(positions_mm, detector, &outputs.repeat(3)).estimate;
                assert_near(estimate.gamma, load, 1e-12);
                assert_near(estimate.incident, 3.0, 1e-12);
                assert_eq!(estimate.flags, Flags::NONE);
            }
        }
    }
}

#[test]
fn the_uncertainty_matches_the_real_scatter() {
    let mut line = noisy(20.0, 13);
    let trial = |load: Complex64| {
        let frame = |_| {
            line.scalar(
                &UNEVEN_MM,
                WAVELENGTH_MM,
                Detector::SquareLaw,
                30.0.into(),
                load,
            )
        };
        let solution = read(
            &UNEVEN_MM,
            Detector::SquareLaw,
            &(0..20).flat_map(frame).collect::<Vec<_>>(),
        );
        assert_eq!(solution.estimate.flags, Flags::NONE);
        [
            (solution.estimate.gamma - load).norm(),
            solution.uncertainty,
        ]
    };
    let trials: Vec<_> = circle(0.5, 600).map(trial).collect();
    let [real, reported] = [0, 1].map(|n| rms(trials.iter().map(|t| t[n])));
    assert_near(reported / real, 1.0, 0.1);
}

#[test]
fn a_dead_diode_and_no_signal_are_flagged() {
    let mut outputs = amplitudes(&UNEVEN_MM, polar(0.2, 30.0));
    outputs[2] = 0.0;
    assert!(
        read(&UNEVEN_MM, Detector::Linear, &outputs)
            .estimate
            .flags
            .contains(Flags::SELF_CHECK)
    );
    assert_eq!(
        read(&UNEVEN_MM, Detector::Linear, &[0.0; 12])
            .estimate
            .flags,
        Flags::WEAK_SIGNAL
    );
}

#[test]
fn quarter_wave_steps_and_too_few_probes_are_refused() {
    let new = |positions_mm: &[f64]| Diodes::new(positions_mm, WAVELENGTH_MM, Detector::SquareLaw);
    assert_refused(new(&[30.0, 80.0, 130.0, 180.0]), "singular");
    assert_refused(new(&[0.0, 50.0, 100.0, 150.0]), "singular");
    assert_refused(new(&POSITIONS_MM[..3]), "4 or more");
}
