//! Standards and raw sweeps as analysers and their kits' makers give them.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::support::*;

const SOL: &str = "calibrate -o cal.json --standard short=short.s1p open=open.s1p load=load.s1p";
const GHZ: [f64; 5] = [0.05, 1.0, 2.0, 4.0, 6.0];

fn device() -> Complex64 {
    polar(0.333, 107.5)
}

/// What `load` reads as through an analyser's errors.
fn raw(ghz: f64, load: Complex64) -> Complex64 {
    polar(0.06, 40.0) + polar(0.8, -10.0 * ghz) * load / (1.0 - polar(0.15, -60.0) * load)
}

fn sweep(ohms: f64, ghz: &[f64], gamma: impl Fn(f64) -> Complex64) -> String {
    let line = |&ghz: &f64| format!("{ghz} {} {}\n", gamma(ghz).re, gamma(ghz).im);
    format!(
        "# GHz S RI R {ohms}\n{}",
        ghz.iter().map(line).collect::<String>()
    )
}

/// Writes the raw sweeps of the standards, which `gammas` gives at each frequency, and the device's.
fn write_sweeps(folder: &Folder, ohms: f64, gammas: impl Fn(f64) -> [Complex64; 3]) {
    for (s, name) in ["short.s1p", "open.s1p", "load.s1p"]
        .into_iter()
        .enumerate()
    {
        folder.write(name, sweep(ohms, &GHZ, |ghz| raw(ghz, gammas(ghz)[s])));
    }
    folder.write("device.s1p", sweep(ohms, &GHZ, |ghz| raw(ghz, device())));
}

fn ideal(_: f64) -> [Complex64; 3] {
    [-1.0, 1.0, 0.0].map(Complex64::from)
}

#[track_caller]
fn assert_corrected(folder: &Folder, cal: &str, tolerance: f64) {
    let readings = folder.readings(&format!("device.s1p --cal {cal}"));
    assert_eq!(readings.len(), GHZ.len());
    readings
        .iter()
        .for_each(|reading| assert_near(reading, device(), tolerance));
}

/// The standards of `cases/kit.toml`, by the input impedance of a lossy line.
fn kit(ghz: f64) -> [Complex64; 3] {
    let (hz, j) = (1e9 * ghz, Complex64::I);
    let behind = |end: Complex64, delay_s: f64, loss: f64| {
        let line = 50.0 + (1.0 - j) * loss * ghz.sqrt() / (2.0 * TAU * hz);
        let alpha = loss * delay_s * ghz.sqrt() / 100.0;
        let tanh = (alpha + j * (TAU * hz * delay_s + alpha)).tanh();
        line * (end + line * tanh) / (line + end * tanh)
    };
    let henries = 2.0765e-12 - 108.54e-24 * hz + 2.1705e-33 * hz * hz - 0.01e-42 * hz.powi(3);
    let farads = 49.433e-15 - 310.13e-27 * hz + 23.168e-36 * hz * hz - 0.15966e-45 * hz.powi(3);
    let short = behind(j * TAU * hz * henries, 31.785e-12, 2.36e9);
    let open = behind(1.0 / (j * TAU * hz * farads), 29.243e-12, 2.2e9);
    [short, open, 49.8.into()].map(|z| (z - 50.0) / (z + 50.0))
}

/// The same kit in the units of Rohde & Schwarz, with its short under a name of its own.
const PER_GHZ: &str = "per_ghz = true
[open]
offset_length_mm = 8.766831
offset_loss_db_per_sqrt_ghz = 0.01117606
C0 = 49.433
C1 = -0.31013
C2 = 0.023168
C3 = -0.00015966
[more.Offset]
kind = 'short'
offset_length_mm = 9.528903
offset_loss_db_per_sqrt_ghz = 0.01303102
L0 = 2.0765
L1 = -0.10854
L2 = 0.0021705
L3 = -0.00001
";

#[test]
fn a_kit_is_taken_as_its_maker_defines_it() {
    let folder = Folder::new();
    write_sweeps(&folder, 50.0, kit);
    folder.run(&format!("{SOL} --kit cases/kit.toml"));
    assert_corrected(&folder, "cal.json", 1e-10);
    folder.write("kit.toml", PER_GHZ);
    folder.run("calibrate -o cal.json --kit kit.toml --standard offset=short.s1p open=open.s1p 49.8ohm=load.s1p");
    assert_corrected(&folder, "cal.json", 1e-6);
}

#[test]
fn a_slip_in_a_kit_is_refused_with_its_line() {
    let folder = Folder::new();
    write_sweeps(&folder, 50.0, ideal);
    for (text, cause) in [
        (
            "[open]\nc0 = 49e-15",
            "line 2: write the number as the data sheet",
        ),
        (
            "[open]\noffset_delay_ps = 29e-12",
            "line 2: write the number",
        ),
        (
            "[open]\noffset_loss_gohm_per_s = 2.2e9",
            "line 2: the value must be from 0 to 1000",
        ),
        ("[open]\n\nl0 = 2", "line 3: an open has only"),
        (
            "[short]\noffset_delay_ps = 1\noffset_length_mm = 1",
            "line 3: another key",
        ),
        (
            "[load]\nresistance_ohm = 50",
            "did you mean resistance_ohms",
        ),
        ("[load]\nresistance_ohms = nan", "line 2"),
        ("[more.odd]\nl0 = 1", "needs a kind"),
        ("version = 2", "version 1"),
        ("", "kit.toml"),
    ] {
        folder.write("kit.toml", text);
        folder.refuses(&format!("{SOL} --kit kit.toml"), cause);
    }
    folder.refuses(
        &format!("{SOL} --kit cases/kit.toml").replace("cal.json", "cases/kit.toml"),
        "also an input",
    );
}

#[test]
fn raw_sweeps_keep_their_reference_impedance() {
    let folder = Folder::new();
    write_sweeps(&folder, 75.0, ideal);
    folder.write("75.s1p", sweep(50.0, &GHZ, |_| 0.2.into()));
    let ohms = 75.0 * (1.0 + device()) / (1.0 - device());
    let at_50_ohms = |ghz| (raw(ghz, device()) + 0.2) / (1.0 + 0.2 * raw(ghz, device()));
    folder.write("saved-at-50.s1p", sweep(50.0, &GHZ, at_50_ohms));
    for load in ["load", "75ohm", "75.s1p"] {
        folder.run(&SOL.replace("load=", &format!("{load}=")));
        for device in ["device.s1p", "saved-at-50.s1p"] {
            let reading = &folder.readings(&format!("{device} --cal cal.json"))[0];
            assert!(
                (number(reading, "impedance_re_ohms") - ohms.re).abs() < 1e-9,
                "{load} {device}"
            );
        }
    }
}

#[test]
fn a_sparse_definition_is_followed_along_its_arc() {
    let folder = Folder::new();
    let offset_short =
        |degrees_a_ghz: f64| move |ghz: f64| polar(1.0 - 0.01 * ghz, 180.0 - degrees_a_ghz * ghz);
    write_sweeps(&folder, 50.0, |ghz| {
        [offset_short(25.0)(ghz), Complex64::ONE, Complex64::ZERO]
    });
    let calibrate = SOL.replace("short=", "offset.s1p=");
    folder.write("offset.s1p", sweep(50.0, &[0.05, 6.0], offset_short(25.0)));
    folder.run(&calibrate);
    assert_corrected(&folder, "cal.json", 1e-12);
    folder.write("offset.s1p", sweep(50.0, &[0.05, 6.05], offset_short(40.0)));
    folder.refuses(&calibrate, "turns by 240°");
}

#[test]
fn frequencies_that_differ_only_by_rounding_are_the_same() {
    let folder = Folder::new();
    write_sweeps(&folder, 50.0, ideal);
    let shifted = |name: &str, load: Complex64, share: f64| {
        let ghz = GHZ.map(|ghz| ghz * (1.0 + share));
        folder.write(
            name,
            sweep(50.0, &ghz, |ghz| raw(ghz / (1.0 + share), load)),
        );
    };
    shifted("open.s1p", Complex64::ONE, 4e-6);
    shifted("device.s1p", device(), -3e-6);
    folder.write(
        "defined.s1p",
        sweep(50.0, &[0.050_000_1, 5.999_99], |_| Complex64::ZERO),
    );
    folder.run(&SOL.replace("load=", "defined.s1p="));
    assert_corrected(&folder, "cal.json", 1e-12);
    shifted("open.s1p", Complex64::ONE, 0.01);
    folder.refuses(SOL, "open.s1p: it lacks");
}

fn saver_file(gammas: impl Fn(f64) -> [Complex64; 3], more: &str) -> String {
    let row = |ghz: f64| {
        let values = cells(gammas(ghz).map(|gamma| raw(ghz, gamma))).replace(',', " ");
        format!("{} {values}{more}\n", (1e9 * ghz).round())
    };
    let header =
        "# Hz ShortR ShortI OpenR OpenI LoadR LoadI ThroughR ThroughI IsolationR IsolationI";
    format!(
        "# Calibration data for NanoVNA-Saver\n! A note\n{header}\n{}",
        GHZ.map(row).concat()
    )
}

#[test]
fn a_file_of_nanovna_saver_is_a_calibration_or_three_raw_sweeps() {
    let folder = Folder::new();
    write_sweeps(&folder, 50.0, ideal);
    let plain = saver_file(ideal, "");
    let windows = format!("\u{feff}{}\r\n", plain.replace('\n', "\r\n"));
    for text in [&plain, &windows, &saver_file(ideal, " 0.9 0.1 0 0 1e-5 0")] {
        folder.write("vna.cal", text);
        assert_corrected(&folder, "vna.cal", 1e-12);
    }
    folder.write("vna.cal", saver_file(kit, ""));
    folder.run("calibrate -o cal.json --kit cases/kit.toml --standard short=vna.cal open=vna.cal load=vna.cal");
    assert_corrected(&folder, "cal.json", 1e-10);
    for (text, cause) in [
        (
            plain.clone() + "7000000000 0.1 0.2",
            "line 9: 3 values, and not 7",
        ),
        (
            plain.clone() + "7000000000 1 2 3 nan 5 6",
            "line 9: \"nan\" is not a number",
        ),
        (plain.clone() + "7000000000 1 0 1 0 0 0", "at 7 GHz"),
        (
            plain.replace("ShortR", "OpenR"),
            "line 4: numbers come before",
        ),
        (
            plain.lines().take(3).collect::<Vec<_>>().join("\n"),
            "no points",
        ),
    ] {
        folder.write("vna.cal", text);
        folder.refuses("measure device.s1p --cal vna.cal", cause);
    }
}

#[test]
fn a_port_is_chosen_of_raw_sweeps_and_of_loads() {
    let folder = Folder::new();
    write_sweeps(&folder, 50.0, ideal);
    for (name, load) in ["short", "open", "load"].into_iter().zip(ideal(0.0)) {
        let row = |ghz: f64| {
            format!(
                "{ghz} 0.5 0 0 0 0 0 {}\n",
                cells([raw(ghz, load)]).replace(',', " ")
            )
        };
        folder.write(
            &format!("{name}.s2p"),
            format!("# GHz S RI R 50\n{}", GHZ.map(row).concat()),
        );
    }
    folder.write("defined.s1p", sweep(50.0, &GHZ, |_| Complex64::ZERO));
    folder.run("calibrate -o cal.json --port 2 --standard short=short.s2p open=open.s2p defined.s1p=load.s2p");
    assert_corrected(&folder, "cal.json", 1e-12);
    folder.run("simulate --setup cases/coupler.toml --load open.s2p --port 2 --frequencies-hz 2e9 -o out.csv");
    assert_near(
        &folder.reading("out.csv --setup cases/coupler.toml"),
        raw(2.0, Complex64::ONE),
        1e-4,
    );
}

#[test]
fn the_field_cases_give_their_loads() {
    let offset_short = SOL.replace("short=", "offset.s1p=");
    for (case, calibrate, cal, ohms) in [
        ("75-ohm-sweeps", Some(SOL), "cal.json", 75.0),
        ("rounded-frequencies", Some(SOL), "cal.json", 50.0),
        ("sparse-definition", Some(&*offset_short), "cal.json", 50.0),
        ("nanovna-saver-cal", None, "kit.cal", 50.0),
    ] {
        let folder = Folder::new();
        for entry in folder
            .path("cases/field")
            .join(case)
            .read_dir()
            .unwrap()
            .flatten()
        {
            folder.link(&entry.file_name().to_string_lossy(), &entry.path());
        }
        if let Some(line) = calibrate {
            folder.run(line);
        }
        let reading = folder
            .readings(&format!("device.s1p --cal {cal}"))
            .pop()
            .unwrap();
        assert_near(&reading, device(), 1e-6);
        let resistance = number(&reading, "impedance_re_ohms");
        assert!(
            (resistance - 50.8583 * ohms / 75.0).abs() < 1e-4,
            "{case}: {reading}"
        );
    }
}
