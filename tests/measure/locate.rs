//! `locate`, through the command, on traffic that shares nothing with `simulate`.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustfft::FftPlanner;
use serde_json::Value;

use crate::support::*;

const SETUP: &str = "--setup cases/coupler.toml";
const METRES_A_SECOND: f64 = 0.85 * 299_792_458.0;

/// Γ at `hz` of reflections that are each a distance and a size.
fn gamma_at(hz: f64, reflections: &[(f64, f64)]) -> Complex64 {
    let echo = |&(at_m, size): &(f64, f64)| {
        Complex64::from_polar(size, -TAU * hz * 2.0 * at_m / METRES_A_SECOND)
    };
    reflections.iter().map(echo).sum()
}

/// One long OFDM symbol, 18 MHz wide, at 30 M frames a second.
fn traffic(reflections: &[(f64, f64)]) -> String {
    const FRAMES: usize = 8192;
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let hertz = (0..FRAMES).map(|n| 30e6 * ((n as f64 / FRAMES as f64 + 0.5).fract() - 0.5));
    let tone = |hz: f64| {
        let a = polar(
            50.0 * f64::from(hz.abs() < 9e6),
            random.random_range(0.0..360.0),
        );
        (a, a * gamma_at(600e6 + hz, reflections))
    };
    let (mut a, mut b): (Vec<_>, Vec<_>) = hertz.map(tone).unzip();
    for wave in [&mut a, &mut b] {
        FftPlanner::new().plan_fft_inverse(FRAMES).process(wave);
    }
    let row = |(a, b)| cells([a, b].map(rounded)) + "\n";
    format!(
        "fwd_i,fwd_q,refl_i,refl_q\n{}",
        a.into_iter().zip(b).map(row).collect::<String>()
    )
}

/// Asserts the reflections that are listed, in their order, and gives the warnings.
#[track_caller]
fn assert_lists(folder: &Folder, arguments: &str, expected: &[(f64, f64)]) -> String {
    let Printed { out, warnings } = folder.run(&format!("locate --json {arguments}"));
    assert_eq!(out.lines().count(), expected.len(), "{out}");
    for (line, (at_m, size)) in out.lines().zip(expected) {
        let found: Value = serde_json::from_str(line).unwrap();
        assert!((number(&found, "distance_m") - at_m).abs() < 0.5, "{out}");
        assert!(
            (number(&found, "gamma_mag") / size - 1.0).abs() < 0.02,
            "{out}"
        );
    }
    warnings
}

#[test]
fn reflections_are_listed_strongest_first() {
    let folder = Folder::new();
    let feeders: [&[_]; 4] = [
        &[],
        &[(30.0, 0.667)],
        &[(52.3, 0.3), (37.3, 0.25)],
        &[(400.0, 0.5), (3.0, 0.2), (90.0, 0.05)],
    ];
    for reflections in feeders {
        folder.write("c.csv", traffic(reflections));
        assert_eq!(
            assert_lists(&folder, &format!("c.csv {SETUP}"), reflections),
            ""
        );
    }
}

#[test]
fn a_reflection_out_of_reach_is_warned_of() {
    let folder = Folder::new();
    folder.write("c.csv", traffic(&[(8000.0, 0.5)]));
    assert!(
        assert_lists(&folder, &format!("c.csv {SETUP}"), &[])
            .contains("no listed reflection explains")
    );
}

#[test]
fn the_table_and_the_plot_show_the_case() {
    let folder = Folder::new();
    let table = folder
        .run(&format!("locate cases/feeder.csv {SETUP} --plot plot.svg"))
        .out;
    assert!(
        include_str!("../../docs/locating.md").contains(&table),
        "{table}"
    );
    let plot = folder.read("plot.svg");
    assert!(
        plot.contains("against distance")
            && plot.contains("across the band")
            && !plot.contains("NaN")
    );
}

#[test]
fn a_sweep_serves_in_place_of_traffic() {
    let (folder, reflections) = (Folder::new(), [(41.7, 0.4), (12.0, 0.1)]);
    let hertz = (0..201).map(|n| 550e6 + 0.5e6 * f64::from(n));
    let row = |hz| {
        format!(
            "{hz} {}\n",
            cells([gamma_at(hz, &reflections)]).replace(',', " ")
        )
    };
    folder.write(
        "c.s1p",
        format!("# Hz S RI R 50\n{}", hertz.map(row).collect::<String>()),
    );
    for options in [SETUP, "--velocity-factor 0.85"] {
        assert_eq!(
            assert_lists(&folder, &format!("c.s1p {options}"), &reflections),
            ""
        );
    }
    let in_air = reflections.map(|(at_m, size)| (at_m / 0.85, size));
    assert!(assert_lists(&folder, "c.s1p", &in_air).contains("velocity_factor"));
}

#[test]
fn a_calibration_takes_out_the_coupler_and_the_length_takes_out_the_loss() {
    let folder = Folder::new();
    let simulate = format!(
        "simulate {SETUP} --directivity-db 20 --source noise-like --level 4000 --frames 4096"
    );
    for what in ["short", "open", "load"] {
        folder.run(&format!("{simulate} --load {what} -o {what}.csv"));
    }
    folder.run(&format!(
        "calibrate {SETUP} -o cal.json --standard short=short.csv open=open.csv load=load.csv"
    ));
    folder.run(&format!(
        "{simulate} --load 0.8@0 --feeder-m 60 --feeder-loss-db 3.0103 -o c.csv"
    ));
    assert_lists(
        &folder,
        &format!("c.csv {SETUP}"),
        &[(60.0, 0.4), (0.0, 0.1)],
    );
    folder.write(
        "lossy.toml",
        folder.read("cases/coupler.toml") + "line_loss_db = 3.0103\n",
    );
    let calibrated = "c.csv --setup lossy.toml --cal cal.json";
    assert!(assert_lists(&folder, calibrated, &[(60.0, 0.4)]).contains("--feeder-m"));
    assert_lists(
        &folder,
        &format!("{calibrated} --feeder-m 60"),
        &[(60.0, 0.8)],
    );
}

#[test]
fn real_samples_of_a_v_i_sensor_serve_on_each_channel() {
    let folder = Folder::new();
    let real = "topology = 'vi'\nif_hz = 70e6\nsample_rate_hz = 250e6\nframe_samples = 8\nvelocity_factor = 0.7\n";
    for more in ["", "invert_q = true\n"] {
        folder.write("vi.toml", format!("{real}{more}"));
        let source = "--source noise-like --bandwidth-hz 12e6 --level 3000 --frames 4096";
        folder.run(&format!(
            "simulate --setup vi.toml {source} --feeder-m 33 --load 0.5@0 --load 0.2@0 -o c.csv"
        ));
        assert_lists(
            &folder,
            "c.csv --setup vi.toml",
            &[(33.0, 0.5), (33.0, 0.2)],
        );
        assert_lists(&folder, "c.csv --setup vi.toml --channel 1", &[(33.0, 0.2)]);
    }
}

#[test]
fn what_cannot_show_a_distance_is_refused() {
    let folder = Folder::new();
    folder.run(&format!(
        "simulate {SETUP} --load 0.5@0 --feeder-m 30 --frames 4096 -o steady.csv"
    ));
    folder.run(&format!(
        "simulate {SETUP} --load 0.5@0 --source noise-like --frames 100 -o short.csv"
    ));
    folder.run(&format!(
        "simulate {SETUP} --load 0.5@0 --channels 65 --frames 1 -o many.csv"
    ));
    folder.write("bare.toml", "topology = 'coupler'");
    folder.write("few.s1p", "# MHz S RI R 50\n1 0 0\n2 0 0\n");
    for (arguments, cause) in [
        (format!("steady.csv {SETUP}"), "steady carrier"),
        (format!("short.csv {SETUP}"), "at least 256"),
        (format!("many.csv {SETUP}"), "limit of 64"),
        (format!("short.csv {SETUP} --channel 3"), "no channel 3"),
        (
            format!("short.csv {SETUP} --velocity-factor 66"),
            "velocity_factor",
        ),
        (format!("short.csv {SETUP} --plot plot.pdf"), ".svg or .png"),
        ("steady.csv --setup bare.toml".into(), "frame_rate_hz"),
        ("steady.csv".into(), "needs --setup"),
        ("cases/dual.csv --setup cases/dual.toml".into(), "two waves"),
        ("few.s1p".into(), "8 to 131072"),
    ] {
        folder.refuses(&format!("locate {arguments}"), cause);
    }
}
