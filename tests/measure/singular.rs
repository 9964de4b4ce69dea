//! A method that is singular at a full reflection never passes a short off as a lesser load.

use crate::support::*;

const LOADS: usize = 40;

/// Each setup with its frames and the methods that are singular on it.
const METERS: [(&str, u32, &[&str]); 6] = [
    (
        "cases/switched.toml",
        72,
        &["spectrometric", "phase", "average"],
    ),
    ("cases/dual.toml", 8, &["analytic"]),
    ("cases/slide.toml", 1, &["amplitude", "phase", "average"]),
    (
        "cases/slide-pair.toml",
        1,
        &["amplitude", "phase", "average"],
    ),
    ("scalar.toml", 1, &["fit", "amplitude"]),
    ("diodes.toml", 16, &["fit"]),
];

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write(
        "scalar.toml",
        folder.read("cases/slide.toml") + "detector = 'square-law'\n",
    );
    folder.write(
        "diodes.toml",
        folder.read("cases/dual.toml").replace("dual", "diodes"),
    );
    folder
}

/// Writes `loads.csv`, with loads all round a circle.
fn simulate(folder: &Folder, setup: &str, rho: f64, options: &str) {
    let loads: String = (0..LOADS)
        .map(|n| format!("--load {rho}@{} ", 9 * n))
        .collect();
    folder.run(&format!(
        "simulate --setup {setup} {loads} {options} -o loads.csv"
    ));
}

fn count_singular(folder: &Folder, setup: &str, options: &str) -> usize {
    let readings = folder.readings(&format!("loads.csv --setup {setup} {options}"));
    assert_eq!(readings.len(), LOADS);
    readings
        .iter()
        .filter(|reading| flags(reading).contains(&"singular"))
        .count()
}

#[test]
fn a_short_is_flagged_at_any_noise_and_a_clear_load_is_not() {
    let folder = folder();
    for (setup, frames, methods) in METERS {
        for (rho, noise, singular) in [
            (1.0, 0.5, LOADS),
            (1.0, 5.0, LOADS),
            (1.0, 60.0, LOADS),
            (0.8, 2.0, 0),
            (0.3, 20.0, 0),
        ] {
            let options = format!("--level 500 --noise {noise} --frames {frames}");
            simulate(&folder, setup, rho, &options);
            for method in methods {
                let count = count_singular(&folder, setup, &format!("--method {method}"));
                assert_eq!(count, singular, "{setup} {method} at {rho}, {options}");
            }
        }
    }
}

#[test]
fn a_short_is_flagged_on_every_engine_when_misplaced_probes_fill_its_null() {
    let (folder, setup) = (folder(), METERS[0].0);
    simulate(
        &folder,
        setup,
        1.0,
        "--misplacement-mm 0,0.3,-0.3,0 --frames 72",
    );
    for engine in ENGINES {
        let options = format!("--method spectrometric --engine {engine}");
        assert_eq!(count_singular(&folder, setup, &options), LOADS, "{engine}");
    }
}

#[test]
fn methods_that_hold_up_to_a_short_are_never_singular() {
    let folder = folder();
    for (setup, ..) in &METERS[..4] {
        simulate(&folder, setup, 1.0, "--level 500 --noise 20");
        assert_eq!(count_singular(&folder, setup, ""), 0, "{setup}");
    }
}
