//! The three engines against each other, bit for bit, and against the golden model.

use quadprobe_golden::{
    self as golden, Complex64, Flags, Geometry, Head, Method, Response, Topology,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{LOAD, all_methods, frame, head, noise, noisy_frames, values};
use crate::meter::{Engine, Meter, settings};

/// Whole counts of a load, with a little noise so that each frame matters.
fn capture(topology: Topology, load: Complex64, frames: usize, rng: &mut impl Rng) -> Vec<f64> {
    let clean = frame(topology, load, -10.0);
    let parts = clean
        .iter()
        .flat_map(|sample| [sample.i.to_bits(), sample.q.to_bits()]);
    let parts = parts.cycle().take(2 * clean.len() * frames);
    parts
        .map(|counts| f64::from(counts + rng.random_range(-20..=20)))
        .collect()
}

fn complex(values: &[f64]) -> Vec<Complex64> {
    values
        .as_chunks()
        .0
        .iter()
        .map(|&[i, q]| Complex64::new(i, q))
        .collect()
}

#[test]
fn the_engines_agree_bit_for_bit() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (topology, method) in all_methods() {
        let settings = settings(&head(topology), method).unwrap();
        let mut meters = [Engine::Fixed, Engine::Rtl, Engine::Soc]
            .map(|engine| Meter::as_on_a_board(engine, &settings));
        // One frame, an unchanged window, a short, more than a batch, and a match.
        for (frames, load) in [
            (1, LOAD),
            (40, LOAD),
            (40, -Complex64::ONE),
            (2100, LOAD.conj()),
            (3, Complex64::ZERO),
        ] {
            let values = capture(topology, load, frames, &mut rng);
            let [fixed, rtl, soc] = meters.each_mut().map(|meter| {
                meter.push(&values).unwrap();
                meter.read_exact().unwrap()
            });
            assert_eq!(fixed, rtl, "{method}, {frames} frames");
            assert_eq!(fixed, soc, "{method}, {frames} frames");
        }
    }
}

#[test]
fn fixed_follows_golden_window_by_window() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for (topology, method) in all_methods() {
        let budget = if method.is_linear() || topology == Topology::Dual {
            1e-4
        } else {
            5e-4
        };
        let head = head(topology);
        let mut fixed = Meter::new(Engine::Fixed, &settings(&head, method).unwrap());
        let mut exact = golden::Meter::new(&head, method).unwrap();
        for frames in [30, 36, 1, 5000, 300] {
            let values = capture(topology, LOAD, frames, &mut rng);
            // Pieces that do not line up with the meter's batches.
            values
                .chunks(8 * 37)
                .for_each(|piece| fixed.push(piece).unwrap());
            exact.push(&complex(&values));
            let (found, wanted) = (fixed.read().unwrap(), exact.read().unwrap());
            assert!(
                (found.gamma - wanted.gamma).norm() < budget,
                "{method}: {found:?} {wanted:?}"
            );
            assert!(
                (found.incident / wanted.incident - 1.0).abs() < budget,
                "{method}: {found:?} {wanted:?}"
            );
            assert_eq!(found.flags, wanted.flags, "{method}");
        }
    }
}

#[test]
fn the_moments_follow_golden_for_any_modulation_down_to_50_db() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for (topology, method) in all_methods().filter(|pair| pair.1.uses_moments()) {
        let head = head(topology);
        let mut fixed = Meter::new(Engine::Fixed, &settings(&head, method).unwrap());
        let mut exact = golden::Meter::new(&head, method).unwrap();
        for case in 0..60 {
            let dbfs = [-20.0, -35.0, -50.0][case % 3];
            let deviation = 32_768.0 * 10f64.powf(dbfs / 20.0) / 2f64.sqrt();
            let load = Complex64::from_polar([0.0, 0.01, 0.5, 1.0][case % 4], case as f64);
            let waves: Vec<_> = (0..50).map(|_| noise(deviation, &mut rng)).collect();
            let waves = waves.into_iter().map(|a| [a, a * load]);
            let values = values(&noisy_frames(topology, waves, 0.5, &mut rng));
            fixed.push(&values).unwrap();
            exact.push(&complex(&values));
            let (found, wanted) = (fixed.read().unwrap(), exact.read().unwrap());
            let context = format!("{topology} {method}: {found:?} {wanted:?}");
            assert!((found.gamma - wanted.gamma).norm() < 1e-4, "{context}");
            let (powers, exact) = (found.powers.unwrap(), wanted.powers.unwrap());
            for error in [
                found.incident - wanted.incident,
                powers.reflected - exact.reflected,
                (powers.peak - exact.peak) / 3.0,
            ] {
                assert!(error.abs() < 1e-4 * wanted.incident, "{context}");
            }
            if load.norm() > 0.0 {
                assert!(
                    (powers.coherence - exact.coherence).abs() < 1e-3,
                    "{context}"
                );
            }
        }
    }
}

#[test]
fn weights_of_any_size_and_their_offsets_are_scaled_together() {
    let geometry = Geometry::new([10.0, 14.0, 18.0, 22.0], 200.0).unwrap();
    for gain in [0.3, 1.0, 6.0] {
        let ideal = Response::ideal(&geometry);
        let mut response = Response::new(
            ideal.incident.map(|z| z * gain),
            ideal.reflected.map(|z| z * gain),
        );
        response.dark = [Complex64::new(900.0, -400.0); 4];
        let head = Head::new(Topology::Switched, geometry)
            .unwrap()
            .calibrated(response)
            .unwrap();
        let samples = (0..4).map(|n| {
            response.dark[n] + 12e3 / gain * (response.incident[n] + LOAD * response.reflected[n])
        });
        let values: Vec<_> = samples.flat_map(|z| [z.re.round(), z.im.round()]).collect();

        let mut fixed = Meter::new(Engine::Fixed, &settings(&head, Method::Coherent).unwrap());
        fixed.push(&values).unwrap();
        let found = fixed.read().unwrap();
        assert!((found.gamma - LOAD).norm() < 2e-4, "{gain}: {found:?}");
        assert!(
            (found.incident * gain / 12e3 - 1.0).abs() < 2e-4,
            "{gain}: {found:?}"
        );
    }
}

#[test]
fn samples_beyond_sixteen_bits_are_clipped_and_flagged() {
    let mut meter = Meter::new(Engine::Fixed, &super::default_settings(Topology::Switched));
    assert!(meter.read().is_err());
    assert!(meter.push(&[1.0; 7]).is_err());
    meter
        .push(&[1e9, 0.0, 7071.0, 7071.0, 0.0, 1e4, -7071.0, 7071.0])
        .unwrap();
    assert!(meter.read().unwrap().flags.contains(Flags::CLIPPED));
}
