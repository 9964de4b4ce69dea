//! Real samples to I and Q.

use std::f64::consts::TAU;

use quadprobe_golden::{Complex64, Downconverter, IfFramer};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Sample `k` of the carrier `z`, with a DC offset and harmonics at −20 and −26 dBc.
fn sample(z: Complex64, cycles: f64, k: usize) -> f64 {
    let carrier = z * Complex64::cis(TAU * cycles * k as f64);
    let unit = carrier / z.norm();
    carrier.re + 300.0 + z.norm() * (0.1 * unit.powi(2).im + 0.05 * unit.powi(3).re)
}

fn refusal(if_hz: f64, sample_rate_hz: f64, frame_samples: usize) -> String {
    let refused = Downconverter::new(if_hz, sample_rate_hz, frame_samples);
    refused.unwrap_err().to_string()
}

#[test]
fn a_carrier_in_any_nyquist_zone_comes_back_without_its_offset_and_harmonics() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let waves = [Complex64::new(9e3, -4e3), Complex64::new(-700.0, 1200.0)];
    let mut tried = 0;
    for _ in 0..300 {
        let (cycles, samples) = (random.random_range(0.0..5.0), random.random_range(7..80));
        let converter = match Downconverter::new(cycles * 50e6, 50e6, samples) {
            Ok(converter) if converter.warnings().is_empty() => converter,
            _ => continue,
        };
        tried += 1;
        let mut framer = IfFramer::new(&converter, 32767.0, true);
        let rows = (0..5 * samples + 2).map(|k| waves.map(|z| sample(z, cycles, k)));
        let frames: Vec<_> = rows.filter_map(|row| framer.push(row)).collect();
        assert_eq!((frames.len(), framer.pending()), (5, 2));
        for (z, wave) in frames.iter().flat_map(|f| f.samples.iter().zip(waves)) {
            assert!((z / wave - 1.0).norm() < 1e-9, "{cycles}, {samples}: {z}");
        }
    }
    assert!(tried > 250, "only {tried} setups have no warning");
}

#[test]
fn whole_cycles_give_a_dft_bin_that_does_not_turn() {
    for (cycles, samples) in [(1, 3), (1, 4), (1, 6), (2, 12), (3, 16), (13, 8)] {
        let ratio = f64::from(cycles) / samples as f64;
        let converter = Downconverter::new(ratio * 240e6, 240e6, samples).unwrap();
        assert!(!converter.turns());
        for (k, tap) in converter.taps().iter().enumerate() {
            let bin = Complex64::from_polar(2.0 / samples as f64, -TAU * ratio * k as f64);
            assert!((tap - bin).norm() < 1e-12, "{cycles} in {samples}");
        }
    }
    let rounded = Downconverter::new(39.667e6, 238e6, 6).unwrap();
    assert!(rounded.warnings().is_empty() && (rounded.noise_gain() - 1.0).abs() < 1e-3);
}

#[test]
fn a_harmonic_that_folds_near_the_carrier_is_dropped_with_a_warning() {
    let clear = Downconverter::new(13.56e6, 50e6, 16).unwrap();
    assert!(clear.warnings().is_empty() && (clear.noise_gain() - 1.03).abs() < 0.005);
    for (if_hz, words) in [
        (12.4e6, "harmonic 3 of if_hz folds to within 400000 Hz"),
        (12.5e6, "harmonic 3 of if_hz folds onto the carrier"),
        (16.6e6, "harmonic 2 of if_hz folds to within 200000 Hz"),
    ] {
        let converter = Downconverter::new(if_hz, 50e6, 16).unwrap();
        let warnings = converter.warnings();
        assert!(
            matches!(warnings, [one] if one.contains(words)),
            "{warnings:?}"
        );
        assert!(converter.noise_gain() < 1.1);
    }
    let noisy = Downconverter::new(24.9e6, 50e6, 16).unwrap();
    assert!(noisy.warnings().last().unwrap().contains("noise grows"));
}

#[test]
fn what_the_samples_cannot_resolve_is_refused() {
    for if_hz in [25e6, 50e6, 75e6] {
        assert!(refusal(if_hz, 50e6, 16).contains("multiple of half"));
    }
    assert!(refusal(1e300, 1e-300, 16).contains("multiple of half"));
    assert!(refusal(0.0, 50e6, 16).contains("if_hz must be above 0"));
    assert!(refusal(1e6, f64::NAN, 16).contains("sample_rate_hz must be above 0"));
    for samples in 0..7 {
        assert!(refusal(13.56e6, 50e6, samples).contains("at least 7 samples"));
    }
    assert!(refusal(12.5e6, 50e6, 3).contains("at least 4 samples"));
    assert!(refusal(50e3, 50e6, 16).contains("about 1000 samples"));
    assert!(refusal(13.56e6, 50e6, usize::MAX).contains("at most 65536"));
}

#[test]
fn one_clipped_sample_marks_its_frame_alone() {
    let converter = Downconverter::new(10e6, 60e6, 6).unwrap();
    let mut framer = IfFramer::new(&converter, 2047.0, false);
    let rows = (0..18).map(|k| [2046.0, if k == 8 { -2047.0 } else { 0.0 }]);
    let frames = rows.filter_map(|row| framer.push(row));
    let clipped: Vec<_> = frames.map(|frame| frame.clipped).collect();
    assert_eq!(clipped, [false, true, false]);
}
