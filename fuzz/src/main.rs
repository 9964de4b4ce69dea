//! Gives one input to every reader. Besides a panic or a hang, it is a failure for a reading to
//! change with the line ends, or for a Touchstone file to change when it is written again.
#![no_main]

use std::io::{Cursor, Write};
use std::path::PathBuf;
use std::sync::LazyLock;

use quadprobe_files::{Capture, Kit, SaverSweeps, Setup, Touchstone, inspect};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// The parts of a workbook around its one sheet.
const WORKBOOK: [(&str, &str); 3] = [
    (
        "_rels/.rels",
        "<Relationships><Relationship Id='a' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument' Target='xl/workbook.xml'/></Relationships>",
    ),
    (
        "xl/workbook.xml",
        "<workbook><sheets><sheet name='A' r:id='a'/></sheets></workbook>",
    ),
    (
        "xl/_rels/workbook.xml.rels",
        "<Relationships><Relationship Id='a' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet' Target='worksheets/a.xml'/></Relationships>",
    ),
];

const SETUPS: [&str; 5] = [
    "topology = 'coupler'",
    "topology = 'vi'\nif_hz = 1\nsample_rate_hz = 8\nframe_samples = 8",
    "topology = 'slide'\nchopper_hz = 1e3",
    "topology = 'slide'\n[columns]\nposition_mm = 'CH1'\nu = { name = 3, scale = -1 }",
    "topology = 'dual'\nprobe_positions_mm = [1, 2, 3, 4]",
];

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

fn write(name: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

fn capture(name: &str, bytes: &[u8], setup: &Setup) -> Option<Vec<f64>> {
    let mut capture = Capture::open(&write(name, bytes), setup).ok()?;
    let mut values = Vec::new();
    while let Some(block) = capture.next_block().ok()? {
        values.extend(block.rows().flatten());
    }
    assert!(!values.is_empty() && values.iter().all(|value: &f64| value.is_finite()));
    Some(values)
}

/// Checksums would stop every change to a whole archive, so the input becomes its last member.
fn archive(others: &[(&str, &str)], name: &str, bytes: &[u8]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let others = others.iter().map(|(name, text)| (*name, text.as_bytes()));
    for (name, bytes) in others.chain([(name, bytes)]) {
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        writer.start_file(name, stored).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Also reads WAV, NumPy and MATLAB files, which are told by their first bytes.
fn table(bytes: &[u8], setup: &Setup) {
    let values = capture("c.csv", bytes, setup);
    let is_plain = |byte: &u8| byte.is_ascii_graphic() || b" \t\n".contains(byte);
    if bytes.iter().all(is_plain) && !bytes.starts_with(b"R") {
        let crlf = String::from_utf8_lossy(bytes).replace('\n', "\r\n");
        assert_eq!(values, capture("c.csv", crlf.as_bytes(), setup));
    }
}

fn touchstone(bytes: &[u8]) {
    if let Ok(sweep) = Touchstone::read_port(&write("a.s1p", bytes), Some(1 + bytes.len() % 2)) {
        let again = Touchstone::read(&write("a.s1p", sweep.to_text().as_bytes()));
        let again = again.unwrap();
        assert_eq!(sweep.points, again.points);
        assert_eq!(sweep.reference_ohms, again.reference_ohms);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let setup = Setup::parse(SETUPS[bytes.len() % SETUPS.len()], "s.toml").unwrap();
    table(bytes, &setup);
    touchstone(bytes);
    let text = String::from_utf8_lossy(bytes);
    Kit::parse(&text, "kit.toml").ok();
    SaverSweeps::parse(&text, "kit.cal").ok();
    capture(["c.raw", "c.cu8", "c.cf32"][bytes.len() % 3], bytes, &setup);
    inspect(&write("c.txt", bytes), None, None).ok();
    if bytes.starts_with(b"<") {
        capture(
            "c.xlsx",
            &archive(&WORKBOOK, "xl/worksheets/a.xml", bytes),
            &setup,
        );
    }
    if bytes.starts_with(b"\x93") {
        capture("c.npz", &archive(&[], "a.npy", bytes), &setup);
    }
    if let Ok(setup) = Setup::read(&write("s.toml", bytes)) {
        let wavelength_mm = setup.wavelength_mm_at(Some(1e9)).ok().flatten();
        assert!(wavelength_mm.is_none_or(|mm| mm > 0.0 && mm.is_finite()));
    }
    if bytes.starts_with(b"{") {
        write("c.sigmf-data", &[1; 96]);
        capture("c.sigmf-meta", bytes, &setup);
    }
});
