//! Three-term correction, of raw Touchstone sweeps and of heads that are not linear.

use num_complex::Complex64;

use crate::support::*;

#[test]
fn a_real_analyser_is_corrected_as_scikit_rf_does_it() {
    let Some(folder) = Folder::with_data("one-port-calibration") else {
        return;
    };
    let standard = |name| format!("--standard data/ideals/{name}.s1p=data/measured/{name}.s1p");
    folder.run(&format!(
        "calibrate {} -o cal.json",
        ["ds", "load", "ro", "short"].map(standard).join(" ")
    ));
    folder.run("measure data/device-raw.s1p --cal cal.json -o corrected.s1p");
    let [ours, theirs] = ["corrected.s1p", "data/device-corrected.s1p"]
        .map(|name| touchstone_points(&folder.read(name)));
    assert_eq!((ours.len(), theirs.len()), (401, 401));
    for (ours, theirs) in ours.iter().zip(theirs) {
        assert!(
            (ours.0 - theirs.0).abs() < 1.0 && (ours.1 - theirs.1).norm() <= 1e-9,
            "{ours:?}"
        );
    }
}

/// What `load` reads as behind an adapter and a cable that turns it by 30° a gigahertz.
fn raw(ghz: f64, load: Complex64) -> Complex64 {
    Complex64::new(0.04, 0.01 * ghz)
        + polar(0.7, -30.0 * ghz) * load / (1.0 - polar(0.1, 60.0) * load)
}

fn write_sweep(folder: &Folder, name: &str, ghz: &[f64], load: Complex64) {
    let line = |&ghz: &f64| format!("{ghz} {} {}\n", raw(ghz, load).re, raw(ghz, load).im);
    folder.write(
        name,
        format!(
            "# GHz S RI R 50\n{}",
            ghz.iter().map(line).collect::<String>()
        ),
    );
}

fn calibrate_sweeps(folder: &Folder) {
    for (name, load) in [("s.s1p", -1.0), ("o.s1p", 1.0), ("a=l.s1p", 0.0)] {
        write_sweep(folder, name, &[1.0, 3.0, 8.0], load.into());
    }
    folder.run("calibrate --standard short=s.s1p --standard open=o.s1p --standard load=a=l.s1p -o cal.json");
}

#[test]
fn terms_are_interpolated_while_the_tracking_turns_slowly() {
    let (folder, load) = (Folder::new(), polar(0.6, 100.0));
    calibrate_sweeps(&folder);
    write_sweep(&folder, "device.s1p", &[1.0, 1.7, 2.5, 8.0], load);
    for cal in ["cal.json", "fixtures/three-term-v1.json"] {
        let readings = folder.readings(&format!("device.s1p --cal {cal}"));
        assert_eq!(readings.len(), 4);
        readings
            .iter()
            .for_each(|reading| assert_near(reading, load, 1e-12));
    }
    for (ghz, cause) in [(5.0, "turns by 150°"), (0.9, "1 GHz to 8 GHz, not 900 MHz")] {
        write_sweep(&folder, "device.s1p", &[ghz], load);
        folder.refuses("measure device.s1p --cal cal.json", cause);
    }
}

#[test]
fn sweeps_and_captures_do_not_mix() {
    let folder = Folder::new();
    calibrate_sweeps(&folder);
    write_sweep(&folder, "sparse.s1p", &[1.0, 8.0], Complex64::ZERO);
    let calibrate = "calibrate -o new.json --standard short=s.s1p open=o.s1p";
    folder.refuses(&format!("{calibrate} load=s.s1p"), "show the same load");
    folder.refuses(
        &format!("{calibrate} load=sparse.s1p"),
        "lacks channel 0 at 3 GHz",
    );
    folder.refuses(
        &format!("{calibrate} load=cases/match.csv"),
        "is a raw sweep",
    );
    folder.refuses(
        &format!("{calibrate} load=a=l.s1p --dark cases/match.csv"),
        "--dark",
    );
    folder.refuses(
        "measure cases/match.csv --setup cases/switched.toml --cal cal.json",
        "not captures",
    );
    folder.refuses(
        "measure s.s1p --cal fixtures/head-v1.json",
        "not Touchstone sweeps",
    );
    folder.refuses("measure s.s1p --engine soc", "no samples");
}

#[test]
fn an_adapter_is_taken_out_of_every_other_topology() {
    let (folder, device) = (Folder::new(), polar(0.6, 100.0));
    folder.write(
        "diodes.toml",
        folder.read("cases/dual.toml").replace("dual", "diodes"),
    );
    for setup in [
        "cases/dual.toml",
        "diodes.toml",
        "cases/slide.toml",
        "cases/slide-pair.toml",
    ] {
        for (name, load) in [
            ("s", polar(1.0, 180.0)),
            ("o", Complex64::ONE),
            ("l", Complex64::ZERO),
            ("d", device),
        ] {
            let (magnitude, radians) = raw(1.5, load).to_polar();
            folder.run(&format!(
                "simulate --setup {setup} --load {magnitude}@{} -o {name}.csv",
                radians.to_degrees()
            ));
        }
        folder.run(&format!(
            "calibrate --setup {setup} --standard short=s.csv open=o.csv load=l.csv -o cal.json"
        ));
        let measure = format!("d.csv --setup {setup} --cal cal.json");
        assert_near(&folder.reading(&measure), device, 1e-4);
        if setup == "cases/dual.toml" {
            assert_near(
                &folder.reading(&format!("{measure} --engine soc")),
                device,
                1e-4,
            );
            folder.refuses(&format!("measure {measure} --method analytic"), "fit only");
        }
    }
}
