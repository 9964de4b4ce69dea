//! A scratch folder to run commands in, and a line model that shares nothing with the product's.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};
use std::process::Command;

use num_complex::Complex64;
use serde_json::Value;
use tempfile::TempDir;

use crate::common;

pub const ENGINES: [&str; 4] = ["golden", "fixed", "rtl", "soc"];
pub const SWITCHED_COLUMNS: &str = "i0,q0,i1,q1,i2,q2,i3,q3";
/// The probes of `cases/switched.toml`.
pub const PROBES_MM: [f64; 4] = [30.0, 55.0, 80.0, 105.0];

/// Commands run here, and are written as in a shell. `cases/` and `fixtures/` are linked in.
pub struct Folder(TempDir);

/// What a command that succeeded printed.
pub struct Printed {
    pub out: String,
    pub warnings: String,
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.link("cases", &common::case(""));
        folder.link(
            "fixtures",
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/measure/fixtures"),
        );
        folder
    }

    /// A folder with a folder of public data as `data/`, unless that is absent.
    pub fn with_data(name: &str) -> Option<Self> {
        let folder = Self::new();
        folder.link("data", &common::public_data(name)?);
        Some(folder)
    }

    pub fn link(&self, name: &str, target: &Path) {
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = common::command();
        command
            .current_dir(self.0.path())
            .args(line.split_whitespace());
        command
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Printed {
        let output = self.command(line).output().unwrap();
        let [out, warnings] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        assert!(output.status.success(), "{line}: {warnings}");
        Printed { out, warnings }
    }

    /// The readings of `measure` with these arguments.
    #[track_caller]
    pub fn readings(&self, arguments: &str) -> Vec<Value> {
        let printed = self.run(&format!("measure --json {arguments}"));
        printed
            .out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    #[track_caller]
    pub fn reading(&self, arguments: &str) -> Value {
        let [reading] = self.readings(arguments).try_into().expect("one reading");
        reading
    }

    /// Expects exit status 2, no readings, and one line of error that has `cause` in it.
    #[track_caller]
    pub fn refuses(&self, line: &str, cause: &str) {
        assert_refused(&mut self.command(line), cause);
    }
}

#[track_caller]
pub fn assert_refused(command: &mut Command, cause: &str) {
    let output = command.output().unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{command:?}: {error}");
    assert!(
        error.lines().count() == 1 && error.contains(cause),
        "wanted {cause:?}, got: {error}"
    );
    assert!(output.stdout.is_empty(), "{command:?} also printed");
}

pub fn polar(magnitude: f64, degrees: f64) -> Complex64 {
    Complex64::from_polar(magnitude, degrees.to_radians())
}

#[track_caller]
pub fn number(reading: &Value, key: &str) -> f64 {
    reading[key]
        .as_f64()
        .unwrap_or_else(|| panic!("no {key} in {reading}"))
}

pub fn gamma(reading: &Value) -> Complex64 {
    Complex64::new(number(reading, "gamma_re"), number(reading, "gamma_im"))
}

pub fn flags(reading: &Value) -> Vec<&str> {
    reading["flags"]
        .as_array()
        .unwrap()
        .iter()
        .map(|flag| flag.as_str().unwrap())
        .collect()
}

#[track_caller]
pub fn assert_near(reading: &Value, load: Complex64, tolerance: f64) {
    let error = (gamma(reading) - load).norm();
    assert!(error <= tolerance, "{error:.1e} from {load:.4}: {reading}");
}

/// The frequency in hertz and the Γ of each line of a Touchstone file of real and imaginary parts.
pub fn touchstone_points(text: &str) -> Vec<(f64, Complex64)> {
    let scale = if text.contains("# GHz") { 1e9 } else { 1.0 };
    let point = |line: &str| {
        let mut cells = line.split_whitespace().map(|cell| cell.parse::<f64>().ok());
        Some((
            cells.next()?? * scale,
            Complex64::new(cells.next()??, cells.next()??),
        ))
    };
    text.lines().filter_map(point).collect()
}

/// z(l) = a·(e^{jβl} + Γ·e^{−jβl}).
pub fn probe(position_mm: f64, wavelength_mm: f64, a: Complex64, load: Complex64) -> Complex64 {
    let turn = Complex64::cis(TAU * position_mm / wavelength_mm);
    a * (turn + load / turn)
}

/// The cells of complex samples, I before Q.
pub fn cells(samples: impl IntoIterator<Item = Complex64>) -> String {
    let cells: Vec<_> = samples
        .into_iter()
        .map(|z| format!("{},{}", z.re, z.im))
        .collect();
    cells.join(",")
}

pub fn rounded(z: Complex64) -> Complex64 {
    Complex64::new(z.re.round(), z.im.round())
}

/// A capture of `cases/switched.toml` whose 256 frames are all `frame`.
pub fn steady_capture(frame: [Complex64; 4]) -> String {
    format!(
        "{SWITCHED_COLUMNS}\n{}",
        format!("{}\n", cells(frame)).repeat(256)
    )
}

/// A frame of `cases/switched.toml`, not rounded.
pub fn ideal_frame(level: f64, load: Complex64) -> [Complex64; 4] {
    PROBES_MM.map(|at| probe(at, 200.0, polar(level, 25.0), load))
}
