//! Channels, frequencies and the line's description.

use crate::support::*;

const SETUP: &str = "--setup cases/switched.toml";

#[test]
fn the_order_of_channels_and_frequencies_does_not_matter() {
    let folder = Folder::new();
    folder.run(&format!("simulate {SETUP} --load 0.2@10 --load 0.8@-100 --frequencies-hz 3e9,0.6e9,1.5e9 --frames 40 -o blocks.csv"));
    let text = folder.read("blocks.csv");
    let lines: Vec<_> = text.lines().collect();
    let interleaved: Vec<_> = (0..240).map(|n| lines[1 + n % 6 * 40 + n / 6]).collect();
    folder.write(
        "interleaved.csv",
        format!("{}\n{}\n", lines[0], interleaved.join("\n")),
    );
    for engine in ["golden", "rtl"] {
        let readings = folder.readings(&format!("blocks.csv {SETUP} --engine {engine}"));
        assert_eq!(
            readings,
            folder.readings(&format!("interleaved.csv {SETUP} --engine {engine}"))
        );
        let keys: Vec<_> = readings
            .iter()
            .map(|r| (number(r, "channel"), number(r, "frequency_hz") / 1e9))
            .collect();
        assert_eq!(
            keys,
            [
                (0.0, 0.6),
                (0.0, 1.5),
                (0.0, 3.0),
                (1.0, 0.6),
                (1.0, 1.5),
                (1.0, 3.0)
            ]
        );
        for (n, reading) in readings.iter().enumerate() {
            assert_near(reading, [polar(0.2, 10.0), polar(0.8, -100.0)][n / 3], 2e-4);
        }
    }
    let printed = folder.run(&format!(
        "measure interleaved.csv {SETUP} --channel 1 --every 16 --json"
    ));
    assert_eq!(printed.out.matches("{\"channel\":1,").count(), 6);
    assert_eq!(printed.out.lines().count(), 6);
    assert!(
        printed.warnings.contains("the last 8 frames"),
        "{}",
        printed.warnings
    );
}

#[test]
fn a_line_is_described_by_its_velocity_factor_or_its_cut_off() {
    let (folder, load) = (Folder::new(), polar(0.5, -30.0));
    let coax: fn(f64) -> f64 = |ghz| 0.66 * 299.792458 / ghz;
    let waveguide: fn(f64) -> f64 = |ghz| 299.792458 / (ghz * ghz - 1.0).sqrt();
    for (description, wavelength_mm) in [
        ("velocity_factor = 0.66", coax),
        ("cutoff_hz = 1e9", waveguide),
    ] {
        folder.write(
            "line.toml",
            format!("topology = 'switched'\nprobe_positions_mm = {PROBES_MM:?}\nreference_ohms = 75\n{description}\n"),
        );
        let row = |ghz: f64| {
            format!(
                "{ghz}e9,{}\n",
                cells(PROBES_MM.map(|at| probe(at, wavelength_mm(ghz), 900.0.into(), load)))
            )
        };
        folder.write(
            "sweep.csv",
            format!(
                "frequency_hz,{SWITCHED_COLUMNS}\n{}",
                [1.2, 1.9].map(row).concat()
            ),
        );
        let readings = folder.readings("sweep.csv --setup line.toml");
        assert_eq!(readings.len(), 2);
        for reading in &readings {
            assert_near(reading, load, 1e-12);
            let impedance = 75.0 * (1.0 + load) / (1.0 - load);
            assert!((number(reading, "impedance_re_ohms") - impedance.re).abs() < 1e-9);
            assert!((number(reading, "impedance_im_ohms") - impedance.im).abs() < 1e-9);
        }
    }
    folder.write(
        "sweep.csv",
        format!("frequency_hz,{SWITCHED_COLUMNS}\n0.9e9,1,2,3,4,5,6,7,8\n"),
    );
    folder.refuses("measure sweep.csv --setup line.toml", "cut-off");
}

#[test]
fn an_ill_conditioned_geometry_is_warned_of_once_and_flagged() {
    let folder = Folder::new();
    folder.run(&format!(
        "simulate {SETUP} --load 0.3@0 --frequencies-hz 5.9e9,5.92e9,3e9 -o edge.csv"
    ));
    let printed = folder.run(&format!("measure edge.csv {SETUP} --engine fixed"));
    assert_eq!(printed.out.matches("ill_conditioned").count(), 2);
    let [warning] = printed
        .warnings
        .lines()
        .collect::<Vec<_>>()
        .try_into()
        .unwrap();
    assert!(
        warning.contains("5.9 GHz") && warning.contains("1 more"),
        "{warning}"
    );
}
