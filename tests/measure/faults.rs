//! Faults of the hardware, the setup and the load are flagged, and sound captures are not.

use std::f64::consts::TAU;

use num_complex::Complex64;
use serde_json::Value;

use crate::signals::*;
use crate::support::*;

/// Loads of one size, all round the chart.
fn circle(size: f64) -> impl Iterator<Item = Complex64> + Clone {
    (0..8).map(move |n| polar(size, 17.0 + 45.0 * f64::from(n)))
}

#[track_caller]
fn assert_right_or_flagged(reading: &Value, load: Complex64) {
    let error = (gamma(reading) - load).norm();
    assert!(
        error < 0.06 || !flags(reading).is_empty(),
        "{error:.3} off: {reading}"
    );
}

#[test]
fn each_fault_from_the_field_is_flagged_and_named_on_every_engine() {
    let folder = Folder::new();
    for (case, flag, warning) in [
        ("dc-offset", "self_check", "DC offset of 57 counts"),
        (
            "frequency-off",
            "self_check",
            "1.100 times the stated frequency",
        ),
        ("brief-short", "unsteady", "|Γ| = 1.000"),
        ("neighbour", "unsteady", "Γ moved"),
        ("dead-q", "self_check", "q1 never changes"),
    ] {
        for engine in ENGINES {
            let line = format!(
                "measure cases/field/{case}/c.csv --setup cases/field/{case}/setup.toml --engine {engine} --json"
            );
            let printed = folder.run(&line);
            assert_eq!(
                flags(&serde_json::from_str(&printed.out).unwrap()),
                [flag],
                "{line}"
            );
            assert!(
                printed.warnings.contains(warning),
                "{line}: {}",
                printed.warnings
            );
        }
    }
}

#[test]
fn an_offset_or_a_wrong_frequency_is_flagged_where_it_moves_gamma() {
    let (folder, mut bench, mut loads) = (Folder::new(), Bench::new("switched"), Vec::new());
    for load in circle(0.333).chain(circle(0.7)) {
        for level in [150.0, 300.0, 600.0, 9000.0] {
            let frame = ideal_frame(level, load).map(|z| z + Complex64::new(30.0, -20.0));
            bench.add_frames(1.0, vec![frame.to_vec(); 80]);
        }
        for ratio in [0.9, 0.96, 1.02, 1.1] {
            let frame = PROBES_MM.map(|mm| probe(mm, 200.0 / ratio, 9000.0.into(), load));
            bench.add_frames(1.0, vec![frame.to_vec(); 80]);
        }
        loads.extend([load; 8]);
    }
    let capture = bench.write(&folder, "");
    for method in ["coherent", "power", "correlation", "spectrometric", "phase"] {
        for (n, reading) in folder
            .readings(&format!("{capture} --method {method}"))
            .iter()
            .enumerate()
        {
            assert_right_or_flagged(reading, loads[n]);
            assert!(n % 8 != 3 || flags(reading).is_empty(), "{reading}");
        }
    }
}

#[test]
fn an_ordinary_uncalibrated_head_gets_one_warning_and_no_flag() {
    let folder = Folder::new();
    for case in ["flawed-device", "flawed-load", "flawed-short"] {
        let printed = folder.run(&format!(
            "measure cases/{case}.csv --setup cases/switched.toml --every 64 --json"
        ));
        assert!(
            printed
                .out
                .lines()
                .all(|line| line.contains("\"flags\":[]")),
            "{}",
            printed.out
        );
        assert_eq!(printed.warnings.lines().count(), 1, "{}", printed.warnings);
        assert!(printed.warnings.contains("calibrate"));
    }
}

#[test]
fn one_shorted_frame_in_thousands_is_found() {
    let folder = Folder::new();
    for topology in ["coupler", "vi", "switched", "dual"] {
        let mut bench = Bench::new(topology);
        for (source, load) in [steady(), pulsed(), detuned(0.013)].iter().zip(circle(0.5)) {
            bench.add(3000, 2.0, |t| {
                let a = 9000.0 * source(t);
                [a, if t == 2110.0 { -a } else { a * load }]
            });
        }
        let capture = bench.write(&folder, "");
        let readings = folder.readings(&format!("{capture} --every 1500"));
        for window in readings.chunks(2) {
            assert!(
                !flags(&window[0]).contains(&"unsteady") && window[0].get("worst_frame").is_none(),
                "{}",
                window[0]
            );
            assert!(
                flags(&window[1]).contains(&"unsteady"),
                "{topology}: {}",
                window[1]
            );
            assert_eq!(window[1]["worst_frame"], 2110);
            assert!((number(&window[1], "worst_gamma_mag") - 1.0).abs() < 2e-3);
        }
    }
}

#[test]
fn a_neighbour_s_carrier_leaves_a_reading_right_or_flagged() {
    let (folder, load) = (Folder::new(), polar(0.333, 107.5));
    for topology in LINEAR {
        let mut bench = Bench::new(topology);
        for (size, turns) in [0.03, 0.1, 0.3]
            .into_iter()
            .flat_map(|size| [0.5, 1.3, 20.0].map(|t| (size, t)))
        {
            let neighbour = detuned(turns / 200.0);
            bench.add(200, 1.0, |t| {
                [9000.0.into(), 9000.0 * (load + size * neighbour(t))]
            });
        }
        for reading in folder.readings(&bench.write(&folder, "")) {
            assert_right_or_flagged(&reading, load);
        }
    }
}

#[test]
fn a_slow_drift_of_the_load_or_the_source_is_not_flagged() {
    let folder = Folder::new();
    for topology in ["coupler", "vi", "switched", "dual"] {
        let mut bench = Bench::new(topology);
        for load in circle(0.3) {
            bench.add(200, 20.0, |t| {
                let a = Complex64::from_polar(9000.0 + 5.0 * t, TAU * t / 4000.0);
                [a, a * load * (1.0 + t / 1200.0)]
            });
        }
        let printed = folder.run(&format!("measure --json {}", bench.write(&folder, "")));
        assert!(
            printed
                .out
                .lines()
                .all(|line| line.contains("\"flags\":[]")),
            "{}",
            printed.out
        );
        assert_eq!(printed.warnings, "");
    }
}

#[test]
fn a_dead_arm_is_flagged_but_a_quiet_12_bit_adc_is_not() {
    let folder = Folder::new();
    let mut noise = gaussian(3);
    let mut text = format!("channel,{COUPLER_COLUMNS}\n");
    for n in 0..100 {
        text += &format!("0,{:.0},{:.0},12,-3\n", 9000.0 + noise(), 4000.0 + noise());
        text += &format!(
            "1,{},{},16,0\n",
            8000 + 16 * (n % 2),
            4000 + 16 * (n / 2 % 2)
        );
        text += &format!("2,{},0,0,0\n", 90 * n);
    }
    folder.write("dead.csv", text);
    folder.write("dead.toml", "topology = 'coupler'");
    let readings = folder.readings("dead.csv --setup dead.toml");
    assert_eq!(
        [flags(&readings[0]), flags(&readings[1])],
        [vec!["self_check"], vec![]]
    );
    let warnings = folder
        .run("measure dead.csv --setup dead.toml --channel 2")
        .warnings;
    assert!(warnings.contains("refl_i never changes"), "{warnings}");
}

#[test]
fn a_dual_detector_s_offset_is_not_taken_for_a_signal() {
    let (folder, mut bench) = (Folder::new(), Bench::new("dual"));
    bench.add_frames(1.0, vec![vec![Complex64::new(12.0, 7.0); 2]; 100]);
    let printed = folder.run(&format!("measure {}", bench.write(&folder, "")));
    assert!(printed.out.contains("weak_signal") && printed.warnings.contains("--dark"));
}
