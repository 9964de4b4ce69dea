//! WAV, SigMF and raw samples.

use std::io::Cursor;

use hound::{Sample, SampleFormat, WavSpec, WavWriter};
use serde_json::{Value, json};

use crate::{
    DUAL, Folder, assert_refused, assert_rows, inspect, inspect_path, pipe, refusal_of_path,
    warnings,
};

pub const FRAMES: [[f64; 4]; 2] = [
    [256.0, -512.0, 1024.0, -32768.0],
    [-256.0, 0.0, 2048.0, 16384.0],
];

fn samples() -> impl Iterator<Item = f64> {
    FRAMES.into_iter().flatten()
}

pub fn raw() -> Vec<u8> {
    samples()
        .flat_map(|sample| (sample as i16).to_le_bytes())
        .collect()
}

pub fn wav<S: Sample>(
    channels: u16,
    bits: u16,
    format: SampleFormat,
    sample: fn(f64) -> S,
) -> Vec<u8> {
    let spec = WavSpec {
        channels,
        sample_rate: 1000,
        bits_per_sample: bits,
        sample_format: format,
    };
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
    samples().for_each(|value| writer.write_sample(sample(value)).unwrap());
    writer.finalize().unwrap();
    bytes.into_inner()
}

pub fn wav16(channels: u16) -> Vec<u8> {
    wav(channels, 16, SampleFormat::Int, |counts| counts as i16)
}

#[test]
fn every_kind_of_wav_gives_counts() {
    let mut streamed = wav16(4);
    let length_at = streamed.len() - raw().len() - 4;
    streamed[length_at..][..4].fill(0xff);
    for (name, bytes) in [
        (
            "8-bit",
            wav(4, 8, SampleFormat::Int, |counts| (counts / 256.0) as i8),
        ),
        ("16-bit", wav16(4)),
        (
            "24-bit",
            wav(4, 24, SampleFormat::Int, |counts| counts as i32 * 256),
        ),
        (
            "32-bit",
            wav(4, 32, SampleFormat::Int, |counts| counts as i32 * 65536),
        ),
        (
            "float",
            wav(4, 32, SampleFormat::Float, |counts| counts as f32 / 32768.0),
        ),
        (
            "float counts",
            wav(4, 32, SampleFormat::Float, |counts| counts as f32),
        ),
        (
            "tags at the end",
            [&wav16(4), &b"LIST\x04\0\0\0INFO"[..]].concat(),
        ),
        ("of unknown length", streamed),
    ] {
        assert_rows(&inspect("c.wav", bytes, DUAL), &FRAMES, name);
    }
}

#[test]
fn full_scale_applies_to_floats_alone() {
    let setup = format!("{DUAL}full_scale = 4");
    let volts = wav(4, 32, SampleFormat::Float, |counts| counts as f32 / 8192.0);
    assert_rows(&inspect("c.wav", volts, &setup), &FRAMES, "volts");
    assert_rows(&inspect("c.wav", wav16(4), &setup), &FRAMES, "counts");
}

#[test]
fn channels_can_be_chosen() {
    let setup = format!("{DUAL}[columns]\ni1 = 'CH8'\nq1 = 'CH1'\ni2 = {{ name = 2 }}\nq2 = '3'");
    assert_rows(
        &inspect("c.wav", wav16(8), &setup),
        &[[16384.0, 256.0, -512.0, 1024.0]],
        "mapped",
    );
}

#[test]
fn raw_samples_come_from_a_named_file_or_a_pipe() {
    assert_rows(&inspect("c.cs16", raw(), DUAL), &FRAMES, "file");
    // These bytes hold no control code, and the first two are a byte-order mark.
    let steady = [-257_i16, 10669, -7000, 12000];
    let bytes = steady.map(i16::to_le_bytes).concat().repeat(20_000);
    let piped: Value = serde_json::from_slice(&pipe(&bytes, DUAL).stdout).unwrap();
    assert_rows(&piped, &vec![steady.map(f64::from); 20_000], "pipe");
    assert_eq!(inspect("c.dat", "1 2 3 4\n", DUAL)["format"], "table");
}

#[test]
fn a_cut_or_unfit_recording_is_refused() {
    let whole = wav16(4);
    assert_refused(
        "c.wav",
        &whole[..whole.len() - 8],
        DUAL,
        "cut short: it has 8 of its 16 bytes",
    );
    assert_refused("c.wav", &whole[..30], DUAL, "ends before its samples");
    assert_refused(
        "c.wav",
        wav16(2),
        DUAL,
        "has 2 columns without names, where the setup needs 4",
    );
    assert_refused("c.raw", &raw()[..13], DUAL, "frame 2 has 5 of its 8 bytes");
    let not_a_number = wav(4, 32, SampleFormat::Float, |counts| {
        (counts / counts) as f32
    });
    assert_refused(
        "c.wav",
        not_a_number,
        DUAL,
        "c.wav frame 2: column q1 reads NaN",
    );
}

pub fn sigmf(folder: &Folder, global: Value, captures: Value, data: &[u8]) -> std::path::PathBuf {
    folder.write("c.sigmf-data", data);
    folder.write(
        "c.sigmf-meta",
        json!({"global": global, "captures": captures}).to_string(),
    )
}

#[test]
fn sigmf_gives_counts_and_a_sweep_its_frequencies() {
    let folder = Folder::new();
    let big_endian: Vec<u8> = samples()
        .flat_map(|counts| (counts / 32768.0).to_be_bytes())
        .collect();
    let offset: Vec<u8> = samples()
        .map(|counts| (counts / 256.0 + 128.0) as u8)
        .collect();
    for (datatype, channels, data) in [
        ("ci16_le", 2, raw()),
        ("ci16_le", 1, raw()),
        ("ri16_le", 4, raw()),
        ("cf64_be", 2, big_endian),
        ("cu8", 2, offset),
    ] {
        let global = json!({"core:datatype": datatype, "core:num_channels": channels});
        let meta = sigmf(&folder, global, json!([]), &data);
        assert_rows(&inspect_path(&meta, DUAL), &FRAMES, datatype);
        assert_rows(
            &inspect_path(&folder.path("c.sigmf-data"), DUAL),
            &FRAMES,
            datatype,
        );
    }
    let steps = json!([
        {"core:sample_start": 0, "core:frequency": 1e9},
        {"core:sample_start": 2.0, "core:frequency": 2e9},
    ]);
    let meta = sigmf(&folder, json!({"core:datatype": "ci16_le"}), steps, &raw());
    let rows = [(FRAMES[0], 1e9), (FRAMES[1], 2e9)].map(|([a, b, c, d], hz)| [a, b, c, d, hz]);
    assert_rows(&inspect_path(&meta, DUAL), &rows, "sweep");
}

#[test]
fn sigmf_that_does_not_fit_its_data_is_refused() {
    let folder = Folder::new();
    let step = |start| json!([{"core:frequency": 1e9}, {"core:sample_start": start, "core:frequency": 2e9}]);
    let plain = json!({"core:datatype": "ci16_le"});
    for (global, captures, cause) in [
        (
            json!({"core:datatype": "ci16_le", "core:sha512": "00"}),
            json!([]),
            "core:sha512",
        ),
        (
            json!({"core:datatype": "cf16_le"}),
            json!([]),
            "unknown core:datatype",
        ),
        (json!({}), json!([]), "core:datatype"),
        (
            plain.clone(),
            json!([{}, {"core:sample_start": 2, "core:header_bytes": 4}]),
            "header bytes among the samples",
        ),
        (
            json!({"core:datatype": "ci16_le", "core:dataset": "../c.bin"}),
            json!([]),
            "in the same folder",
        ),
        (plain.clone(), step(-2), "-2 is no count"),
        (plain.clone(), step(1), "in the middle of a frame"),
        (plain, step(4), "cut short"),
    ] {
        let refusal = refusal_of_path(&sigmf(&folder, global, captures, &raw()), DUAL);
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn sigmf_may_name_a_dataset_that_has_other_bytes() {
    let folder = Folder::new();
    folder.write("run.bin", [b"head", &raw()[..], b"end"].concat());
    let global =
        json!({"core:datatype": "ci16_le", "core:dataset": "run.bin", "core:trailing_bytes": 3});
    let meta = sigmf(&folder, global, json!([{"core:header_bytes": 4}]), &[0; 16]);
    assert_rows(&inspect_path(&meta, DUAL), &FRAMES, "core:dataset");
}

#[test]
fn a_wav_is_read_past_a_length_that_is_too_short() {
    let with_length = |length: u32| {
        let mut bytes = wav16(4);
        let length_at = bytes.len() - raw().len() - 4;
        bytes[length_at..][..4].copy_from_slice(&length.to_le_bytes());
        bytes
    };
    for (bytes, warning) in [
        (with_length(8), "counts 8 bytes of samples, but 16 follow"),
        (
            [with_length(0), vec![1; 3]].concat(),
            "stops inside frame 3",
        ),
        (with_length(0x7fff_eff8), ""),
        ([&wav16(4), &b"ID3\x03\0\0\0\0\0\0"[..]].concat(), ""),
    ] {
        let piped: Value = serde_json::from_slice(&pipe(&bytes, DUAL).stdout).unwrap();
        for report in [inspect("c.wav", &bytes, DUAL), piped] {
            assert_rows(&report, &FRAMES, warning);
            let said = warnings(&report);
            assert!(
                said.contains(warning) && said.is_empty() == warning.is_empty(),
                "{said}"
            );
        }
    }
    assert_refused(
        "c.wav",
        wav16(4).repeat(2),
        DUAL,
        "another WAV file follows",
    );
}
