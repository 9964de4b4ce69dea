//! Gives one input to every reader. Besides a panic or a hang, it is a failure for a reading to
//! change with the line ends, or for a Touchstone file to change when it is written again.
//!
//! The readers are private to `quadprobe`, so their source is compiled in.
#![no_main]

#[expect(dead_code, reason = "only the readers' part is used")]
#[path = "../../src/error.rs"]
mod error;
#[expect(dead_code, unused_imports, reason = "only the readers are used")]
#[path = "../../src/files/mod.rs"]
mod files;

use std::path::PathBuf;
use std::sync::LazyLock;

use error::{Error, Result};
use files::{Capture, Setup, Touchstone};

/// Stands in for the command line, to which `inspect` and `init` print.
mod cli {
    pub fn print(_: &str) -> crate::Result<()> {
        Ok(())
    }
}

const SETUPS: [&str; 3] = [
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

fn table(bytes: &[u8], setup: &Setup) {
    let values = capture("c.csv", bytes, setup);
    let is_plain = |byte: &u8| byte.is_ascii_graphic() || b" \t\n".contains(byte);
    if bytes.iter().all(is_plain) && !bytes.starts_with(b"R") {
        let crlf = String::from_utf8_lossy(bytes).replace('\n', "\r\n");
        assert_eq!(values, capture("c.csv", crlf.as_bytes(), setup));
    }
}

fn touchstone(bytes: &[u8]) {
    if let Ok(sweep) = Touchstone::read(&write("a.s1p", bytes)) {
        let again = Touchstone::read(&write("a.s1p", sweep.to_text().as_bytes()));
        assert_eq!(sweep, again.unwrap());
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let setup = Setup::parse(SETUPS[bytes.len() % SETUPS.len()], "s.toml").unwrap();
    table(bytes, &setup);
    touchstone(bytes);
    if let Ok(setup) = Setup::read(&write("s.toml", bytes)) {
        let wavelength_mm = setup.wavelength_mm_at(Some(1e9)).ok().flatten();
        assert!(wavelength_mm.is_none_or(|mm| mm > 0.0 && mm.is_finite()));
    }
    if bytes.starts_with(b"{") {
        write("c.sigmf-data", &[1; 96]);
        capture("c.sigmf-meta", bytes, &setup);
    }
});
