//! Signals and faults that would give a wrong reading: on a board each is right or flagged, and a
//! sound signal is not flagged.

use std::f64::consts::TAU;

use quadprobe_fw::fixed::types::I16F16;
use quadprobe_fw::{Details, Flags};
use quadprobe_golden::Topology::{self, Coupler, Dual, Switched, Vi};
use quadprobe_golden::{Complex64, Method};
use quadprobe_hdl::Iq;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::bench::Bench;
use super::{
    LOAD, all_methods, default_settings, head, noise, noisy_frames, numbers, rounded, values,
};
use crate::meter::{Engine, Meter, settings};

const CARRIER: Complex64 = Complex64::new(6000.0, 5000.0);
const LINEAR: [Topology; 3] = [Switched, Coupler, Vi];

fn rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(5)
}

/// Γ, the flags and the details of one window, as a board has them.
pub(super) fn read(
    topology: Topology,
    method: Method,
    frames: &[Vec<Iq>],
) -> (Complex64, Flags, Details) {
    let settings = settings(&head(topology), method).unwrap();
    let mut meter = Meter::as_on_a_board(Engine::Fixed, &settings);
    meter.push(&values(frames)).unwrap();
    let (reading, details) = meter.read_exact().unwrap();
    let [re, im] = reading.gamma.map(|part| part.to_num());
    (Complex64::new(re, im), reading.flags, details)
}

fn into_load(incident: &[Complex64], load: Complex64) -> impl Iterator<Item = [Complex64; 2]> {
    incident.iter().map(move |&a| [a, a * load])
}

/// Pulsed, AM, off frequency and noise-like.
fn modulated_sources() -> [Vec<Complex64>; 4] {
    let source = |at: &mut dyn FnMut(f64) -> Complex64| (0..400).map(|n| at(n.into())).collect();
    let mut rng = rng();
    [
        source(&mut |n| CARRIER * f64::from(n % 100.0 < 20.0)),
        source(&mut |n| CARRIER * (1.0 + 0.8 * (TAU * n / 40.0).sin())),
        source(&mut |n| CARRIER * Complex64::cis(TAU * n / 1000.0)),
        source(&mut |_| noise(3000.0, &mut rng)),
    ]
}

#[test]
fn a_steady_carrier_in_noise_is_not_flagged_and_its_uncertainty_is_its_scatter() {
    let mut rng = rng();
    for (topology, method) in all_methods().filter(|pair| pair.0 != Dual) {
        for (load, deviation) in [
            (Complex64::ZERO, 2.0),
            (LOAD, 2.0),
            (LOAD, 150.0),
            (-0.8 * Complex64::I, 40.0),
        ] {
            let (mut error, mut claimed) = (0.0, 0.0);
            for _ in 0..12 {
                let frames = noisy_frames(
                    topology,
                    into_load(&[CARRIER; 100], load),
                    deviation,
                    &mut rng,
                );
                let (gamma, flags, details) = read(topology, method, &frames);
                assert_eq!(flags, Flags::NONE, "{topology} {method} {load} {deviation}");
                error += (gamma - load).norm_sqr();
                claimed += details.uncertainty.unwrap().to_num::<f64>().powi(2);
            }
            let (ratio, spread) = (
                (claimed / error).sqrt(),
                if method.is_linear() { 1.6 } else { 2.5 },
            );
            assert!(
                (1.0 / spread..spread).contains(&ratio),
                "{topology} {method} {load} {deviation}: {ratio}"
            );
        }
    }
}

#[test]
fn a_modulated_source_is_flagged_by_coherent_and_right_by_the_moments() {
    for topology in LINEAR {
        for (kind, source) in modulated_sources().iter().enumerate() {
            for load in [Complex64::ZERO, LOAD, 0.9 * Complex64::I] {
                let frames = noisy_frames(topology, into_load(source, load), 2.0, &mut rng());
                let (_, flags, _) = read(topology, Method::Coherent, &frames);
                assert!(flags.contains(Flags::MODULATED), "{topology} {kind} {load}");
                for method in [Method::Power, Method::Correlation] {
                    let (gamma, flags, _) = read(topology, method, &frames);
                    assert!((gamma - load).norm() < 2e-3, "{topology} {kind} {gamma}");
                    assert_eq!(flags, Flags::NONE, "{topology} {kind} {load} {method}");
                }
            }
        }
    }
}

#[test]
fn a_late_reflection_of_a_wide_signal_is_incoherent_and_keeps_its_size_by_power() {
    let [.., source] = modulated_sources();
    for topology in LINEAR {
        for magnitude in [0.1, 0.667, 0.99] {
            let waves = (0..400).map(|n| [source[n], magnitude * source[(n + 396) % 400]]);
            let frames = noisy_frames(topology, waves, 2.0, &mut rng());
            let (gamma, flags, details) = read(topology, Method::Power, &frames);
            assert!(
                (gamma.norm() - magnitude).abs() < 1e-3,
                "{topology} {gamma}"
            );
            assert_eq!(flags, Flags::INCOHERENT, "{topology} {magnitude}");
            assert!(details.coherence.unwrap() < 0.05);
            assert!(
                read(topology, Method::Correlation, &frames)
                    .1
                    .contains(Flags::INCOHERENT)
            );
            assert!(
                read(topology, Method::Coherent, &frames)
                    .1
                    .contains(Flags::MODULATED)
            );
        }
    }
}

#[test]
fn a_brief_short_is_flagged_and_its_frame_is_given() {
    for (topology, method) in all_methods().filter(|pair| pair.0 != Dual) {
        for (length, shorted) in [(400, 20), (20_000, 1)] {
            let load = |n| {
                if (100..100 + shorted).contains(&n) {
                    -Complex64::ONE
                } else {
                    LOAD
                }
            };
            let waves = (0..length).map(|n| [CARRIER, CARRIER * load(n)]);
            let (_, flags, details) = read(
                topology,
                method,
                &noisy_frames(topology, waves, 2.0, &mut rng()),
            );
            assert!(
                flags.contains(Flags::UNSTEADY),
                "{topology} {method} {length}"
            );
            let worst = details.worst_magnitude.unwrap().to_num::<f64>();
            assert!((worst - 1.0).abs() < 2e-3, "{topology} {method}: {worst}");
        }
    }
}

#[test]
fn a_neighbours_carrier_is_flagged() {
    for (topology, method) in all_methods().filter(|pair| pair.0 != Dual) {
        let neighbour = |n: i32| 0.2 * CARRIER * Complex64::cis(0.03 * f64::from(n));
        let waves = (0..80).map(|n| [CARRIER, CARRIER * LOAD + neighbour(n)]);
        let (_, flags, _) = read(
            topology,
            method,
            &noisy_frames(topology, waves, 2.0, &mut rng()),
        );
        assert!(flags.contains(Flags::UNSTEADY), "{topology} {method}");
    }
}

#[test]
fn noise_that_spoils_the_reading_is_flagged() {
    for topology in LINEAR {
        for method in [Method::Coherent, Method::Power] {
            for carrier in [0.0, 30.0] {
                let waves = [[carrier.into(), Complex64::ZERO]; 16];
                let (_, flags, _) = read(
                    topology,
                    method,
                    &noisy_frames(topology, waves, 20.0, &mut rng()),
                );
                assert!(
                    flags.contains(Flags::WEAK_SIGNAL),
                    "{topology} {method} {carrier}"
                );
            }
        }
    }
}

#[test]
fn a_dead_probe_fails_the_self_check_by_every_method() {
    for &method in Switched.methods() {
        for probe in 0..4 {
            let mut frames =
                noisy_frames(Switched, into_load(&[CARRIER; 80], LOAD), 2.0, &mut rng());
            frames
                .iter_mut()
                .for_each(|frame| frame[probe] = Iq::default());
            let (_, flags, details) = read(Switched, method, &frames);
            assert!(flags.contains(Flags::SELF_CHECK), "{method} {probe}");
            assert!(details.residual.unwrap() > 0.14);
        }
    }
}

/// The flags of a board whose four probes give these samples, with noise.
fn flags_of(sample: impl Fn(usize) -> Complex64) -> u16 {
    let (mut bench, mut rng) = (Bench::new(Switched), rng());
    let mut frame = || rounded(&[0, 1, 2, 3].map(|n| sample(n) + noise(1.0, &mut rng)));
    bench.board().burst = (0..64).map(|_| frame()).collect();
    bench.ask("MEAS:FLAG?").parse().unwrap()
}

#[test]
fn an_offset_and_a_wrong_frequency_are_told_from_unequal_probes() {
    let at = |ratio: f64, n: usize| {
        let turn = Complex64::cis(ratio * TAU * (30.0 + 25.0 * n as f64) / 200.0);
        turn + LOAD * turn.conj()
    };
    let (failed, offset) = (Flags::SELF_CHECK.bits(), Complex64::new(30.0, -25.0));
    assert_eq!(flags_of(|n| 292.0 * at(1.0, n) + offset), failed);
    assert_eq!(flags_of(|n| CARRIER * at(1.0, n) + offset), 0);
    for (ratio, flags) in [(0.9, failed), (0.99, 0), (1.1, failed)] {
        assert_eq!(flags_of(|n| CARRIER * at(ratio, n)), flags, "{ratio}");
    }
    let gains = [1.0, 1.08, 0.95, 1.03];
    assert_eq!(flags_of(|n| CARRIER * at(1.0, n) * gains[n]), 0);
}

/// Γ, the flags and the uncertainty of a dual head whose detectors give a power of `counts`.
fn read_dual(counts: f64, dark: [i16; 4], change: impl Fn(&mut Vec<Iq>)) -> (f64, u16, f64) {
    let incident = vec![Complex64::from(counts.sqrt()); 400];
    let mut frames = noisy_frames(Dual, into_load(&incident, LOAD), 1.0, &mut rng());
    frames.iter_mut().for_each(change);
    let mut settings = default_settings(Dual);
    (settings.dark, settings.average_frames) = (dark.map(I16F16::from_num), 64);
    let mut bench = Bench::with_settings(&settings, Dual);
    bench.board().burst = frames.into();
    let reply = numbers(&bench.ask("MEAS:GAMM?;:FETC:FLAG?;UNC?"));
    let error = (Complex64::new(reply[0], reply[1]) - LOAD).norm();
    (error, reply[2] as u16, reply[3])
}

#[test]
fn dual_sees_a_dead_q_and_knows_its_noise() {
    let (error, flags, uncertainty) = read_dual(1000.0, [0; 4], |_| {});
    assert!(flags == 0 && error < 3.0 * uncertainty, "{flags} {error}");
    assert!(
        (0.6..1.6).contains(&(uncertainty * 1000.0 * 128f64.sqrt())),
        "{uncertainty}"
    );
    for detector in 0..2 {
        let (_, flags, _) = read_dual(1000.0, [0; 4], |frame| {
            frame[detector].q = Default::default()
        });
        assert_eq!(flags, Flags::SELF_CHECK.bits());
    }
}

#[test]
fn dual_reads_a_weak_source_once_it_has_the_dark_offsets() {
    let offset = |frame: &mut Vec<Iq>| {
        for (sample, [i, q]) in frame.iter_mut().zip([[5, -7], [4, 9]]) {
            *sample = Iq::new(sample.i.to_bits() + i, sample.q.to_bits() + q);
        }
    };
    let (error, flags, _) = read_dual(10.0, [0; 4], offset);
    assert!(
        error > 0.1 && flags & Flags::WEAK_SIGNAL.bits() != 0,
        "{error} {flags}"
    );
    let (error, flags, _) = read_dual(10.0, [5, -7, 4, 9], offset);
    assert!(error < 0.03 && flags == 0, "{error} {flags}");
}
