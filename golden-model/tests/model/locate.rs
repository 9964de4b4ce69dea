//! Finding reflections, in modelled traffic and in sweeps.

use std::f64::consts::TAU;

use quadprobe_golden::locate::{Band, Reflection, Spectra, find};
use quadprobe_golden::traffic::{Echo, Modulation, Source, Traffic};
use quadprobe_golden::{Complex64, Flaws, Head, Line, Result, Simulator, Topology};

const RATE_HZ: f64 = 30e6;
const METRES_A_FRAME: f64 = 299_792_458.0 / (2.0 * RATE_HZ);
/// 18 MHz.
const WIDE: Modulation = Modulation::Noise { bandwidth: 0.6 };

/// The band of a source of 4000 counts, with `noise` counts of noise and a DC offset. Each of
/// `faults` is a distance and a size; their angles follow from the seed.
fn band(
    source: &[Modulation],
    faults: &[(f64, f64)],
    noise: f64,
    frames: u64,
    seed: u64,
) -> Result<Band> {
    let echo = |&(distance_m, size): &(f64, f64)| Echo {
        delay: distance_m / METRES_A_FRAME,
        gamma: Complex64::from_polar(size, distance_m * seed as f64),
    };
    let traffic = Traffic {
        source: Source::new(source.into(), seed),
        incident: 4000.0.into(),
        echoes: faults.iter().map(echo).collect(),
        arc: None,
    };
    let mut flaws = Flaws::default();
    (flaws.noise, flaws.dc_offset) = (noise, Complex64::new(90.0, -40.0));
    let head = Head::of_arms(Topology::Coupler)?;
    let mut spectra = Spectra::default();
    for &waves in Simulator::new(flaws, seed)
        .play(&head, &traffic, 0..frames)
        .as_chunks()
        .0
    {
        spectra.push(waves);
    }
    spectra.band(RATE_HZ, 1.0)
}

/// Asserts that exactly the `faults` were found, and gives the largest error in distance.
#[track_caller]
fn assert_found(found: &[Reflection], faults: &[(f64, f64)], metres: f64, share: f64) -> f64 {
    assert_eq!(found.len(), faults.len(), "{faults:?}: {found:?}");
    assert!(found.is_sorted_by(|a, b| a.gamma.norm() >= b.gamma.norm()));
    let error_m = |&(distance_m, size): &(f64, f64)| {
        let is_it = |r: &&Reflection| {
            (r.distance_m - distance_m).abs() <= metres
                && (r.gamma.norm() / size - 1.0).abs() <= share
        };
        let it = found
            .iter()
            .find(is_it)
            .unwrap_or_else(|| panic!("{faults:?}: {found:?}"));
        (it.distance_m - distance_m).abs()
    };
    faults.iter().map(error_m).fold(0.0, f64::max)
}

#[test]
fn a_lone_reflection_is_placed_to_half_a_metre() {
    let mut worst_m: f64 = 0.0;
    for seed in 0..24 {
        let faults = [(13.7 * seed as f64, [0.05, 0.2, 1.0][seed as usize % 3])];
        let frames = [2048, 4096, 8192, 40_000][seed as usize % 4];
        let found = find(&band(&[WIDE], &faults, 30.0, frames, seed).unwrap());
        worst_m = worst_m.max(assert_found(&found.reflections, &faults, 0.5, 0.03));
    }
    println!("a lone reflection: within {worst_m:.3} m");
}

#[test]
fn two_reflections_15_metres_apart_are_told_apart_at_any_angle() {
    let mut worst_m: f64 = 0.0;
    for seed in 0..24 {
        let [near, far] = [[0.3, 0.3], [0.5, 0.05], [0.05, 0.5]][seed as usize % 3];
        let faults = [(30.0 + seed as f64, near), (45.0 + seed as f64, far)];
        let found = find(&band(&[WIDE], &faults, 30.0, 8192, seed).unwrap());
        worst_m = worst_m.max(assert_found(&found.reflections, &faults, 0.5, 0.05));
    }
    println!("two reflections: within {worst_m:.3} m");
}

#[test]
fn noise_and_side_lobes_are_no_reflections() {
    for seed in 0..40 {
        let (frames, noise) = (
            256 << (seed % 5),
            [0.0, 3.0, 300.0, 1000.0][seed as usize % 4],
        );
        let matched = find(&band(&[WIDE], &[], noise, frames, seed).unwrap());
        assert_eq!(matched.reflections, [], "seed {seed}");
        let open = find(&band(&[WIDE], &[(21.0, 1.0)], noise, frames, seed).unwrap());
        assert_found(&open.reflections, &[(21.0, 1.0)], 0.5, 0.15);
    }
}

#[test]
fn bursts_and_a_signal_off_centre_serve_as_well() {
    let faults = [(80.0, 0.4), (22.0, 0.1)];
    let narrower = Modulation::Noise { bandwidth: 0.3 };
    for source in [
        [
            WIDE,
            Modulation::Burst {
                period: 700.0,
                duty: 0.2,
            },
        ],
        [narrower, Modulation::Offset { frequency: 0.25 }],
    ] {
        let found = find(&band(&source, &faults, 10.0, 16_384, 1).unwrap());
        assert_found(&found.reflections, &faults, 0.5, 0.03);
    }
}

#[test]
fn noise_beside_a_narrow_signal_is_left_out_of_the_band() {
    let (source, faults) = (
        [Modulation::Noise { bandwidth: 0.15 }],
        [(150.0, 0.3), (220.0, 0.2)],
    );
    for seed in 0..4 {
        // As much power as the signal has, and 8 dB under it within its band.
        let found = find(&band(&source, &faults, 2828.0, 32_768, seed).unwrap());
        assert_found(&found.reflections, &faults, 2.0, 0.2);
    }
}

#[test]
fn of_two_carriers_far_apart_one_serves() {
    // A tone that is much faster than the noise makes a copy of it on each side.
    let source = [
        Modulation::Noise { bandwidth: 0.12 },
        Modulation::Am {
            tone: 0.35,
            depth: 1.0,
        },
    ];
    for seed in 0..6 {
        let faults = [(100.0, 0.3), (180.0 + seed as f64, 0.2)];
        let band = band(&source, &faults, 10.0, 16_384, seed).unwrap();
        assert_found(&find(&band).reflections, &faults, 0.5, 0.03);
    }
}

#[test]
fn a_signal_that_repeats_limits_the_reach() {
    let sweeping = Modulation::Fm {
        tone: 1.0 / 64.0,
        deviation: 0.3,
    };
    let band = band(&[sweeping], &[(150.0, 0.3)], 3.0, 16_384, 1).unwrap();
    assert!(
        band.wraps && band.reach_m.end < 64.0 * METRES_A_FRAME,
        "{:?}",
        band.reach_m
    );
    assert_found(&find(&band).reflections, &[(150.0, 0.3)], 0.5, 0.03);
}

#[test]
fn a_carrier_or_a_few_tones_are_refused() {
    let sources: [&[_]; 3] = [
        &[],
        &[Modulation::Offset { frequency: 0.123 }],
        &[Modulation::Am {
            tone: 0.1,
            depth: 1.0,
        }],
    ];
    for (source, noise) in sources.into_iter().flat_map(|s| [(s, 0.0), (s, 500.0)]) {
        let refusal = band(source, &[(30.0, 0.5)], noise, 4096, 0).unwrap_err();
        assert!(refusal.to_string().contains("steady carrier"), "{refusal}");
    }
}

/// A sweep of `line`, in which each fault's size is `shape` of the frequency times its own.
fn sweep(
    hertz: impl Iterator<Item = f64>,
    line: Line,
    faults: &[(f64, f64)],
    shape: fn(f64) -> f64,
) -> Band {
    let point = |hz: f64| {
        let turn_a_metre = -2e3 * TAU / line.wavelength_mm(hz).unwrap();
        let echo = |&(at_m, size): &(f64, f64)| {
            Complex64::from_polar(size * shape(hz), turn_a_metre * at_m)
        };
        (hz, faults.iter().map(echo).sum())
    };
    Band::of_sweep(&hertz.map(point).collect::<Vec<_>>(), line).unwrap()
}

#[test]
fn sweeps_may_be_uneven_lossy_or_of_a_waveguide() {
    let (cable, guide) = (
        Line::new(0.66, 0.0).unwrap(),
        Line::new(1.0, 6.557e9).unwrap(),
    );
    let faults = [(12.3, 0.6), (4.0, 0.02)];
    let steps = || (0..=400).map(|n| f64::from(n) / 400.0);
    let skin_effect = |hz: f64| (1.0 - (hz / 255e6).sqrt()).exp();
    for (band, share) in [
        (
            sweep(steps().map(|x| 10e6 + 490e6 * x), cable, &faults, |_| 1.0),
            1e-3,
        ),
        (
            sweep(
                steps().map(|x| 10e6 + 490e6 * x),
                cable,
                &faults,
                skin_effect,
            ),
            0.1,
        ),
        (
            sweep(
                steps().map(|x| 50e6 * 10f64.powf(x)),
                cable,
                &faults,
                |_| 1.0,
            ),
            0.01,
        ),
        (
            sweep(steps().map(|x| 8.2e9 + 1e9 * x), guide, &faults, |_| 1.0),
            0.01,
        ),
    ] {
        assert_found(&find(&band).reflections, &faults, 0.02, share);
    }
}
