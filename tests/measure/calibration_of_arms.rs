//! The calibration of couplers and V-I sensors.

use num_complex::Complex64;

use crate::support::*;

const FLAWS: &str = "--directivity-db 20@130 --tracking-db -1.5@40 --source-match-db 18@-70 \
                     --dc-offset 40,-25 --noise 1 --frames 1024";
const REAL: &str = "if_hz = 13.56e6\nsample_rate_hz = 50e6\nframe_samples = 16\n";
const SHORT_OPEN_LOAD: [&str; 3] = ["short", "open", "load"];

fn device() -> Complex64 {
    polar(0.62, -47.0)
}

/// Captures the standards, the dark frame and the device, each with a level and a phase of its own,
/// and gives the command that calibrates.
fn capture(folder: &Folder, setup: &str, options: &str, standards: &[&str]) -> String {
    folder.write("setup.toml", setup);
    let simulate = format!("simulate --setup setup.toml {FLAWS} {options}");
    let mut calibrate = "calibrate --setup setup.toml --dark dark.csv -o cal.json".to_owned();
    for (n, what) in standards.iter().enumerate() {
        let source = format!(
            "--level {} --source-phase-deg {} --seed {n}",
            3000 + 300 * n,
            77 * n
        );
        folder.run(&format!("{simulate} {source} --load {what} -o {what}.csv"));
        calibrate += &format!(" --standard {what}={what}.csv");
    }
    folder.run(&format!(
        "{simulate} --load open --level 0 --seed 8 -o dark.csv"
    ));
    folder.run(&format!(
        "{simulate} --load 0.62@-47 --level 4000 --seed 9 -o device.csv"
    ));
    calibrate
}

#[test]
fn a_coupler_of_20_db_directivity_calibrates_to_5e_4_on_every_engine() {
    let folder = Folder::new();
    for (setup, options) in [
        ("topology = 'coupler'\n".to_owned(), ""),
        (
            "topology = 'coupler'\n".to_owned(),
            "--source pulsed,noise-like",
        ),
        ("topology = 'vi'\n".to_owned(), "--source fm"),
        (
            format!("topology = 'coupler'\n{REAL}"),
            "--harmonics-dbc -20,-26",
        ),
        (
            format!("topology = 'vi'\ninvert_q = true\n{REAL}"),
            "--source am",
        ),
    ] {
        let calibrate = capture(&folder, &setup, options, &SHORT_OPEN_LOAD);
        assert_eq!(folder.run(&calibrate).warnings, "", "{setup}{options}");
        assert!((gamma(&folder.reading("device.csv --setup setup.toml")) - device()).norm() > 0.1);
        let measure = "device.csv --setup setup.toml --cal cal.json";
        let [golden, fixed, rtl, soc] =
            ENGINES.map(|engine| folder.reading(&format!("{measure} --engine {engine}")));
        assert!(fixed == rtl && rtl == soc);
        for reading in [
            golden,
            soc,
            folder.reading(&format!("{measure} --method correlation")),
        ] {
            assert_near(&reading, device(), 5e-4);
            assert!(flags(&reading).is_empty(), "{reading}");
            println!("{options}: {:.1e}", (gamma(&reading) - device()).norm());
        }
    }
}

#[test]
fn the_forward_wave_into_a_match_reads_as_it_did() {
    let folder = Folder::new();
    for topology in ["coupler", "vi"] {
        folder.run(&capture(
            &folder,
            &format!("topology = '{topology}'"),
            "",
            &SHORT_OPEN_LOAD,
        ));
        let reading = folder.reading("device.csv --setup setup.toml --cal cal.json");
        assert!(
            (number(&reading, "incident_dbfs") - 20.0 * (4000.0_f64 / 32_768.0).log10()).abs()
                < 0.002
        );
    }
}

#[test]
fn a_fourth_standard_on_a_steady_carrier_takes_out_the_imbalance() {
    let (folder, standards) = (Folder::new(), ["short", "open", "load", "1@90"]);
    let calibrate = capture(
        &folder,
        "topology = 'coupler'",
        "--demodulator u2794b",
        &standards,
    );
    assert!(folder.run(&calibrate).out.contains("k = -0.011"));
    assert_near(
        &folder.reading("device.csv --setup setup.toml --cal cal.json"),
        device(),
        5e-4,
    );
}

#[test]
fn a_calibration_is_interpolated_between_frequencies() {
    let folder = Folder::new();
    let calibrate = capture(
        &folder,
        "topology = 'coupler'",
        "--frequencies-hz 1e8,2e8",
        &SHORT_OPEN_LOAD,
    );
    folder.run(&calibrate);
    capture(
        &folder,
        "topology = 'coupler'",
        "--frequencies-hz 1.3e8",
        &[],
    );
    assert_near(
        &folder.reading("device.csv --setup setup.toml --cal cal.json"),
        device(),
        5e-4,
    );
}

#[test]
fn four_probes_calibrate_on_a_carrier_that_drifts() {
    let (folder, mut line) = (
        Folder::new(),
        "calibrate --setup cases/switched.toml -o cal.json".to_owned(),
    );
    for what in ["short", "open", "load", "0.62@-47"] {
        let flaws = "--misplacement-mm 2,-1,0,1 --offset-hz 10 --frames 500";
        folder.run(&format!(
            "simulate --setup cases/switched.toml {flaws} --load {what} -o {what}.csv"
        ));
    }
    line.extend(SHORT_OPEN_LOAD.map(|what| format!(" --standard {what}={what}.csv")));
    assert!(folder.run(&line).warnings.contains("steady carrier"));
    let reading = folder
        .reading("0.62@-47.csv --setup cases/switched.toml --cal cal.json --method correlation");
    assert_near(&reading, device(), 1e-4);
}

#[test]
fn standards_that_cannot_serve_are_refused_or_warned_of() {
    let folder = Folder::new();
    let setup = folder.read("cases/coupler.toml");
    let calibrate = capture(
        &folder,
        &setup,
        "--source noise-like --feeder-m 30",
        &SHORT_OPEN_LOAD,
    );
    folder.refuses(&calibrate, "short.csv: channel 0 at 600 MHz is");
    let calibrate = capture(
        &folder,
        &setup,
        "--source noise-like --feeder-m 0.3",
        &SHORT_OPEN_LOAD,
    );
    assert!(folder.run(&calibrate).warnings.contains("comes back late"));

    let calibrate = capture(&folder, &setup, "--source noise-like", &SHORT_OPEN_LOAD);
    folder.refuses(&calibrate.replace("dark.csv", "device.csv"), "not dark");
    let swapped = calibrate
        .replace("open=open", "open=load")
        .replace("load=load", "load=open");
    assert!(folder.run(&swapped).warnings.contains("check their labels"));
    folder.write("setup.toml", setup + "clip_counts = 2047\n");
    folder.refuses(&calibrate, "clipped");
}
