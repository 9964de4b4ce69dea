//! Couplers, V-I sensors and the switched head, on the signals that transmitters send.

use num_complex::Complex64;
use serde_json::Value;

use crate::signals::*;
use crate::support::*;

const METHODS: [&str; 3] = ["power", "correlation", "coherent"];
/// The other two agree with `fixed` bit for bit, which `engines` shows.
const QUICK_ENGINES: [&str; 2] = ["golden", "fixed"];

#[track_caller]
fn assert_ratio(reading: &Value, key: &str, expected: f64, tolerance: f64) {
    let ratio = number(reading, key) / expected;
    assert!(
        (ratio - 1.0).abs() <= tolerance,
        "{key} is not {expected}: {reading}"
    );
}

#[test]
fn the_moments_read_any_modulation_and_the_coherent_method_says_that_it_cannot() {
    let (folder, load) = (Folder::new(), polar(0.4, -70.0));
    for topology in LINEAR {
        let mut bench = Bench::new(topology);
        for source in modulated() {
            bench.add_traffic(&source, 6000.0, load, 0.0);
        }
        let capture = bench.write(&folder, "");
        for (engine, method) in QUICK_ENGINES
            .into_iter()
            .flat_map(|e| METHODS.map(|m| (e, m)))
        {
            let readings =
                folder.readings(&format!("{capture} --engine {engine} --method {method}"));
            assert_eq!(readings.len(), 5);
            for reading in readings {
                if method == "coherent" {
                    assert!(flags(&reading).contains(&"modulated"), "{reading}");
                    assert_eq!(reading.get("coherence"), None);
                } else {
                    assert_near(&reading, load, 1e-4);
                    assert!(flags(&reading).is_empty(), "{reading}");
                    assert_ratio(&reading, "coherence", 1.0, 1e-4);
                }
            }
        }
    }
}

#[test]
fn a_steady_carrier_is_never_modulated_or_incoherent_however_weak_or_noisy() {
    let folder = Folder::new();
    for topology in LINEAR {
        let mut bench = Bench::new(topology);
        for (level, noise, frames) in [
            (9000.0, 0.0, 1),
            (9000.0, 1.0, 2),
            (9000.0, 300.0, 16),
            (100.0, 100.0, 500),
            (5.0, 3.0, 200),
            (0.0, 2.0, 200),
        ] {
            for load in [Complex64::ZERO, polar(0.05, 10.0), polar(0.9, 200.0)] {
                let a = polar(level, 25.0);
                bench.add(frames, noise, |_| [a, a * load]);
            }
        }
        let capture = bench.write(&folder, "");
        for (engine, method) in QUICK_ENGINES
            .into_iter()
            .flat_map(|e| METHODS.map(|m| (e, m)))
        {
            for reading in
                folder.readings(&format!("{capture} --engine {engine} --method {method}"))
            {
                let allowed = |flag: &&str| ["weak_signal", "full_reflection"].contains(flag);
                assert!(flags(&reading).iter().all(allowed), "{topology}: {reading}");
                let load = [0.0, 0.05, 0.9][number(&reading, "channel") as usize % 3];
                let error = (number(&reading, "gamma_mag") - load).abs();
                assert!(
                    error < 4.0 * number(&reading, "uncertainty").max(1e-4)
                        || !flags(&reading).is_empty(),
                    "{topology}: {reading}"
                );
            }
        }
    }
}

#[test]
fn a_late_reflection_of_a_wide_signal_is_right_by_power_and_flagged_by_every_method() {
    let (folder, sizes) = (Folder::new(), [0.1, 2.0 / 3.0, 0.999]);
    for topology in LINEAR {
        let mut bench = Bench::new(topology);
        for size in sizes {
            bench.add_traffic(&noise_like(), 4000.0, polar(size, 30.0), 4.3);
        }
        let capture = bench.write(&folder, "");
        for (engine, method) in QUICK_ENGINES
            .into_iter()
            .flat_map(|e| METHODS.map(|m| (e, m)))
        {
            let readings =
                folder.readings(&format!("{capture} --engine {engine} --method {method}"));
            for (reading, size) in readings.iter().zip(sizes) {
                let flag = if method == "coherent" {
                    "modulated"
                } else {
                    "incoherent"
                };
                assert!(flags(reading).contains(&flag), "{topology}: {reading}");
                if method == "power" {
                    assert_ratio(reading, "gamma_mag", size, 0.005);
                    assert_eq!(
                        flags(reading)[..],
                        ["full_reflection", flag][usize::from(!reading["vswr"].is_null())..]
                    );
                }
            }
        }
    }
}

#[test]
fn a_feeder_is_not_mistaken_for_a_load_that_moves() {
    let folder = Folder::new();
    let mut bench = Bench::new("coupler");
    for (source, delay) in modulated()
        .iter()
        .flat_map(|source| [(source, 0.2), (source, 1.0), (source, 4.3)])
    {
        bench.add_traffic(source, 6000.0, polar(0.5, 30.0), delay);
    }
    for reading in folder.readings(&bench.write(&folder, "")) {
        assert!(
            flags(&reading).iter().all(|&flag| flag == "incoherent"),
            "{reading}"
        );
        assert_ratio(&reading, "gamma_mag", 0.5, 0.01);
    }
}

#[test]
fn the_noise_of_two_arms_is_told_from_a_late_reflection() {
    let (folder, mut bench) = (Folder::new(), Bench::new("coupler"));
    // Its mean is a carrier, and about that the arms scatter alike and apart, as noise would.
    bench.add_traffic(&frequency_modulated(), 6000.0, polar(0.95, 30.0), 9.0);
    for source in modulated() {
        bench.add(1000, 60.0, |t| [4000.0 * source(t), Complex64::ZERO]);
    }
    let capture = bench.write(&folder, "");
    let late = folder.reading(&format!("{capture} --method coherent --channel 0"));
    assert!(flags(&late).contains(&"modulated"), "{late}");
    for matched in &folder.readings(&format!("{capture} --method correlation"))[1..] {
        assert!(flags(matched).is_empty(), "{matched}");
    }
}

#[test]
fn a_signal_that_changes_while_the_switch_goes_round_is_right_or_flagged() {
    let (folder, mut bench, mut loads) = (Folder::new(), Bench::new("switched"), Vec::new());
    for source in [pulsed(), detuned(0.03), detuned(0.08), noise_like()] {
        for load in [
            Complex64::ZERO,
            polar(0.333, 100.0),
            polar(0.9, 10.0),
            polar(0.9, 60.0),
        ] {
            let sample = |t: u32, n: usize| {
                let a = 4000.0 * source(f64::from(t) + n as f64 / 4.0 + 0.5);
                probe(PROBES_MM[n], 200.0, a, load)
            };
            bench.add_frames(
                1.0,
                (0..300)
                    .map(|t| (0..4).map(|n| sample(t, n)).collect())
                    .collect(),
            );
            loads.push(load);
        }
    }
    let readings = folder.readings(&format!(
        "{} --method correlation",
        bench.write(&folder, "")
    ));
    for (reading, load) in readings.iter().zip(loads) {
        assert!(
            (gamma(reading) - load).norm() < 0.05 || !flags(reading).is_empty(),
            "{load}: {reading}"
        );
        assert!(!flags(reading).contains(&"unsteady"), "{reading}");
    }
}

#[test]
fn watts_are_at_the_sensor_and_gamma_is_at_the_load() {
    let folder = Folder::new();
    let mut bench = Bench::new("coupler");
    // An open behind 6 dB, with pulses of a quarter of full-scale power for a fifth of the time.
    let seen = 10f64.powf(-0.6);
    bench.add_traffic(&pulsed(), 16_384.0, (0.99 * seen).into(), 0.0);
    let capture = bench.write(&folder, "full_scale_dbm = 60\nline_loss_db = 6\n");
    for engine in QUICK_ENGINES {
        let reading = folder.reading(&format!("{capture} --engine {engine}"));
        assert_near(&reading, 0.99.into(), 1e-4);
        let share = (0.99 * seen).powi(2);
        for (key, watts) in [
            ("forward_w", 50.0),
            ("peak_forward_w", 250.0),
            ("reflected_w", 50.0 * share),
            ("peak_reflected_w", 250.0 * share),
        ] {
            assert_ratio(&reading, key, watts, 2e-3);
        }
    }
    let table = folder.run(&format!("measure {capture}")).out;
    assert!(
        table.contains("50.00 W") && !table.contains("residual"),
        "{table}"
    );
    let csv = folder.run(&format!("measure {capture} --format csv")).out;
    assert!(csv.contains(",flags,coherence,forward_w,reflected_w,peak_forward_w,"));
}

#[test]
fn every_method_gives_watts_when_the_setup_has_a_scale_and_none_without() {
    let folder = Folder::new();
    for (name, capture, forward_w) in [("switched", "vswr-2.0", 134.11), ("dual", "dual", 366.21)] {
        let setup = folder.read(&format!("cases/{name}.toml"));
        folder.write("watts.toml", setup + "full_scale_dbm = 60\n");
        let reading = folder.reading(&format!("cases/{capture}.csv --setup watts.toml"));
        assert_ratio(&reading, "forward_w", forward_w, 1e-3);
        assert_ratio(&reading, "reflected_w", forward_w * 0.333 * 0.333, 1e-3);
        assert_eq!(reading.get("peak_forward_w"), None);
        let plain = folder.reading(&format!("cases/{capture}.csv --setup cases/{name}.toml"));
        assert_eq!(plain.get("forward_w"), None);
    }
}

#[test]
fn a_12_bit_adc_clips_where_the_setup_says() {
    let folder = Folder::new();
    let mut bench = Bench::new("coupler");
    for top in [32_736.0, 32_752.0] {
        bench.add(4, 0.0, |_| [top.into(), 4000.0.into()]);
    }
    let capture = bench.write(&folder, "clip_counts = 32752\n");
    for engine in QUICK_ENGINES {
        let readings = folder.readings(&format!("{capture} --engine {engine}"));
        assert_eq!(
            [flags(&readings[0]), flags(&readings[1])],
            [vec![], vec!["clipped"]]
        );
    }
}

#[test]
fn samples_past_16_bits_are_refused_by_an_integer_engine_and_explained_by_the_golden_one() {
    let folder = Folder::new();
    let capture = Bench::new("coupler")
        .add(4, 0.0, |t| [(1e5 * t).into(), 0.0.into()])
        .write(&folder, "");
    folder.refuses(
        &format!("measure {capture} --engine fixed"),
        "bench.csv line 3: a sample of 100000",
    );
    assert!(
        folder
            .run(&format!("measure {capture}"))
            .warnings
            .contains("set full_scale")
    );
}
