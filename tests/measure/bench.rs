//! Sliding probes, diode lines and the chopped source.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::support::*;

const METHODS: [(&str, f64); 4] = [
    ("fit", 1e-5),
    ("amplitude", 3e-3),
    ("phase", 3e-3),
    ("average", 3e-3),
];
const LOADS: [(f64, f64); 4] = [(0.1, 20.0), (0.333, 107.5), (0.7, -160.0), (0.5, -47.0)];

/// A sweep from 300 mm down to 21 mm in uneven steps, one of them taken twice.
fn sweep(columns: &str, cells: impl Fn(f64) -> String) -> String {
    let positions = (0..280)
        .chain([100])
        .map(|n| 300.0 - f64::from(n) + 0.3 * f64::from(n).sin());
    let rows: String = positions
        .map(|at| format!("{at},{}\n", cells(at)))
        .collect();
    format!("position_mm,{columns}\n{rows}")
}

#[test]
fn the_sliding_cases_give_their_load_by_every_method() {
    let folder = Folder::new();
    for topology in ["slide", "slide-pair"] {
        for (method, tolerance) in METHODS {
            let reading = folder.reading(&format!(
                "cases/{topology}.csv --setup cases/{topology}.toml --method {method}"
            ));
            assert_near(&reading, polar(0.333, 107.5), tolerance);
            assert!(flags(&reading).is_empty(), "{reading}");
        }
    }
}

#[test]
fn uneven_descending_sweeps_give_any_load_at_any_source_phase() {
    let folder = Folder::new();
    for (magnitude, degrees) in LOADS {
        let load = polar(magnitude, degrees);
        let z = |at| probe(at, 200.0, polar(0.02, 3.0 * degrees), load);
        folder.write("slide.csv", sweep("i,q", |at| cells([z(at)])));
        folder.write(
            "slide-pair.csv",
            sweep("i,q", |at| {
                cells([-Complex64::I * z(at + 50.0) * z(at).conj()])
            }),
        );
        for topology in ["slide", "slide-pair"] {
            for (method, tolerance) in METHODS {
                let arguments =
                    format!("{topology}.csv --setup cases/{topology}.toml --method {method}");
                assert_near(&folder.reading(&arguments), load, tolerance);
            }
        }
    }
}

#[test]
fn a_scalar_sweep_of_either_law_gives_its_wavelength() {
    let folder = Folder::new();
    let load = polar(0.4, -120.0);
    for (law, exponent) in [("square-law", 2), ("linear", 1)] {
        folder.write(
            "scalar.toml",
            format!("topology = 'slide'\ndetector = '{law}'\n"),
        );
        let output = |at| probe(at, 173.0, Complex64::ONE, load).norm().powi(exponent);
        folder.write("scalar.csv", sweep("u", |at| output(at).to_string()));
        let reading = folder.reading("scalar.csv --setup scalar.toml");
        assert_near(&reading, load, 1e-5);
        assert!((number(&reading, "wavelength_mm") - 173.0).abs() < 1e-3);
        folder.refuses(
            "measure scalar.csv --setup scalar.toml --method phase",
            "phase",
        );
    }
}

#[test]
fn a_short_sets_the_reference_plane() {
    let folder = Folder::new();
    let load = polar(0.3, 70.0);
    // The scale reads 37 mm less than the distance to the load.
    for (name, load) in [("load.csv", load), ("short.csv", polar(1.0, 180.0))] {
        folder.write(
            name,
            sweep("u", |at| {
                probe(at + 37.0, 200.0, Complex64::ONE, load)
                    .norm_sqr()
                    .to_string()
            }),
        );
    }
    folder.write("unknown.toml", "topology = 'slide'\n");
    for setup in ["cases/slide.toml", "unknown.toml"] {
        assert_near(
            &folder.reading(&format!("load.csv --setup {setup} --short short.csv")),
            load,
            1e-5,
        );
    }
    assert!((gamma(&folder.reading("load.csv --setup cases/slide.toml")) - load).norm() > 0.3);
}

#[test]
fn a_sweep_that_is_too_short_is_refused() {
    let folder = Folder::new();
    let stub: Vec<_> = folder
        .read("cases/slide.csv")
        .lines()
        .take(21)
        .map(String::from)
        .collect();
    folder.write("stub.csv", stub.join("\n"));
    for method in ["amplitude", "phase"] {
        folder.refuses(
            &format!("measure stub.csv --setup cases/slide.toml --method {method}"),
            "mm",
        );
    }
}

#[test]
fn mistakes_in_a_bench_setup_are_named() {
    let folder = Folder::new();
    let z = |at, wavelength_mm| probe(at, wavelength_mm, Complex64::ONE, polar(0.4, 50.0));
    folder.write("longer.csv", sweep("i,q", |at| cells([z(at, 204.0)])));
    folder.write(
        "inverted.csv",
        sweep("i,q", |at| cells([z(at, 200.0).conj()])),
    );
    folder.write(
        "coarse.toml",
        "topology = 'slide'\nfrequency_hz = 100e9\ndetector = 'linear'\n",
    );
    folder.write("negative.csv", "u0,u1,u2,u3\n-1,-2,-3,-2\n");
    folder.write(
        "diodes.toml",
        folder.read("cases/dual.toml").replace("dual", "diodes"),
    );
    folder.run("simulate --setup coarse.toml --load 0.4@50 --positions-mm 0:30:31 -o coarse.csv");
    for (arguments, flag, warning) in [
        (
            "longer.csv --setup cases/slide.toml",
            Some("self_check"),
            "204.00 mm",
        ),
        (
            "inverted.csv --setup cases/slide.toml",
            Some("full_reflection"),
            "invert_q",
        ),
        (
            "inverted.csv --setup cases/slide.toml --method amplitude",
            Some("singular"),
            "invert_q",
        ),
        ("coarse.csv --setup coarse.toml", None, "may be an alias"),
        (
            "negative.csv --setup diodes.toml",
            Some("weak_signal"),
            "scale of -1",
        ),
    ] {
        let printed = folder.run(&format!("measure {arguments}"));
        assert!(
            printed.warnings.contains(warning),
            "{arguments}: {}",
            printed.warnings
        );
        assert!(
            flag.is_none_or(|flag| printed.out.contains(flag)),
            "{}",
            printed.out
        );
    }
}

#[test]
fn chopping_removes_offset_and_drift() {
    let folder = Folder::new();
    let load = polar(0.333, 107.5);
    let row = |n: i32, with_chopper: bool| {
        let (at, time_s) = (f64::from(n / 200) * 2.0, f64::from(n) / 40e3);
        let on = f64::from((TAU * 1e3 * time_s + 0.7).sin() > 0.0);
        let z = on * probe(at, 200.0, polar(1.0, 200.0), load)
            + Complex64::new(3.0 + 0.1 * time_s, -2.0);
        let chopper = if with_chopper {
            format!(",{}", 5.0 * on)
        } else {
            String::new()
        };
        format!("{at},{}{chopper}\n", cells([z]))
    };
    let rows = |with_chopper| {
        (0..101 * 200)
            .map(|n| row(n, with_chopper))
            .collect::<String>()
    };
    folder.write(
        "signed.csv",
        format!("position_mm,i,q,chopper\n{}", rows(true)),
    );
    folder.write("unsigned.csv", format!("position_mm,i,q\n{}", rows(false)));
    folder.write(
        "chopped.toml",
        folder.read("cases/slide.toml") + "chopper_hz = 1000\nframe_rate_hz = 40000\n",
    );
    for (method, _) in METHODS {
        assert_near(
            &folder.reading(&format!(
                "signed.csv --setup chopped.toml --method {method}"
            )),
            load,
            1e-3,
        );
    }
    assert_near(
        &folder.reading("unsigned.csv --setup chopped.toml --method amplitude"),
        load,
        1e-3,
    );
    folder.refuses(
        "measure unsigned.csv --setup chopped.toml --method phase",
        "phase",
    );
}

#[test]
fn a_real_slotted_line_gives_the_published_answers() {
    let Some(folder) = Folder::with_data("slotted-line") else {
        return;
    };
    folder.write(
        "line.toml",
        "topology = 'slide'\nfrequency_hz = 8.435e9\ndetector = 'square-law'\n[columns]\n\
         position_mm = { name = 'CH1', scale = 1.1585, offset = 12.27 }\n\
         u = { name = 'CH2', scale = -1.0 }\n",
    );
    let [antenna, bolometer, short] = ["antenna", "bolometer", "short"]
        .map(|name| folder.reading(&format!("data/fmf_{name}.csv --setup line.toml")));
    for reading in [&antenna, &bolometer, &short] {
        assert!(
            (48.55..49.05).contains(&number(reading, "wavelength_mm")),
            "{reading}"
        );
    }
    assert!((number(&antenna, "vswr") - 1.22).abs() < 0.01, "{antenna}");
    assert!(
        (number(&bolometer, "vswr") - 3.5).abs() < 0.1,
        "{bolometer}"
    );
    assert!(
        short["vswr"].is_null() && flags(&short).contains(&"full_reflection"),
        "{short}"
    );
    assert!((number(&short, "gamma_mag") - 1.0).abs() < 1e-12);
}

#[test]
fn a_real_diode_line_gives_the_published_answer() {
    let Some(folder) = Folder::with_data("multi-probe") else {
        return;
    };
    let couplings_db = [-74.4, -73.9, -74.6, -75.5, -75.1, -74.9]
        .into_iter()
        .enumerate();
    let column = |(n, db): (usize, f64)| {
        format!(
            "u{n} = {{ name = 'NI9205_E{}', scale = {} }}\n",
            n + 2,
            10f64.powf(-db / 20.0)
        )
    };
    folder.write(
        "bench.toml",
        "topology = 'diodes'\nfrequency_hz = 120e6\nwavelength_mm = 2498\ndetector = 'linear'\n\
         probe_positions_mm = [260, 390, 611, 832, 962, 1222]\n[columns]\n"
            .to_owned()
            + &couplings_db.map(column).collect::<String>(),
    );
    let arguments = "data/multipac_120MHz_SWR4.csv --setup bench.toml";
    let whole = folder.reading(arguments);
    assert!((number(&whole, "vswr") - 4.29).abs() < 0.01, "{whole}");
    let rows = folder.readings(&format!("{arguments} --every 1"));
    assert_eq!(rows.len(), 358);
    assert!(
        rows.iter()
            .all(|row| (3.25..6.75).contains(&number(row, "vswr")))
    );
}
