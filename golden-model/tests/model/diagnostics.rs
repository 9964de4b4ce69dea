//! Faults must raise a flag, and noise must not be taken for a fault.

use quadprobe_golden::{Diagnosis, Diagnostics, Flags};

use crate::*;

const METHODS: &[Method] = Topology::Switched.methods();

fn diagnose(head: &Head, method: Method, samples: &[Complex64]) -> Diagnosis {
    let mut diagnostics = Diagnostics::new(head, method).unwrap();
    diagnostics.push(samples);
    diagnostics.read().unwrap()
}

fn assert_fault_is_flagged(fault: impl Fn(&mut [Complex64])) {
    let head = head(Topology::Switched);
    for (load, frames) in circle(0.333, 12)
        .chain([Complex64::ZERO])
        .zip([1, 2, 64].into_iter().cycle())
    {
        let mut samples = noisy(2.0, 6).frames(&head, 9000.0.into(), load, frames);
        samples.chunks_mut(4).for_each(&fault);
        for &method in METHODS {
            let diagnosis = diagnose(&head, method, &samples);
            assert!(
                diagnosis.flags.contains(Flags::SELF_CHECK),
                "{method} {load}: {diagnosis:?}"
            );
        }
    }
}

#[test]
fn a_dead_probe_fails_the_self_check() {
    for probe in 0..4 {
        assert_fault_is_flagged(|frame| frame[probe] = Complex64::ZERO);
    }
}

#[test]
fn two_swapped_probes_fail_the_self_check() {
    for (a, b) in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] {
        assert_fault_is_flagged(|frame| frame.swap(a, b));
    }
}

#[test]
fn a_dead_detector_fails_the_self_check() {
    let head = head(Topology::Dual);
    let mut samples = noisy(2.0, 7).frames(&head, 100.0.into(), polar(0.5, 80.0), 64);
    assert_eq!(diagnose(&head, Method::Fit, &samples).flags, Flags::NONE);
    samples
        .chunks_mut(2)
        .for_each(|frame| frame[1] = Complex64::ZERO);
    assert_eq!(
        diagnose(&head, Method::Fit, &samples).flags,
        Flags::SELF_CHECK
    );
}

#[test]
fn noise_does_not_fail_the_self_check() {
    for topology in [Topology::Switched, Topology::Dual] {
        let head = head(topology);
        for (incident, noise, frames) in [
            (3.5, 2.0, 4096),
            (100.0, 100.0, 64),
            (100.0, 10.0, 8),
            (150.0, 1.0, 1),
        ] {
            for (load, seed) in circle(0.6, 25).zip(0..) {
                let samples = noisy(noise, seed).frames(&head, incident.into(), load, frames);
                for &method in topology.methods() {
                    let diagnosis = diagnose(&head, method, &samples);
                    assert!(
                        !diagnosis.flags.contains(Flags::SELF_CHECK),
                        "{method} {noise}: {diagnosis:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_reading_that_noise_has_spoilt_is_flagged() {
    for topology in [Topology::Switched, Topology::Dual] {
        let head = head(topology);
        let levels = [0.0, 3.0, 10.0, 30.0, 100.0, 300.0];
        for (incident, frames) in levels.into_iter().flat_map(|a| [(a, 16), (a, 4096)]) {
            for (load, seed) in circle(0.6, 5).zip(0..) {
                let samples = noisy(30.0, seed).frames(&head, incident.into(), load, frames);
                for &method in topology.methods() {
                    let estimate = measure(&head, method, &samples);
                    let diagnosis = diagnose(&head, method, &samples);
                    let flags = (estimate.flags | diagnosis.flags).without(Flags::SETTLING);
                    let error = (estimate.gamma - load).norm();
                    assert!(
                        error < 0.15 || !flags.is_empty(),
                        "{method} {incident} {frames}: {error} {diagnosis:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn no_signal_is_wholly_uncertain() {
    for topology in [Topology::Switched, Topology::Dual] {
        for &method in topology.methods() {
            let diagnosis = diagnose(&head(topology), method, &[Complex64::ZERO; 40]);
            assert_eq!((diagnosis.uncertainty, diagnosis.residual), (1.0, 0.0));
            assert_eq!(diagnosis.flags, Flags::WEAK_SIGNAL);
        }
    }
}

/// 1000 noisy frames whose incident wave follows `source` from 0 to 1.
fn varying(source: impl Fn(f64) -> Complex64, load: Complex64) -> Vec<Complex64> {
    let (head, mut line) = (head(Topology::Switched), noisy(2.0, 8));
    let frame = |n| line.frames(&head, source(f64::from(n) / 1000.0), load, 1);
    (0..1000).flat_map(frame).collect()
}

#[test]
fn a_drifting_phase_flags_the_coherent_method_and_leaves_the_others_alone() {
    let (head, load) = (head(Topology::Switched), polar(0.4, 130.0));
    for drift_deg in [90.0, 360.0, 3600.0, 5000.0] {
        let samples = varying(|t| polar(9000.0, drift_deg * t), load);
        let coherent = diagnose(&head, Method::Coherent, &samples);
        assert!(coherent.phase_drift && coherent.flags.contains(Flags::SELF_CHECK));
        for &method in &METHODS[1..] {
            let diagnosis = diagnose(&head, method, &samples);
            assert!(diagnosis.flags.is_empty() && diagnosis.uncertainty < 1e-4);
            assert_near(measure(&head, method, &samples).gamma, load, 3e-4);
        }
    }
}

#[test]
fn keying_the_source_is_not_drift() {
    let samples = varying(
        |t| polar(if t < 0.2 { 9000.0 } else { 0.0 }, 50.0),
        polar(0.4, 130.0),
    );
    let diagnosis = diagnose(&head(Topology::Switched), Method::Coherent, &samples);
    assert!(
        diagnosis.flags == Flags::MODULATED && diagnosis.uncertainty < 1e-4,
        "{diagnosis:?}"
    );
}
