//! The four engines against the true load, against golden, and against each other.

use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::signals::{Bench, LINEAR, noise_like, pulsed, steady};
use crate::support::*;

const SWITCHED_METHODS: [&str; 4] = ["coherent", "spectrometric", "phase", "average"];

/// The readings of golden and of the integer engines, which must agree bit for bit.
#[track_caller]
fn on_every_engine(folder: &Folder, arguments: &str) -> [Vec<Value>; 2] {
    let [golden, fixed, rtl, soc] =
        ENGINES.map(|engine| folder.readings(&format!("{arguments} --engine {engine}")));
    assert_eq!(fixed, rtl, "{arguments}");
    assert_eq!(fixed, soc, "{arguments}");
    assert_eq!(golden.len(), fixed.len());
    [golden, fixed]
}

#[test]
fn every_case_gives_its_load_on_every_engine() {
    let folder = Folder::new();
    let table = folder.read("cases/expected.tsv");
    let rows = table
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect::<Vec<_>>());
    let mut measured = 0;
    for row in rows.filter(|row| !row[0].starts_with("flawed") && !row[0].starts_with("slide")) {
        let methods: &[_] = match row[0] {
            "dual.csv" => &["fit", "analytic"],
            "pulsed.csv" => &["power", "correlation"],
            // The other methods are singular at a short, or need λ/8.
            "short.csv" | "off-centre.csv" => &["coherent"],
            _ => &SWITCHED_METHODS,
        };
        for method in methods {
            let arguments = format!(
                "cases/{} --setup cases/{} --method {method}",
                row[0], row[1]
            );
            for reading in on_every_engine(&folder, &arguments).concat() {
                let load = polar(row[2].parse().unwrap(), row[3].parse().unwrap());
                assert_near(&reading, load, 1e-4);
                assert!(
                    flags(&reading)
                        .iter()
                        .all(|&flag| flag == "full_reflection"),
                    "{reading}"
                );
                measured += 1;
            }
        }
    }
    assert_eq!(measured, 2 * 22);
}

/// Writes a λ/8 head anywhere on any line, with a load on each channel at any source phase.
fn random_head(folder: &Folder, seed: u64, topology: &str, level: f64, loads: &[Complex64]) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let wavelength_mm = random.random_range(3.0..3000.0);
    let first_mm = random.random_range(0.0..3.0) * wavelength_mm;
    let probes_mm = [0.0, 1.0, 2.0, 3.0].map(|n| first_mm + n * wavelength_mm / 8.0);
    folder.write(
        "head.toml",
        format!(
            "topology = '{topology}'\nfrequency_hz = 1e9\nwavelength_mm = {wavelength_mm}\n\
             probe_positions_mm = {probes_mm:?}\n"
        ),
    );
    let columns = if topology == "dual" {
        "i1,q1,i2,q2"
    } else {
        SWITCHED_COLUMNS
    };
    let rows = loads.iter().enumerate().map(|(channel, &load)| {
        let a = polar(1.0, random.random_range(0.0..360.0));
        let z = probes_mm.map(|at| probe(at, wavelength_mm, a, load));
        let detector = |n: usize| -Complex64::I * z[n + 2] * z[n].conj();
        let samples = if topology == "dual" {
            vec![detector(0), detector(1)]
        } else {
            z.to_vec()
        };
        format!(
            "{channel},{}\n",
            cells(samples.iter().map(|z| rounded(z * level)))
        )
    });
    folder.write(
        "head.csv",
        format!(
            "channel,{columns}\n{}",
            rows.collect::<String>().repeat(300)
        ),
    );
}

/// A match, `largest` in each quadrant, and a short if that is no larger.
fn loads(largest: f64) -> Vec<Complex64> {
    let quadrants = [
        (1.0, 35.0),
        (0.5, 140.0),
        (0.8, -115.0),
        (1.0, -70.0),
        (1.0, 180.0),
        (0.0, 0.0),
    ];
    quadrants
        .map(|(part, degrees)| polar(part * largest, degrees))
        .into()
}

#[test]
fn any_offset_wavelength_phase_and_quadrant_gives_the_load() {
    let folder = Folder::new();
    let methods = SWITCHED_METHODS.map(|method| ("switched", method));
    let all = methods
        .into_iter()
        .chain([("dual", "fit"), ("dual", "analytic")]);
    for (seed, (topology, method)) in (0..).zip(all.clone().chain(all)) {
        let loads = loads(if matches!(method, "coherent" | "fit") {
            1.0
        } else {
            0.7
        });
        random_head(&folder, seed, topology, 15_000.0, &loads);
        for readings in on_every_engine(
            &folder,
            &format!("head.csv --setup head.toml --method {method}"),
        ) {
            assert_eq!(readings.len(), loads.len());
            readings
                .iter()
                .zip(&loads)
                .for_each(|(reading, &load)| assert_near(reading, load, 2e-4));
        }
    }
}

#[test]
fn integer_engines_meet_their_accuracy_against_golden() {
    let folder = Folder::new();
    let rows = [
        ("switched", "coherent", 1.0, -50.0, 1e-4),
        ("dual", "fit", 1.0, -50.0, 1e-4),
        ("switched", "spectrometric", 0.7, -20.0, 5e-4),
        ("switched", "phase", 0.7, -20.0, 5e-4),
    ];
    for (seed, (topology, method, largest, dbfs, tolerance)) in (100..).zip(rows) {
        let level = 32_768.0 * 10f64.powf(dbfs / 20.0);
        random_head(&folder, seed, topology, level, &loads(largest));
        let [golden, integer] = on_every_engine(
            &folder,
            &format!("head.csv --setup head.toml --method {method}"),
        );
        for (golden, integer) in golden.iter().zip(&integer) {
            assert_near(integer, gamma(golden), tolerance);
            // The level is that of the RF power, which a dual detector's output is in proportion to.
            let expected = if topology == "dual" { dbfs / 2.0 } else { dbfs };
            assert!(
                (number(integer, "incident_dbfs") - expected).abs() < 0.1,
                "{integer}"
            );
        }
    }
}

#[test]
fn windows_agree_on_every_engine() {
    let folder = Folder::new();
    for method in SWITCHED_METHODS {
        let arguments = format!(
            "cases/power-step.csv --setup cases/switched.toml --every 75 --method {method}"
        );
        let [golden, integer] = on_every_engine(&folder, &arguments);
        let starts: Vec<_> = integer
            .iter()
            .map(|reading| number(reading, "first_frame"))
            .collect();
        assert_eq!(
            starts,
            [0.0, 75.0, 150.0, 225.0, 300.0, 375.0, 450.0, 525.0]
        );
        for (golden, integer) in golden.iter().zip(&integer) {
            assert_near(integer, gamma(golden), 5e-4);
            assert_eq!(flags(integer), flags(golden));
        }
    }
}

#[test]
fn a_power_step_needs_resonators_of_equal_bandwidth() {
    let folder = Folder::new();
    folder.write(
        "thesis.toml",
        folder.read("cases/switched.toml") + "resonator_q4 = 30\n",
    );
    for engine in ["golden", "rtl"] {
        let excursion = |setup: &str| {
            let readings = folder.readings(&format!(
                "cases/power-step.csv --setup {setup} --method spectrometric --every 1 --engine {engine}"
            ));
            assert_eq!(readings.len(), 600);
            let moved = |reading| (gamma(reading) - polar(0.333, 107.5)).norm();
            readings[300..].iter().map(moved).fold(0.0, f64::max)
        };
        assert!(excursion("cases/switched.toml") <= 0.025);
        assert!(excursion("thesis.toml") > 0.5);
    }
}

#[test]
fn a_measured_antenna_comes_back_through_the_soft_core() {
    let Some(folder) = Folder::with_data("touchstone") else {
        return;
    };
    folder.write(
        "wr10.toml",
        "topology = 'switched'\nfrequency_hz = 92.5e9\ncutoff_hz = 59.01e9\n\
         probe_positions_mm = [2.0, 2.5, 3.0, 3.5]\n",
    );
    let antenna = "data/skrf_ring_slot_measured.s1p";
    let simulated = folder.run(&format!(
        "simulate --setup wr10.toml --load {antenna} -o ring.csv"
    ));
    assert_eq!(simulated.warnings, "");
    let readings = folder.readings("ring.csv --setup wr10.toml --engine soc");
    let points = touchstone_points(&folder.read(antenna));
    assert_eq!((readings.len(), points.len()), (101, 101));
    for (reading, (frequency_hz, load)) in readings.iter().zip(points) {
        assert!((number(reading, "frequency_hz") - frequency_hz).abs() < 1.0);
        assert_near(reading, load, 2e-4);
    }
    let unsuited = format!("simulate --setup cases/switched.toml --load {antenna} -o unsuited.csv");
    folder.refuses(&unsuited, "GHz: the probe positions cannot tell");
}

#[test]
fn volts_are_scaled_to_counts_or_else_flagged() {
    let folder = Folder::new();
    let load = polar(0.4, -60.0);
    folder.write("volts.csv", steady_capture(ideal_frame(5.0, load)));
    folder.write(
        "volts.toml",
        folder.read("cases/switched.toml") + "full_scale = 10.0\n",
    );
    for reading in on_every_engine(&folder, "volts.csv --setup volts.toml").concat() {
        assert_near(&reading, load, 1e-4);
        assert!(flags(&reading).is_empty(), "{reading}");
    }

    let unscaled = "volts.csv --setup cases/switched.toml";
    let [golden, integer] = on_every_engine(&folder, unscaled);
    assert_near(&golden[0], load, 1e-12);
    let error = (gamma(&integer[0]) - load).norm();
    assert!(error > 0.01 && number(&integer[0], "uncertainty") >= 0.99 * error);
    assert_eq!(flags(&integer[0]), ["weak_signal"]);
    let printed = folder.run(&format!("measure {unscaled} --engine fixed"));
    assert!(
        printed.warnings.contains("give full_scale"),
        "{}",
        printed.warnings
    );
}

#[test]
fn the_moments_agree_with_golden_down_to_minus_50_dbfs() {
    let folder = Folder::new();
    for topology in LINEAR {
        let mut bench = Bench::new(topology);
        for level in [5000.0, 32_768.0 * 10f64.powf(-2.5)] {
            for (n, load) in loads(0.999).into_iter().enumerate() {
                let (source, delay) = (&[steady(), pulsed(), noise_like()][n % 3], (n / 3) as f64);
                bench.add(40, 1.0, |t| {
                    [level * source(t), level * load * source(t - delay)]
                });
            }
        }
        let capture = bench.write(&folder, "full_scale_dbm = 50\n");
        for method in ["power", "correlation"] {
            let [golden, fixed] = on_every_engine(&folder, &format!("{capture} --method {method}"));
            for (golden, fixed) in golden.iter().zip(&fixed) {
                assert_near(fixed, gamma(golden), 1e-4);
                assert_eq!(flags(fixed), flags(golden), "{fixed}");
                for key in ["forward_w", "peak_forward_w"] {
                    assert!(
                        (number(fixed, key) / number(golden, key) - 1.0).abs() < 1e-3,
                        "{key}: {fixed}"
                    );
                }
            }
        }
    }
}
