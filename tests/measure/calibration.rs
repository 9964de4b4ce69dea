//! The calibration of a `switched` head.

use num_complex::Complex64;
use quadprobe_golden::{Demodulator, Flaws, Geometry, Head, ProbeLoading, Simulator, Topology};
use serde_json::Value;

use crate::support::*;

const SETUP: &str = "--setup cases/switched.toml";
const SHORT_OPEN: &str =
    "--standard short=cases/flawed-short.csv --standard open=cases/flawed-open.csv";
const LOAD: &str = "--standard load=cases/flawed-load.csv";
const OFFSET_SHORT_DARK: &str =
    "--standard 1@90=cases/flawed-offset-short.csv --dark cases/flawed-dark.csv";

fn device() -> Complex64 {
    polar(0.62, -47.0)
}

fn calibrate_cases(folder: &Folder) -> Printed {
    folder.run(&format!(
        "calibrate {SETUP} {SHORT_OPEN} {LOAD} {OFFSET_SHORT_DARK} -o cal.json"
    ))
}

#[test]
fn the_flawed_case_is_corrected_on_every_engine() {
    let folder = Folder::new();
    let printed = calibrate_cases(&folder);
    assert!(
        printed.out.contains("k = -0.0115+0.0131j"),
        "{}",
        printed.out
    );
    assert!(printed.out.contains("residual") && printed.out.contains("condition"));
    assert_eq!(printed.warnings, "");
    let [golden, fixed, rtl, soc] = ENGINES.map(|engine| {
        folder.reading(&format!(
            "cases/flawed-device.csv {SETUP} --cal cal.json --engine {engine}"
        ))
    });
    assert_near(&golden, device(), 2e-5);
    assert_near(&rtl, device(), 5e-5);
    assert!(fixed == rtl && rtl == soc && flags(&rtl).is_empty());
}

#[test]
fn fewer_steps_leave_the_known_errors() {
    let folder = Folder::new();
    let error = |cal: &str| {
        (gamma(&folder.reading(&format!("cases/flawed-device.csv {SETUP} {cal}"))) - device())
            .norm()
    };
    assert!((error("") - 0.072).abs() < 1e-3, "{}", error(""));
    let printed = folder.run(&format!(
        "calibrate {SETUP} {SHORT_OPEN} {LOAD} --dark cases/flawed-dark.csv -o cal.json"
    ));
    assert!(
        printed.warnings.contains("k stays 0"),
        "{}",
        printed.warnings
    );
    assert!(
        (error("--cal cal.json") - 0.014).abs() < 1e-3,
        "{}",
        error("--cal cal.json")
    );
}

/// A head whose flaws differ on each of two channels.
fn flaws(channel: u8, noise: f64) -> Flaws {
    let sign = 1.0 - 2.0 * f64::from(channel);
    let mut flaws = Flaws::default();
    flaws.demodulator = Demodulator::from_db(0.2 * sign, 1.5);
    flaws.loading = ProbeLoading::at_depth(3).unwrap();
    flaws.misplacement_mm = vec![1.5 * sign, -2.0, 0.7, 2.4 * sign];
    flaws.probe_gains = vec![
        polar(1.1, 4.0),
        polar(0.85, -7.0 * sign),
        polar(1.0, 9.0),
        polar(0.93, -3.0),
    ];
    flaws.dc_offset = Complex64::new(60.0 * sign, -25.0);
    (flaws.noise, flaws.adc_bits) = (noise, Some(16));
    flaws
}

/// Captures `load` on both flawed channels at each frequency, with the source's phase its own.
fn capture(folder: &Folder, name: &str, ghz: &[f64], level: f64, load: Complex64, frames: usize) {
    let mut seed = name.bytes().map(u64::from).sum::<u64>();
    let mut text = format!("channel,frequency_hz,{SWITCHED_COLUMNS}\n");
    for (ghz, channel) in ghz.iter().flat_map(|ghz| [(ghz, 0), (ghz, 1)]) {
        seed += 1000;
        let head = Head::new(
            Topology::Switched,
            Geometry::new(PROBES_MM, 300.0 / ghz).unwrap(),
        )
        .unwrap();
        let samples = Simulator::new(flaws(channel, 2.0), seed).frames(
            &head,
            polar(level, seed as f64),
            load,
            frames,
        );
        for frame in samples.chunks(4) {
            text += &format!("{channel},{ghz}e9,{}\n", cells(frame.iter().copied()));
        }
    }
    folder.write(name, text);
}

fn calibrate_flawed(folder: &Folder, ghz: &[f64]) {
    let mut line = format!("calibrate {SETUP} --dark dark.csv -o cal.json");
    for (magnitude, degrees) in [(1.0, 180.0), (1.0, 0.0), (0.0, 0.0), (1.0, 90.0)] {
        let name = format!("{magnitude}@{degrees}");
        capture(folder, &name, ghz, 11_000.0, polar(magnitude, degrees), 512);
        line += &format!(" --standard {name}={name}");
    }
    capture(folder, "dark.csv", &ghz[..1], 0.0, Complex64::ZERO, 4096);
    assert_eq!(folder.run(&line).warnings, "");
}

#[test]
fn flawed_heads_are_corrected_from_half_to_twice_their_frequency_and_70_db_down() {
    let (folder, ghz) = (Folder::new(), [0.75, 1.5, 3.0]);
    calibrate_flawed(&folder, &ghz);
    for (level, frames, tolerance) in [(9000.0, 512, 5e-4), (3.5, 4096, 0.04)] {
        capture(&folder, "device.csv", &ghz, level, device(), frames);
        let readings = folder.readings(&format!("device.csv {SETUP} --cal cal.json --engine rtl"));
        assert_eq!(readings.len(), 6);
        for reading in &readings {
            assert_near(reading, device(), tolerance);
            assert!(flags(reading).is_empty(), "{reading}");
        }
        let raw = folder.readings(&format!("device.csv {SETUP}"));
        let error = |reading| (gamma(reading) - device()).norm();
        assert!(raw.iter().map(error).sum::<f64>() / 6.0 > 0.05);
        let worst = readings.iter().map(error).fold(0.0, f64::max);
        println!("at {level} counts: within {worst:.1e}");
    }
}

#[test]
fn a_calibration_is_interpolated_but_not_extrapolated() {
    let folder = Folder::new();
    calibrate_flawed(&folder, &[1.4, 1.6, 1.8]);
    capture(
        &folder,
        "device.csv",
        &[1.45, 1.5, 1.73],
        9000.0,
        device(),
        256,
    );
    let readings = folder.readings(&format!("device.csv {SETUP} --cal cal.json --engine fixed"));
    assert_eq!(readings.len(), 6);
    readings
        .iter()
        .for_each(|reading| assert_near(reading, device(), 5e-4));
    capture(&folder, "device.csv", &[1.81], 9000.0, device(), 1);
    folder.refuses(
        &format!("measure device.csv {SETUP} --cal cal.json"),
        "1.4 GHz to 1.8 GHz, not 1.81 GHz",
    );
}

#[test]
fn standards_that_do_not_determine_the_head_are_refused() {
    let folder = Folder::new();
    folder.write("cal.json", "the last good calibration");
    folder.write(
        "clipped.csv",
        folder.read("cases/flawed-load.csv") + "32767,0,0,0,0,0,0,0\n",
    );
    folder.write(
        "elsewhere.csv",
        format!("channel,{SWITCHED_COLUMNS}\n3,1,2,3,4,5,6,7,8\n"),
    );
    folder.write("narrow.s1p", "# GHz S RI R 50\n2 0 0\n3 0 0\n");
    let refusals = [
        ("", "at least three standards"),
        (
            "--standard load=cases/flawed-short.csv",
            "show the same load",
        ),
        (
            "--standard open=cases/flawed-load.csv",
            "three different standards",
        ),
        (
            "--standard load=cases/flawed-dark.csv --dark cases/flawed-dark.csv",
            "flawed-dark.csv",
        ),
        ("--standard load=clipped.csv", "clipped"),
        ("--standard load=elsewhere.csv", "lacks channel 0"),
        (
            "--standard narrow.s1p=cases/flawed-load.csv",
            "does not reach 1.5 GHz",
        ),
        ("--standard lode=cases/flawed-load.csv", "is not a load"),
        ("--standard cases/flawed-load.csv", "WHAT=CAPTURE"),
        (
            &format!("{LOAD} --standard 1@-90=cases/flawed-offset-short.csv"),
            "contradict",
        ),
        (
            &format!("{LOAD} --dark cases/flawed-device.csv"),
            "not dark",
        ),
    ];
    for (more, cause) in refusals {
        folder.refuses(
            &format!("calibrate {SETUP} {SHORT_OPEN} {more} -o cal.json"),
            cause,
        );
    }
    folder.refuses(
        &format!("calibrate {SHORT_OPEN} {LOAD} -o cal.json"),
        "needs --setup",
    );
    assert_eq!(folder.read("cal.json"), "the last good calibration");
}

#[test]
fn a_missing_dark_capture_shows_in_the_residual() {
    let (folder, mut line) = (Folder::new(), format!("calibrate {SETUP} -o cal.json"));
    for (what, phase) in [("short", 0), ("open", 200), ("load", 80), ("1@90", 300)] {
        let source = format!("--load {what} --source-phase-deg {phase}");
        folder.run(&format!(
            "simulate {SETUP} {source} --dc-offset 250,-150 -o {what}"
        ));
        line += &format!(" --standard {what}={what}");
    }
    let Printed { out, warnings } = folder.run(&line);
    assert!(
        out.contains("no --dark") && warnings.contains("needs --dark"),
        "{out}{warnings}"
    );
}

#[test]
fn standards_that_lie_close_together_flag_every_reading() {
    let (folder, mut line) = (Folder::new(), format!("calibrate {SETUP} -o cal.json"));
    for what in ["1@180", "1@170", "1@160"] {
        folder.run(&format!("simulate {SETUP} --load {what} -o {what}"));
        line += &format!(" --standard {what}={what}");
    }
    assert!(folder.run(&line).warnings.contains("ill-conditioned"));
    let reading = folder.reading(&format!("cases/match.csv {SETUP} --cal cal.json"));
    assert_eq!(flags(&reading), ["ill_conditioned"]);
}

#[test]
fn one_load_captured_twice_is_refused() {
    let folder = Folder::new();
    for (name, load) in [
        ("short.csv", -1.0),
        ("open.csv", 1.0),
        ("short-again.csv", -1.0),
    ] {
        capture(&folder, name, &[1.5], 9000.0, load.into(), 64);
    }
    let standards = "--standard short=short.csv open=open.csv load=short-again.csv";
    folder.refuses(
        &format!("calibrate {SETUP} {standards} -o cal.json"),
        "its own",
    );
}

#[test]
fn swapped_labels_are_noticed() {
    let swapped = "--standard open=cases/flawed-short.csv --standard short=cases/flawed-open.csv";
    let printed = Folder::new().run(&format!("calibrate {SETUP} {swapped} {LOAD} -o cal.json"));
    assert!(
        printed.warnings.contains("nothing like open"),
        "{}",
        printed.warnings
    );
}

#[test]
fn a_calibration_is_refused_for_anything_else() {
    let folder = Folder::new();
    calibrate_cases(&folder);
    let setup = folder.read("cases/switched.toml");
    let setups = [
        (
            setup.replace("105.0", "104.0"),
            "probe_positions_mm differs",
        ),
        (setup.replace("200.0", "199.0"), "wavelength differs"),
        (setup.clone() + "invert_q = true\n", "invert_q differs"),
        (
            setup.clone() + "reference_ohms = 75\n",
            "reference_ohms differs",
        ),
        (folder.read("cases/dual.toml"), "topology differs"),
        (
            folder.read("cases/switched-900mhz.toml"),
            "1.5 GHz, not 900 MHz",
        ),
    ];
    for (text, cause) in setups {
        folder.write("other.toml", text);
        folder.refuses(
            "measure cases/flawed-device.csv --setup other.toml --cal cal.json",
            cause,
        );
    }
    let measure = format!("measure cases/flawed-device.csv {SETUP}");
    for method in ["spectrometric", "phase", "average"] {
        folder.refuses(
            &format!("{measure} --cal cal.json --method {method}"),
            "coherent only",
        );
    }
    let text = folder.read("cal.json");
    let files = [
        (
            text.replace("\"version\": 1", "\"version\": 3"),
            "version 3",
        ),
        (
            text.replace("\"channel\":0", "\"channel\":1"),
            "no channel 0",
        ),
        (text.replace("\"head\"", "\"tail\""), "missing or singular"),
        (text.replace("switched", "swiched"), "unknown topology"),
        (text[..text.len() / 2].to_owned(), "not a whole calibration"),
        ("{}".to_owned(), "not a calibration"),
    ];
    for (text, cause) in files {
        folder.write("other.json", text);
        folder.refuses(&format!("{measure} --cal other.json"), cause);
    }
}

/// The JSON with every number zeroed.
fn shape(value: Value) -> Value {
    match value {
        Value::Number(_) => 0.into(),
        Value::Array(items) => items.into_iter().map(shape).collect(),
        Value::Object(entries) => entries
            .into_iter()
            .map(|(key, value)| (key, shape(value)))
            .collect(),
        other => other,
    }
}

#[test]
fn version_1_of_the_file_is_still_read_and_written() {
    let folder = Folder::new();
    let reading = folder.reading(&format!(
        "cases/flawed-device.csv {SETUP} --cal fixtures/head-v1.json"
    ));
    assert_near(&reading, device(), 2e-5);
    calibrate_cases(&folder);
    let [written, pinned] = ["cal.json", "fixtures/head-v1.json"]
        .map(|name| shape(serde_json::from_str(&folder.read(name)).unwrap()));
    assert_eq!(written, pinned);
}
