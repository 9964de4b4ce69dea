//! A port's reflection coefficient against frequency.

use std::path::Path;

use num_complex::Complex64;

use super::options::Options;
use super::parser;
use crate::error::{Error, Result};
use crate::source::{HEAD_BYTES, Source, extension, name_of};
use crate::text::{encoding, read_text};

/// A one-port's reflection coefficient against frequency.
#[derive(Clone, Debug, PartialEq)]
pub struct Touchstone {
    /// The impedance to which Γ refers.
    pub reference_ohms: f64,
    /// The frequency in hertz, ascending, and Γ.
    pub points: Vec<(f64, Complex64)>,
    /// What was assumed or left out in reading it, a line each.
    pub warnings: Vec<String>,
}

impl Touchstone {
    /// A sweep of `points`, which ascend in frequency.
    pub fn new(reference_ohms: f64, points: Vec<(f64, Complex64)>) -> Self {
        Self {
            reference_ohms,
            points,
            warnings: Vec::new(),
        }
    }

    /// Whether the file's name ends in `.s1p`, `.s2p` and so on, `.snp` or `.ts`.
    pub fn is_named(path: &Path) -> bool {
        ["ts", "snp"].contains(&extension(path).as_str()) || ports_by_name(path).is_some()
    }

    /// Whether `path` is a Touchstone file, by its name or its first bytes. A pipe loses none.
    pub fn is_at(path: &Path) -> bool {
        Self::is_named(path) || Self::starts(&Source::peek(path))
    }

    /// Whether a file that starts with `head` is Touchstone.
    pub(crate) fn starts(head: &[u8]) -> bool {
        let text = encoding(head).map(|encoding| encoding.decode(head).0.to_lowercase());
        let text = text.unwrap_or_default();
        let mut lines = text.split(['\n', '\r']).map(str::trim);
        let Some(first) = lines.find(|line| !line.is_empty() && !line.starts_with('!')) else {
            // Simulators list their variables in comments that fill the head.
            return text.contains('!') && head.len() as u64 == HEAD_BYTES;
        };
        let options = first.strip_prefix('#').unwrap_or_default();
        first.starts_with("[version]")
            || (options.split_whitespace().count() > 2 && Options::parse(options).is_ok())
    }

    /// Reads the first port.
    pub fn read(path: &Path) -> Result<Self> {
        Self::read_port(path, None)
    }

    /// Reads the reflection at `port`, counted from 1, with every other port matched.
    pub fn read_port(path: &Path, port: Option<usize>) -> Result<Self> {
        Self::parse(&read_text(path)?, &name_of(path), port)
    }

    fn parse(text: &str, name: &str, port: Option<usize>) -> Result<Self> {
        let mut network = parser::parse(text, name)?;
        let (reference_ohms, points) =
            network.port(port.unwrap_or(1), ports_by_name(Path::new(name)))?;
        let located = |cause| Error::file(name, cause).to_string();
        Ok(Self {
            warnings: network.warnings.iter().map(located).collect(),
            ..Self::new(reference_ohms, points)
        })
    }

    /// The file's text, with every digit that it takes to read the same numbers back.
    pub fn to_text(&self) -> String {
        let head = format!(
            "! Written by quadprobe\n# Hz S RI R {}\n",
            self.reference_ohms
        );
        let line = |(hz, gamma): &(f64, Complex64)| format!("{hz} {:e} {:e}\n", gamma.re, gamma.im);
        head + &self.points.iter().map(line).collect::<String>()
    }

    /// The same load against another reference impedance.
    pub fn renormalised(&self, reference_ohms: f64) -> Self {
        let step = (reference_ohms - self.reference_ohms) / (reference_ohms + self.reference_ohms);
        let point = |&(hz, gamma): &(f64, Complex64)| (hz, (gamma - step) / (1.0 - step * gamma));
        Self {
            reference_ohms,
            points: self.points.iter().map(point).collect(),
            warnings: self.warnings.clone(),
        }
    }
}

fn ports_by_name(path: &Path) -> Option<usize> {
    let extension = extension(path);
    let ports = extension.strip_prefix(['s', 'y', 'z'])?.strip_suffix('p')?;
    ports.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sweep() -> Touchstone {
        Touchstone::parse("# RI\n1 0.2 0\n3 0.1 0.30000000000000004", "a.s1p", None).unwrap()
    }

    #[test]
    fn what_is_written_reads_back_exactly() {
        assert_eq!(
            Touchstone::parse(&sweep().to_text(), "a.s1p", None).unwrap(),
            sweep()
        );
    }

    #[test]
    fn a_75_ohm_load_is_a_match_at_75_ohms() {
        assert!(sweep().renormalised(75.0).points[0].1.norm() < 1e-15);
    }
}
