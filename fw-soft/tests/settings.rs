//! The stored form of the settings, and their place in the image.

use fixed::types::I2F30;
use quadprobe_fw::image::{self, PowerUp};
use quadprobe_fw::{Method, Settings, SettingsError, soc};

/// Written by version 1. It must load for ever.
const VERSION_1: &str = include_str!("fixtures/settings-v1.scpi");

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

#[test]
fn version_1_still_loads_and_is_still_written() {
    let hex = VERSION_1.split('"').nth(1).unwrap();
    let bytes: Vec<_> = (0..hex.len())
        .step_by(2)
        .map(|n| u8::from_str_radix(&hex[n..n + 2], 16).unwrap())
        .collect();
    assert_eq!(Settings::decode(&bytes), Ok(unusual()));
    assert_eq!(unusual().scpi_command().to_string(), VERSION_1.trim_end());
}

#[test]
fn damage_is_refused() {
    let sound = unusual().encode();
    for bit in 0..8 * sound.len() {
        let mut bytes = sound;
        bytes[bit / 8] ^= 1 << (bit % 8);
        let expected = match bit {
            0..=32 => SettingsError::Format,
            33..64 => SettingsError::Version,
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
    let changes: [fn(&mut Settings); 11] = [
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
