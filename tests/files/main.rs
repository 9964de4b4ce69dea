//! The readers of users' files, through `quadprobe inspect` and `quadprobe init`.

mod arms;
mod arrays;
mod binary;
#[path = "../common/mod.rs"]
mod common;
mod field;
mod mutation;
mod outside;
mod raw;
mod refusals;
mod scopes;
mod setups;
mod tables;
mod touchstone;
mod units;

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Output, Stdio};

use serde_json::Value;

const SLIDE: &str = "topology = 'slide'\nwavelength_mm = 200\n";
const DUAL: &str =
    "topology = 'dual'\nwavelength_mm = 200\nprobe_positions_mm = [30, 55, 80, 105]\n";

/// A temporary folder.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }
}

/// Runs `run` with the arguments that inspect `file`, with the text of a setup if there is one.
fn with_arguments<T>(file: &Path, setup: &str, run: impl Fn(&[&dyn AsRef<OsStr>]) -> T) -> T {
    let folder = Folder::new();
    let setup_path = folder.write("setup.toml", setup);
    let arguments: [&dyn AsRef<OsStr>; 5] = [&"inspect", &file, &"--json", &"--setup", &setup_path];
    run(&arguments[..if setup.is_empty() { 3 } else { 5 }])
}

fn inspect_path(file: &Path, setup: &str) -> Value {
    with_arguments(file, setup, common::json).remove(0)
}

fn refusal_of_path(file: &Path, setup: &str) -> String {
    with_arguments(file, setup, common::refusal)
}

fn inspect(name: &str, bytes: impl AsRef<[u8]>, setup: &str) -> Value {
    inspect_path(&Folder::new().write(name, bytes), setup)
}

/// Asserts that the file is refused in one line that has `expected` in it.
#[track_caller]
fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, setup: &str, expected: &str) {
    let refusal = refusal_of_path(&Folder::new().write(name, bytes), setup);
    assert!(refusal.contains(expected), "{refusal} lacks {expected}");
}

/// Inspects standard input.
fn pipe(bytes: &[u8], setup: &str) -> Output {
    with_arguments(Path::new("-"), setup, |arguments| {
        let mut command = common::command();
        command.args(arguments).stdin(Stdio::piped());
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // A refusal closes the pipe early.
        child.stdin.take().unwrap().write_all(bytes).ok();
        child.wait_with_output().unwrap()
    })
}

/// The least, the greatest and the mean value of each column of a report.
fn spans(report: &Value) -> Vec<[f64; 3]> {
    let span = |column: &Value| ["min", "max", "mean"].map(|key| column[key].as_f64().unwrap());
    report["columns"]
        .as_array()
        .unwrap()
        .iter()
        .map(span)
        .collect()
}

fn names(report: &Value) -> Vec<&str> {
    let columns = report["columns"].as_array().unwrap().iter();
    columns
        .map(|column| column["name"].as_str().unwrap())
        .collect()
}

/// A report's warnings, a line each.
fn warnings(report: &Value) -> String {
    let all = report["warnings"].as_array().unwrap().iter();
    all.map(|warning| format!("{warning}\n")).collect()
}

/// Asserts that a report is that of `rows`.
#[track_caller]
fn assert_rows<const N: usize>(report: &Value, rows: &[[f64; N]], case: &str) {
    assert_eq!(report["rows"], rows.len(), "{case}: {report}");
    assert_eq!(spans(report).len(), N, "{case}: {report}");
    for (cell, span) in spans(report).into_iter().enumerate() {
        let column = || rows.iter().map(|row| row[cell]);
        let expected = [
            column().fold(f64::INFINITY, f64::min),
            column().fold(f64::NEG_INFINITY, f64::max),
            column().sum::<f64>() / rows.len() as f64,
        ];
        let near = |(a, b): (&f64, f64)| (a - b).abs() <= 1e-12 * b.abs().max(1.0);
        assert!(
            span.iter().zip(expected).all(near),
            "{case}: {span:?} is not {expected:?}"
        );
    }
}

/// `text` in each encoding and with each line end.
fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("UTF-8", text.into()),
        ("UTF-8 with a mark", marked.clone().into()),
        (
            "UTF-16LE",
            utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        ),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE without a mark", utf16(text, u16::to_be_bytes)),
        (
            "Windows-1252",
            encoding_rs::WINDOWS_1252.encode(&crlf).0.into(),
        ),
        ("CR", text.replace('\n', "\r").into()),
        ("CR CR LF", text.replace('\n', "\r\r\n").into()),
        ("no last line end", text.trim_end().into()),
        ("Ctrl-Z", (crlf + "\x1a").into()),
    ]
}
