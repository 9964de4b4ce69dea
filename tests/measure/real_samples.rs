//! Rows of real samples of a carrier.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::signals::gaussian;
use crate::support::*;

/// Writes `rows` samples at 50 MS/s with an offset and harmonics, and gives the arguments.
fn write(
    folder: &Folder,
    if_hz: f64,
    level: f64,
    load: Complex64,
    rows: u32,
    keys: &str,
) -> String {
    let mut noise = gaussian(2);
    let mut text = String::from("fwd,refl\n");
    for k in 0..rows {
        let turn = Complex64::cis(TAU * if_hz / 50e6 * f64::from(k) + 0.4);
        let [fwd, refl] = [turn, load * turn].map(|z| {
            let analog = level * (z + 0.1 * z * z + 0.05 * z * z * z).re + 90.0 + noise();
            analog.round().clamp(-32_768.0, 32_767.0)
        });
        text += &format!("{fwd},{refl}\n");
    }
    folder.write("if.csv", text);
    let sampling = format!("if_hz = {if_hz}\nsample_rate_hz = 50e6\nframe_samples = 16\n");
    folder.write("if.toml", format!("topology = 'coupler'\n{sampling}{keys}"));
    "if.csv --setup if.toml".into()
}

#[test]
fn any_nyquist_zone_is_read_by_every_method_despite_an_offset_and_harmonics() {
    let (folder, load) = (Folder::new(), polar(0.5, 40.0));
    for if_hz in [13.56e6, 40.68e6] {
        let capture = write(&folder, if_hz, 20_000.0, load, 3200, "");
        for engine in ENGINES {
            for method in ["power", "correlation", "coherent"] {
                let reading =
                    folder.reading(&format!("{capture} --engine {engine} --method {method}"));
                assert_near(&reading, load, 2e-5);
                assert_eq!(
                    (number(&reading, "frames"), flags(&reading)),
                    (200.0, vec![])
                );
                assert!(
                    (number(&reading, "incident") - 20_000.0).abs() < 1.0,
                    "{reading}"
                );
            }
        }
    }
}

#[test]
fn windows_count_frames_and_the_rest_is_warned_of() {
    let (folder, load) = (Folder::new(), polar(0.5, 40.0));
    let capture = write(
        &folder,
        13.56e6,
        20_000.0,
        load,
        16 * 30 + 5,
        "invert_q = true\n",
    );
    for engine in ENGINES {
        let readings = folder.readings(&format!("{capture} --every 10 --engine {engine}"));
        assert_eq!(readings.len(), 3);
        assert_near(&readings[2], load.conj(), 1e-4);
        let warnings = folder
            .run(&format!("measure {capture} --engine {engine}"))
            .warnings;
        assert!(
            warnings.contains("the last 5 rows fill no frame"),
            "{warnings}"
        );
    }
    let capture = write(&folder, 13.56e6, 20_000.0, load, 15, "");
    folder.refuses(&format!("measure {capture}"), "do not fill one frame");
}

#[test]
fn a_harmonic_that_cannot_be_nulled_is_warned_of() {
    let folder = Folder::new();
    let capture = write(&folder, 12.4e6, 20_000.0, polar(0.5, 40.0), 320, "");
    assert!(
        folder
            .run(&format!("measure {capture}"))
            .warnings
            .contains("harmonic")
    );
}

#[test]
fn a_clipped_real_sample_is_flagged_though_i_and_q_are_in_range() {
    let folder = Folder::new();
    let capture = write(&folder, 13.56e6, 29_000.0, polar(0.5, 40.0), 320, "");
    for engine in ENGINES {
        let reading = folder.reading(&format!("{capture} --engine {engine}"));
        assert_eq!(flags(&reading), ["clipped"], "{reading}");
    }
}

#[test]
fn twelve_bits_in_the_low_end_of_a_word_keep_their_precision_and_their_level() {
    let folder = Folder::new();
    let keys = "clip_counts = 2047\n";
    let capture = write(&folder, 13.56e6, 1500.0, polar(0.5, 40.0), 64, keys);
    let exact = folder.readings(&format!("{capture} --every 1"));
    for engine in ENGINES {
        let readings = folder.readings(&format!("{capture} --every 1 --engine {engine}"));
        assert_eq!(readings.len(), 4);
        for (reading, exact) in readings.iter().zip(&exact) {
            assert_near(reading, gamma(exact), 1e-4);
            assert!((number(reading, "incident") - number(exact, "incident")).abs() < 0.2);
        }
    }
}
