//! Setup files, and `init`.

use quadprobe::Setup;
use quadprobe_golden::{Detector, Topology};

use crate::common::{refusal, run};
use crate::{DUAL, Folder, assert_refused, assert_rows, encodings, inspect};

/// Every key of version 1. This file must open, with these values, in every later release.
pub const VERSION_1: &str = include_str!("setup-v1.toml");

#[test]
fn every_key_of_version_1_keeps_its_meaning() {
    let setup = Setup::parse(VERSION_1, "setup-v1.toml").unwrap();
    assert_eq!(
        (setup.topology, setup.detector),
        (Topology::Diodes, Detector::Linear)
    );
    assert_eq!(setup.probe_positions_mm, [0.0, 10.0, 20.5, 30.0, 45.0]);
    assert!(setup.invert_q);
    let numbers = [setup.reference_ohms, setup.resonator_q1, setup.resonator_q4];
    assert_eq!(numbers, [75.0, 20.0, 80.0]);
    let options = [
        setup.frequency_hz,
        setup.wavelength_mm,
        setup.frame_rate_hz,
        setup.full_scale,
        setup.velocity_factor,
        setup.cutoff_hz,
        setup.chopper_hz,
        setup.switch_settling_us,
    ];
    assert_eq!(
        options,
        [5e9, 60.0, 48e3, 2.5, 0.8, 3e9, 1e3, 50.0].map(Some)
    );
    let capture = "CH1;CH2;t;D;u3;u4;line;f;EXT\n1,250;1;0,125;2;0,500;-1;7;5.000;1\n";
    // 2.5 V is 32768 counts.
    let [u0, u1, u2, u3, u4] = [-2.0, 1.0, 2.0, 1.5, -1.0].map(|volts| volts * 13107.2);
    let row = [u0, u1, u2, u3, u4, 1.0, 0.125, 7.0, 5e9];
    assert_rows(&inspect("c.csv", capture, VERSION_1), &[row], "[columns]");
}

#[test]
fn the_wavelength_follows_the_line() {
    let at = |keys: &str, hz| {
        let setup = Setup::parse(&format!("topology = 'slide-pair'\n{keys}"), "s").unwrap();
        setup.wavelength_mm_at(hz).map(Option::unwrap)
    };
    for (keys, hz, expected_mm) in [
        ("frequency_hz = 299792458", None, 1000.0),
        ("velocity_factor = 0.66", Some(299_792_458.0), 660.0),
        ("cutoff_hz = 3e9", Some(5e9), 299.792458 / 4.0),
        ("wavelength_mm = 200", None, 200.0),
        ("wavelength_mm = 200\nfrequency_hz = 1e9", Some(4e9), 50.0),
        (
            "wavelength_mm = 60\nfrequency_hz = 13e9\ncutoff_hz = 12e9",
            Some(15e9),
            60.0 * 5.0 / 9.0,
        ),
    ] {
        assert!(
            (at(keys, hz).unwrap() / expected_mm - 1.0).abs() < 1e-12,
            "{keys}"
        );
    }
    assert!(at("", None).is_err());
    assert!(at("wavelength_mm = 200", Some(1e9)).is_err());
    assert!(at("cutoff_hz = 3e9", Some(2e9)).is_err());
    let slide = Setup::parse("topology = 'slide'\nfrequency_hz = 1e9", "s").unwrap();
    assert_eq!(slide.wavelength_mm_at(None).unwrap(), None);
}

#[test]
fn any_encoding_and_line_end() {
    for (name, bytes) in encodings("# 23 °C\ntopology =\u{a0}\"Slide_Pair\"\nwavelength_mm = 200\n")
    {
        let report = inspect("s.toml", bytes, "");
        assert_eq!(report["topology"], "slide-pair", "{name}");
        assert_eq!(report["wavelength_mm"], 200.0, "{name}");
    }
}

#[test]
fn a_wrong_key_or_value_is_refused_with_its_line() {
    for (extra, cause) in [
        (
            "frequncy_hz = 1e9",
            "line 4: unknown key \"frequncy_hz\"; did you mean frequency_hz?",
        ),
        ("colour = 1", "line 4: unknown key \"colour\""),
        (
            "frequency_hz = 0",
            "line 4: frequency_hz must be above 0, not 0",
        ),
        (
            "frequency_hz = nan",
            "line 4: frequency_hz must be a finite number",
        ),
        (
            "frequency_hz = '1 GHz'",
            "line 4: invalid type: string \"1 GHz\", expected a number",
        ),
        (
            "velocity_factor = 66",
            "line 4: velocity_factor must be at most 1.0, not 66",
        ),
        (
            "velocity_factor = 0.5\nfrequency_hz = 1.5e9",
            "line 4: velocity_factor gives a wavelength of 99.93",
        ),
        (
            "frequency_hz = 1e9\ncutoff_hz = 2e9",
            "line 4: 1000000000 Hz does not propagate",
        ),
        ("detector = 'squarelow'", "did you mean square-law?"),
        ("detector = \u{201c}linear\u{201d}", "use straight quotes"),
        ("wavelength_mm = 100", "line 4: duplicate key"),
        (
            "version = 2\nnew_key = 1",
            "line 4: this quadprobe reads setups of version 1, not 2",
        ),
        ("[columns]\ni0 = 'CH1'", "line 5: unknown column \"i0\""),
        (
            "[columns]\nfull_scale = 5",
            "line 5: full_scale is under [columns]; move it above",
        ),
        (
            "[columns]\ndetector = 'linear'",
            "line 5: detector is under [columns]",
        ),
        (
            "[columns]\ni1 = { nam = 'CH1' }",
            "line 5: unknown key \"nam\"; did you mean name?",
        ),
        (
            "[columns]\ni1 = { scale = 0 }",
            "line 5: a column's scale must be a number other than 0",
        ),
    ] {
        assert_refused("s.toml", format!("{DUAL}{extra}"), "", cause);
    }
    for (positions, cause) in [
        (
            "30, 55, 80",
            "line 3: topology dual needs 4 probe_positions_mm, not 3",
        ),
        ("30, 55, 55, 80", "must ascend, but 55 follows 55"),
        ("-1, 55, 80, 105", "-1.0 is impossible"),
    ] {
        assert_refused(
            "s.toml",
            DUAL.replace("30, 55, 80, 105", positions),
            "",
            cause,
        );
    }
    assert_refused(
        "s.toml",
        "wavelength_mm = 1",
        "",
        "s.toml: missing key topology",
    );
    assert_refused(
        "s.toml",
        "#\n".repeat(1 << 20),
        "",
        "over the limit of 1 MiB",
    );
}

#[test]
fn a_long_key_or_value_is_shortened_in_the_message() {
    let long = "k".repeat(10_000);
    for extra in [
        format!("{long} = 1"),
        format!("cutoff_hz = '{long}'"),
        format!("[columns]\n{long} = 1"),
    ] {
        let error = Setup::parse(&format!("{DUAL}{extra}"), "s").unwrap_err();
        assert!(error.to_string().matches("kk").count() < 100, "{error}");
    }
}

#[test]
fn init_writes_a_setup_whose_every_suggestion_is_valid() {
    for topology in Topology::ALL {
        let text = run(&[&"init", &topology.name()]);
        // Real samples have other columns than the one that is mapped.
        let all = text.replace("\n# ", "\n");
        let is_real = |line: &&str| {
            ["if_hz", "sample_rate_hz", "frame_samples"]
                .iter()
                .any(|key| line.starts_with(key))
        };
        let complex: Vec<_> = all.lines().filter(|line| !is_real(line)).collect();
        for text in [
            &text,
            &complex.join("\n"),
            all.split("[columns]").next().unwrap(),
        ] {
            assert_eq!(Setup::parse(text, "init").unwrap().topology, *topology);
        }
    }
}

#[test]
fn init_never_replaces_a_file() {
    let folder = Folder::new();
    let path = folder.path("s.toml");
    run(&[&"init", &"dual", &"-o", &path]);
    assert!(refusal(&[&"init", &"-o", &path]).contains("the file exists"));
    assert_eq!(Setup::read(&path).unwrap().topology, Topology::Dual);
}
