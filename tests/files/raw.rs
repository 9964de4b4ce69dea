//! The type of raw samples.

use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::binary::FRAMES;
use crate::{DUAL, assert_refused, assert_rows, inspect, warnings};

/// The bytes of samples, in counts, as the type of this name.
fn bytes(kind: &str, counts: &[f64]) -> Vec<u8> {
    let word = |&counts: &f64| match kind {
        "u8" => vec![(counts / 256.0 + 128.0).round() as u8],
        "i8" => vec![(counts / 256.0).round() as i8 as u8],
        "i16" => (counts as i16).to_le_bytes().into(),
        "i16_be" => (counts as i16).to_be_bytes().into(),
        "f32" => (counts as f32 / 32768.0).to_le_bytes().into(),
        _ => (counts / 32768.0).to_le_bytes().into(),
    };
    counts.iter().flat_map(word).collect()
}

/// 200 frames of two phasors at random, which turn by `turn` cycles a frame.
fn signal(random: &mut ChaCha8Rng, noise: f64, turn: f64) -> Vec<f64> {
    let phasors = [(); 2].map(|()| {
        (
            random.random_range(3000.0..25000.0),
            random.random_range(0.0..TAU),
        )
    });
    let frame = |n: i32| {
        phasors.map(|(size, angle): (f64, f64)| {
            let (sin, cos) = (angle + TAU * turn * f64::from(n)).sin_cos();
            [size * cos, size * sin]
        })
    };
    let clean = (0..200).flat_map(frame).flatten();
    clean
        .map(|value| (value + noise * random.random_range(-1.0..1.0)).round())
        .collect()
}

#[test]
fn the_type_comes_from_the_name_or_the_setup() {
    for (kind, names) in [
        ("i8", "cs8 sc8"),
        ("f32", "cf32 cfile fc32"),
        ("f64", "cf64"),
        ("i16_be", "ci16_be"),
    ] {
        let bytes = bytes(kind, FRAMES.as_flattened());
        for name in names.split(' ') {
            assert_rows(&inspect(&format!("c.{name}"), &bytes, DUAL), &FRAMES, name);
        }
        let setup = format!("{DUAL}sample_format = '{kind}'");
        assert_rows(&inspect("c.0001", &bytes, &setup), &FRAMES, kind);
    }
    for name in ["c.cu8", "c.complex16u"] {
        let half_step = 32767.0 / 255.0;
        assert_rows(
            &inspect(name, [0, 127, 128, 255], DUAL),
            &[[-32767.0, -half_step, half_step, 32767.0]],
            name,
        );
    }
    let floats = format!("{DUAL}sample_format = 'float32'");
    assert_refused("c.cu8", [1; 16], &floats, "its name says 8-bit unsigned");
    assert_refused(
        "s.toml",
        floats.replace("32", "12"),
        "",
        "line 4: sample_format must be",
    );
}

#[test]
fn content_of_another_type_is_refused() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for (kind, name, noise, turn, cause) in [
        ("f32", "c.raw", 3.0, 0.0, "32-bit float"),
        ("f32", "c.cs16", 0.0, 0.013, "32-bit float"),
        ("f32", "c.cu8", 3.0, 0.0, "32-bit float"),
        ("f64", "c.bin", 3.0, 0.0, "64-bit float"),
        ("f64", "c.cf32", 3.0, 0.0, "64-bit float"),
        ("u8", "c.iq", 400.0, 0.0, "8-bit"),
        ("i16_be", "c.raw", 3.0, 0.0, "(i16_be)"),
        ("i16", "c.cf32", 3.0, 0.013, "not 32-bit float"),
        ("i16", "c.cs8", 3.0, 0.0, "16-bit signed"),
    ] {
        assert_refused(
            name,
            bytes(kind, &signal(&mut random, noise, turn)),
            DUAL,
            cause,
        );
    }
    let insisting = format!("{DUAL}sample_format = 'i16'");
    let report = inspect(
        "c.raw",
        bytes("f32", &signal(&mut random, 3.0, 0.0)),
        &insisting,
    );
    assert!(warnings(&report).contains("look like 32-bit float"));
}

#[test]
fn content_of_the_right_type_is_never_refused() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for (kind, name) in [
        ("i16", "c.raw"),
        ("u8", "c.cu8"),
        ("i8", "c.cs8"),
        ("f32", "c.cf32"),
    ] {
        for noise in [0.0, 1.0, 40.0, 3000.0] {
            for turn in [0.0, 0.002, 0.25, 0.37] {
                let report = inspect(name, bytes(kind, &signal(&mut random, noise, turn)), DUAL);
                assert_eq!(report["rows"], 200, "{kind} {noise} {turn}");
            }
        }
    }
}
