//! The stored form of the settings, and their place in the image.

use fixed::types::{I2F30, I12F20, I16F16, U20F12};
use quadprobe_fw::image::{self, PowerUp};
use quadprobe_fw::{Limit, Limits, Method, Settings, SettingsError, Topology, soc};

/// Written by version 1. It must load for ever.
const VERSION_1: &str = include_str!("fixtures/settings-v1.scpi");
const VERSION_2: &str = include_str!("fixtures/settings-v2.scpi");

fn unusual() -> Settings {
    let mut settings = Settings::default();
    settings.method = Method::Phase;
    settings.average_frames = 1234;
    settings.frequency_hz = 94_000_000_001;
    settings.frame_period_ns = 2_000_000;
    settings.switch_settling_ns = 300_000;
    settings.invert_q = true;
    settings.ill_conditioned = true;
    settings.clip_level = 32_000;
    settings.weights =
        std::array::from_fn(|row| std::array::from_fn(|n| 8191 * (8 * row + n) as i32 - 131_072));
    settings.weight_exponent = 17;
    settings.offsets = [1, -2, 3, -4];
    settings.rotation = [0.6, -0.8].map(I2F30::from_num);
    settings.filters.fourth_b2 = -124_386;
    settings.filters.shifts = [2, 5];
    settings
}

/// With every field of version 2 changed too.
fn extended() -> Settings {
    let mut settings = unusual();
    (settings.method, settings.linear_topology) = (Method::Correlation, Topology::Vi);
    settings.check_weights = settings.weights.map(|row| row.map(|weight| weight / 3));
    settings.check_offsets = [-5, 6, -7, 8];
    settings.dark = [1.5, -2.25, 300.0, -0.125].map(I16F16::from_num);
    settings.full_scale_dbm = Some(I12F20::from_num(-12.5));
    settings.line_loss_db = I12F20::from_num(1.75);
    settings.reference_ohms = U20F12::from_num(75);
    let mut limits = Limits::default();
    let values = [1.5, -33.0, 12.0, 8.0, 100.0, 16.0, -6.0, 3.0, 40.0, 0.125];
    for (&limit, value) in Limit::ALL.iter().zip(values) {
        limits.set(limit, value).unwrap();
    }
    limits.timeout_clocks = 1000;
    (settings.limits, settings.armed, settings.checked) = (Some(limits), true, false);
    settings
}

#[test]
fn every_version_still_loads_and_is_still_written() {
    for (line, settings) in [(VERSION_1, unusual()), (VERSION_2, extended())] {
        assert_eq!(settings.scpi_command().to_string(), line.trim_end());
        let hex = line.split('"').nth(1).unwrap();
        let bytes: Vec<_> = (0..hex.len())
            .step_by(2)
            .map(|n| u8::from_str_radix(&hex[n..n + 2], 16).unwrap())
            .collect();
        assert_eq!(Settings::decode(&bytes), Ok(settings));
        assert_eq!(Settings::decode(&settings.encode()), Ok(settings));
    }
}

#[test]
fn version_1_is_offered_only_where_it_reads_and_protects_alike() {
    let mut settings = unusual();
    settings.check_weights = settings.weights;
    settings.full_scale_dbm = Some(I12F20::ONE);
    assert_eq!(settings.for_version_1(), Some(unusual()));
    let changes: [fn(&mut Settings); 5] = [
        |s| s.method = Method::Power,
        |s| s.line_loss_db = I12F20::ONE,
        |s| s.dark[2] = I16F16::ONE,
        |s| s.limits = Some(Limits::default()),
        |s| s.armed = true,
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let mut changed = settings;
        change(&mut changed);
        assert_eq!(changed.for_version_1(), None, "change {index}");
    }
}

#[test]
fn a_limit_outside_its_range_is_refused_by_its_key() {
    for (limit, value, text) in [
        (Limit::Vswr, 1.0, "interlock.vswr must be from 1.01 to 1000"),
        (
            Limit::Gate,
            f64::NAN,
            "interlock.gate_dbfs must be from -100 to 20",
        ),
        (
            Limit::Frames,
            65_536.0,
            "interlock.frames must be from 1 to 65535",
        ),
        (
            Limit::StuckFrames,
            2.5,
            "interlock.stuck_frames: it must be a whole number",
        ),
        (
            Limit::SmoothingFrames,
            3.0,
            "interlock.smoothing_frames: it must be a power of two",
        ),
    ] {
        let mut limits = Limits::default();
        assert_eq!(limits.set(limit, value).unwrap_err().to_string(), text);
        assert_eq!(limits, Limits::default());
    }
}

#[test]
fn limits_become_the_words_that_the_register_map_describes() {
    let mut settings = extended();
    settings.linear_topology = Topology::Switched;
    let limits = settings.limits.unwrap();
    let words: Vec<_> = limits.registers(&settings).unwrap().writes().collect();
    let gamma = 0.2 * 10f64.powf(-0.175);
    // At a weight exponent of 17, the interlock counts in steps of 4 counts.
    let power = |dbfs: f64| 10f64.powf(dbfs / 10.0) * (32_768f64 / 4.0).powi(2);
    let wanted = [
        ("limit_gamma", gamma * gamma * 131_072.0),
        ("limit_gate", power(-33.0)),
        ("limit_frames", 12.0),
        ("limit_recovery", 8.0),
        ("limit_blanking", 100.0),
        ("limit_smoothing", 4.0),
        ("limit_reflected", power(-6.0)),
        ("limit_reflected_frames", 3.0),
        ("limit_stuck", 40.0),
        ("limit_check", 2048.0),
    ];
    assert_eq!(words.len(), wanted.len());
    for ((register, word), (name, value)) in words.into_iter().zip(wanted) {
        assert_eq!(register.name, name);
        assert!(
            (f64::from(word) - value.floor()).abs() <= 1e-6 * value,
            "{name}: {word}"
        );
    }
}

#[test]
fn a_limit_that_would_not_be_in_force_is_refused() {
    let mut probes = extended();
    probes.linear_topology = Topology::Switched;
    let (mut lossy, mut dual) = (probes, unusual());
    lossy.line_loss_db = I12F20::from_num(20);
    dual.method = Method::Fit;
    for (limit, value, settings) in [
        (Limit::Vswr, 1.5, lossy),
        (Limit::Reflected, -3.0, dual),
        (Limit::SelfCheck, 0.1, extended()),
        (Limit::SelfCheck, 0.1, unusual()),
        (Limit::SelfCheck, 0.002, probes),
    ] {
        let mut limits = Limits::default();
        assert!(limits.registers(&settings).is_ok());
        limits.set(limit, value).unwrap();
        let error = limits.registers(&settings).unwrap_err().to_string();
        assert!(
            error.starts_with(&format!("interlock.{}: ", limit.key())),
            "{error}"
        );
    }
}

#[test]
fn damage_is_refused() {
    let sound = unusual().encode();
    for bit in 0..8 * sound.len() {
        let mut bytes = sound;
        bytes[bit / 8] ^= 1 << (bit % 8);
        let expected = match bit {
            0..32 | 33 => SettingsError::Format,
            32..64 => SettingsError::Version,
            _ => SettingsError::Checksum,
        };
        assert_eq!(Settings::decode(&bytes), Err(expected), "bit {bit}");
    }
    for len in 0..sound.len() {
        assert_eq!(Settings::decode(&sound[..len]), Err(SettingsError::Format));
    }
}

#[test]
fn values_that_do_not_fit_are_refused() {
    let changes: [fn(&mut Settings); 17] = [
        |s| s.weights[3][7] = 1 << 17,
        |s| s.offsets[0] = 1 << 26,
        |s| s.average_frames = 0,
        |s| s.frame_period_ns = 0,
        |s| s.clip_level = 1 << 15,
        |s| s.weight_exponent = 25,
        |s| s.rotation = [I2F30::MIN; 2],
        |s| s.filters.first_b1 = 1 << 25,
        |s| s.filters.shifts[1] = 8,
        |s| s.eighth_wave = false,
        |s| s.calibrated = true,
        |s| s.linear_topology = Topology::Coupler,
        |s| s.check_weights[0][0] = 1 << 17,
        |s| s.check_offsets[3] = i32::MIN,
        |s| s.line_loss_db = I12F20::from_num(-0.1),
        |s| s.full_scale_dbm = Some(I12F20::MIN),
        |s| s.reference_ohms = U20F12::ZERO,
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let mut settings = unusual();
        change(&mut settings);
        assert_eq!(
            Settings::decode(&settings.encode()),
            Err(SettingsError::Range),
            "change {index}"
        );
    }
}

#[test]
fn the_ram_holds_the_firmware_and_the_built_in_settings() {
    let words = image::ram_words(Some((&unusual(), PowerUp::Stream)));
    let ram: Vec<u8> = words.flat_map(u32::to_le_bytes).collect();
    assert_eq!(ram.len(), soc::RAM_BYTES as usize);
    assert!(ram.starts_with(image::BYTES));
    assert!(ram[soc::BUILT_IN as usize + 4..].starts_with(&unusual().encode()));
}
