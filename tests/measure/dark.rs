//! A dark capture takes the DC offset out, with standards or without.

use crate::support::*;

const OFFSET: &str = "--dc-offset 60.3,-25.6";

/// Writes `dark.csv`, and a VSWR of 2 at `level` as `device.csv`.
fn capture(folder: &Folder, setup: &str, level: &str, options: &str) {
    let simulate = format!("simulate --setup cases/{setup}.toml {OFFSET} {options}");
    folder.run(&format!(
        "{simulate} --load open --level 0 --seed 1 -o dark.csv"
    ));
    folder.run(&format!(
        "{simulate} --load 0.333@107.5 --level {level} -o device.csv"
    ));
}

#[test]
fn offsets_alone_put_a_weak_reading_right_on_every_engine() {
    let (folder, load) = (Folder::new(), polar(0.333, 107.5));
    for (setup, method) in [
        ("switched", "coherent"),
        ("coupler", "power"),
        ("dual", "fit"),
        ("dual", "analytic"),
    ] {
        capture(&folder, setup, "290", "--frames 1024");
        let printed = folder.run(&format!(
            "calibrate --setup cases/{setup}.toml --dark dark.csv -o cal.json"
        ));
        assert!(
            printed.out.contains("offset     60.3") && printed.warnings.is_empty(),
            "{}",
            printed.out
        );
        let measure = format!("device.csv --setup cases/{setup}.toml --method {method}");
        assert!(
            (gamma(&folder.reading(&measure)) - load).norm() > 0.04,
            "{setup}"
        );
        let [golden, fixed, rtl, soc] = ENGINES
            .map(|engine| folder.reading(&format!("{measure} --cal cal.json --engine {engine}")));
        assert!(fixed == rtl && rtl == soc);
        for reading in [golden, soc] {
            assert_near(&reading, load, 5e-4);
            assert!(flags(&reading).is_empty(), "{reading}");
        }
    }
}

#[test]
fn dual_reads_with_its_outputs_70_db_down() {
    let (folder, load) = (Folder::new(), polar(0.333, 107.5));
    capture(&folder, "dual", "10", "--frames 4096 --noise 1");
    folder.run("calibrate --setup cases/dual.toml --dark dark.csv -o cal.json");
    for engine in ["golden", "fixed"] {
        let reading = folder.reading(&format!(
            "device.csv --setup cases/dual.toml --cal cal.json --engine {engine}"
        ));
        assert_near(&reading, load, 0.01);
        println!("{engine}: {:.1e}", (gamma(&reading) - load).norm());
    }
}

/// The detectors' outputs follow the power, so this leaves them 0.003 counts: no 16-bit ADC's work.
#[test]
fn dual_reads_with_its_source_70_db_down_given_a_finer_adc() {
    let folder = Folder::new();
    capture(
        &folder,
        "dual",
        "-70dBFS",
        "--frames 4096 --noise 0.002 --adc-bits 24",
    );
    folder.run("calibrate --setup cases/dual.toml --dark dark.csv -o cal.json");
    assert_near(
        &folder.reading("device.csv --setup cases/dual.toml --cal cal.json"),
        polar(0.333, 107.5),
        0.04,
    );
}

#[test]
fn dual_takes_a_dark_capture_with_its_standards_in_a_file_of_version_2() {
    let folder = Folder::new();
    let flaws = "--misplacement-mm 5,5,5,5 --frames 1024";
    capture(&folder, "dual", "300", flaws);
    let mut line = "calibrate --setup cases/dual.toml --dark dark.csv -o cal.json".to_owned();
    for what in ["short", "open", "load"] {
        folder.run(&format!(
            "simulate --setup cases/dual.toml {OFFSET} {flaws} --load {what} -o {what}.csv"
        ));
        line += &format!(" --standard {what}={what}.csv");
    }
    folder.run(&line);
    assert!(folder.read("cal.json").contains("\"version\": 2"));
    for cal in ["cal.json", "fixtures/dark-v2.json"] {
        let reading = folder.reading(&format!(
            "device.csv --setup cases/dual.toml --cal {cal} --engine fixed"
        ));
        assert_near(&reading, polar(0.333, 107.5), 5e-4);
    }
}

#[test]
fn offsets_serve_other_frequencies_and_no_other_hardware() {
    let folder = Folder::new();
    capture(&folder, "switched", "290", "--frames 1024");
    folder.run("calibrate --setup cases/switched.toml --dark dark.csv -o cal.json");
    capture(&folder, "switched-900mhz", "290", "--frames 1024");
    let reading = folder.reading("device.csv --setup cases/switched-900mhz.toml --cal cal.json");
    assert_near(&reading, polar(0.333, 107.5), 5e-4);
    folder.refuses(
        "measure cases/dual.csv --setup cases/dual.toml --cal cal.json",
        "topology differs",
    );
    folder.refuses(
        "measure device.csv --setup cases/switched.toml --cal cal.json --method phase",
        "does not use the weights",
    );
}

#[test]
fn a_capture_with_the_source_on_is_no_dark_one() {
    let folder = Folder::new();
    for (capture, setup) in [
        ("match", "switched"),
        ("dual", "dual"),
        ("feeder", "coupler"),
    ] {
        folder.refuses(
            &format!("calibrate --setup cases/{setup}.toml --dark cases/{capture}.csv -o cal.json"),
            "not dark",
        );
    }
    capture(&folder, "switched", "290", "");
    let printed = folder.run("calibrate --setup cases/switched.toml --dark device.csv -o cal.json");
    assert!(printed.warnings.contains("source was off"));
    folder.refuses(
        "calibrate --setup cases/slide.toml --dark cases/slide.csv -o cal.json",
        "chopper_hz",
    );
    folder.refuses("calibrate --dark dark.csv -o cal.json", "needs --setup");
    folder.refuses(
        "calibrate --setup cases/dual.toml -o cal.json",
        "three standards",
    );
}
