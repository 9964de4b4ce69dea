//! `simulate` for couplers and V-I sensors: sources, feeders, arcs and real samples.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::support::*;

const IDEAL: &str = "--noise 0 --adc-bits 0 --level 1000 -o -";
/// Frames that the round trip to a metre of the feeder of `cases/coupler.toml` takes.
const FRAMES_A_METRE: f64 = 2.0 * 30e6 / (0.85 * 299_792_458.0);

fn rows(folder: &Folder, options: &str) -> Vec<Vec<f64>> {
    let text = folder.run(&format!("simulate {options} {IDEAL}")).out;
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    text.lines().skip(1).map(row).collect()
}

/// The forward and reflected arms of `cases/coupler.toml`, over the level.
fn arms(options: &str) -> Vec<[Complex64; 2]> {
    let rows = rows(
        &Folder::new(),
        &format!("--setup cases/coupler.toml {options}"),
    );
    let arms = |row: Vec<f64>| [0, 2].map(|at| Complex64::new(row[at], row[at + 1]) / 1000.0);
    rows.into_iter().map(arms).collect()
}

#[track_caller]
fn assert_close(actual: Complex64, expected: Complex64) {
    assert!(
        (actual - expected).norm() < 1e-9,
        "{actual} is not {expected}"
    );
}

#[test]
fn each_source_follows_its_equation() {
    type Envelope = fn(f64) -> Complex64;
    let sources: [(&str, Envelope); 4] = [
        ("--offset-hz -3e6", |n| Complex64::cis(-TAU * n / 10.0)),
        ("--source pulsed --period-frames 50 --duty 0.2", |n| {
            f64::from(n % 50.0 < 10.0).into()
        }),
        ("--source am --tone-hz 1e6 --am-depth 0.8", |n| {
            (1.0 + 0.8 * (TAU * n / 30.0).cos()).into()
        }),
        ("--source fm --tone-hz 1e6 --deviation-hz 3e6", |n| {
            Complex64::cis(3.0 * (TAU * n / 30.0).sin())
        }),
    ];
    for (options, envelope) in sources {
        for (n, [a, b]) in (0..).zip(arms(&format!("--load 0.5@60 {options}"))) {
            assert_close(a, envelope(n.into()));
            assert_close(b, a * polar(0.5, 60.0));
        }
    }
}

#[test]
fn noise_has_its_power_and_bandwidth_and_bursts_their_duty() {
    let noise = arms("--load load --source noise-like --bandwidth-hz 12e6 --frames 20000");
    let correlation = |lag: usize| {
        let products = noise
            .iter()
            .zip(&noise[lag..])
            .map(|(now, later)| later[0] * now[0].conj());
        products.sum::<Complex64>() / 20_000.0
    };
    for (lag, sinc) in [(0, 1.0), (1, 0.757), (2, 0.234), (5, 0.0)] {
        assert!(
            (correlation(lag) - sinc).norm() < 0.04,
            "{lag}: {}",
            correlation(lag)
        );
    }
    let bursts = arms("--load load --source burst --period-frames 100 --duty 0.3 --frames 20000");
    let is_on: Vec<_> = bursts.iter().map(|arms| arms[0].re > 0.5).collect();
    let mut lengths: Vec<_> = is_on
        .split(|on| !on)
        .map(<[_]>::len)
        .filter(|&n| n > 0)
        .collect();
    lengths.sort();
    assert!((5600..6400).contains(&lengths.iter().sum::<usize>()));
    assert!(
        lengths[0] < 18 && lengths[lengths.len() - 1] > 42,
        "{lengths:?}"
    );
}

#[test]
fn a_feeder_delays_turns_and_weakens_each_echo() {
    let [near_m, far_m] = [3.0, 7.0].map(|frames| frames / FRAMES_A_METRE);
    let feeder = format!("--feeder-m {far_m} --feeder-loss-db 1.4 --reflection {near_m}=0.2@90");
    let frames = arms(&format!(
        "--load 0.5@-30 --source noise-like {feeder} --frequencies-hz 600e6"
    ));
    // 600 MHz turns by 20 whole cycles in a frame.
    let echoes = [
        polar(0.2 * 10f64.powf(-0.06), 90.0),
        polar(0.96 * 0.5 * 10f64.powf(-0.14), -30.0),
    ];
    for window in frames.windows(8) {
        assert_close(
            window[7][1],
            echoes[0] * window[4][0] + echoes[1] * window[0][0],
        );
    }
    let eighth_wave_m = 0.85 * 299.792_458 / 600.0 / 8.0;
    assert_close(
        arms(&format!("--load open --feeder-m {eighth_wave_m}"))[0][1],
        -Complex64::I,
    );
}

#[test]
fn an_arc_shows_from_its_frame() {
    let frames = arms("--load 0.1@0 --arc-frame 40 --arc-load 0.9@180");
    assert_close(frames[39][1], 0.1.into());
    assert_close(frames[40][1], (-0.9).into());
}

#[test]
fn a_coupler_has_its_three_errors() {
    let [a, b] =
        arms("--load 0.5@60 --directivity-db 20@30 --tracking-db -20@-10 --source-match-db 40@70")
            [0];
    let load = polar(0.5, 60.0);
    assert_close(
        b / a,
        polar(0.1, 30.0) + polar(0.1, -10.0) * load / (1.0 - polar(0.01, 70.0) * load),
    );
}

#[test]
fn real_samples_are_the_carrier_and_its_harmonics() {
    let folder = Folder::new();
    folder.write(
        "vi.toml",
        "topology = 'vi'\nif_hz = 13.56e6\nsample_rate_hz = 50e6\nframe_samples = 16\n",
    );
    let options =
        "--setup vi.toml --load 0.5@60 --frames 300 --harmonics-dbc -20,-40 --dc-offset 7,-9";
    let rows = rows(&folder, options);
    assert_eq!(rows.len(), 16 * 300);
    for (k, row) in (0..).zip(rows) {
        for (sample, (sign, offset)) in row.iter().zip([(1.0, 7.0), (-1.0, -9.0)]) {
            let (size, angle) = (1.0 + sign * polar(0.5, 60.0)).to_polar();
            let x = angle + TAU * 13.56 / 50.0 * f64::from(k);
            let wave = x.cos() + 0.1 * (2.0 * x).cos() + 0.01 * (3.0 * x).cos();
            assert!(
                (sample - 1000.0 * size * wave - offset).abs() < 1e-6,
                "row {k}"
            );
        }
    }
}

#[test]
fn every_sensor_reads_back_its_load_from_every_source() {
    let (folder, load) = (Folder::new(), polar(0.6, -130.0));
    let real = "if_hz = 13.56e6\nsample_rate_hz = 50e6\nframe_samples = 16\n";
    for topology in ["coupler", "vi"] {
        for more in [
            "",
            "invert_q = true\nfull_scale = 2.5\n",
            "line_loss_db = 2\n",
            real,
            &format!("{real}invert_q = true\n"),
        ] {
            folder.write("setup.toml", format!("topology = '{topology}'\n{more}"));
            for source in ["steady", "pulsed,am", "burst,fm", "noise-like"] {
                folder.run(&format!("simulate --setup setup.toml --load 0.6@-130 --level 4000 --frames 1024 --source {source} -o out.csv"));
                // At an IF, an envelope that moves within a frame leaks some of its image.
                let tolerance = if more.starts_with("if_hz") && source != "steady" {
                    5e-3
                } else {
                    1e-4
                };
                assert_near(
                    &folder.reading("out.csv --setup setup.toml"),
                    load,
                    tolerance,
                );
            }
        }
    }
}

#[test]
fn a_switch_reads_its_probes_at_different_instants() {
    let frame = &rows(
        &Folder::new(),
        "--setup cases/switched.toml --load load --offset-hz 100",
    )[0];
    for (n, at_mm) in PROBES_MM.into_iter().enumerate() {
        let expected = probe(at_mm, 200.0, polar(1.0, 9.0 * n as f64), Complex64::ZERO);
        assert_close(
            Complex64::new(frame[2 * n], frame[2 * n + 1]) / 1000.0,
            expected,
        );
    }
}

#[test]
fn options_that_do_not_fit_the_setup_are_refused() {
    let folder = Folder::new();
    folder.write("bare.toml", "topology = 'coupler'\n");
    for (setup, options, cause) in [
        (
            "cases/coupler",
            "--duty 0.5",
            "needs --source pulsed or burst",
        ),
        ("cases/coupler", "--source pulsed --duty 1.5", "--duty"),
        (
            "cases/coupler",
            "--source noise-like --bandwidth-hz 31e6",
            "--bandwidth-hz",
        ),
        ("cases/coupler", "--offset-hz nan", "--offset-hz"),
        (
            "cases/coupler",
            "--feeder-m 10 --reflection 12=0.1@0",
            "off the feeder",
        ),
        ("cases/coupler", "--reflection 0.1@0", "METRES=MAG@DEG"),
        ("cases/coupler", "--arc-frame 256", "raise --frames"),
        ("cases/coupler", "--harmonics-dbc -20", "if_hz"),
        ("cases/coupler", "--directivity-db -20", "--directivity-db"),
        ("cases/coupler", "--probe-depth-mm 2", "no probes"),
        ("cases/switched", "--directivity-db 20", "no coupler"),
        ("cases/slide", "--source am", "steady source"),
        ("bare", "--offset-hz 10", "needs frame_rate_hz"),
        ("bare", "--source fm --feeder-m 10", "needs frame_rate_hz"),
    ] {
        folder.refuses(
            &format!("simulate --setup {setup}.toml --load open {options} -o out.csv"),
            cause,
        );
    }
}
