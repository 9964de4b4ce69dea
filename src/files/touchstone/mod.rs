//! Touchstone one-ports: versions 1 and 2 are read, and version 1 is written.

mod options;
mod parser;

use std::path::Path;

use num_complex::Complex64;

use self::options::Options;
use super::source::extension;
use super::text::{encoding, read_text};
use crate::Result;

/// Two frequencies this near, in proportion, differ only by their rounding.
const SAME_FREQUENCY: f64 = 1e-12;

/// A one-port's reflection coefficient against frequency.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Touchstone {
    pub(crate) reference_ohms: f64,
    /// The frequency in hertz, ascending, and Γ.
    pub(crate) points: Vec<(f64, Complex64)>,
}

impl Touchstone {
    /// Whether the file's name ends in `.s1p`, `.s2p` and so on, or `.ts`.
    pub(crate) fn is_named(path: &Path) -> bool {
        let extension = extension(path);
        let ports = extension
            .strip_prefix(['s', 'y', 'z'])
            .and_then(|e| e.strip_suffix('p'));
        extension == "ts" || ports.is_some_and(|ports| ports.parse::<u8>().is_ok())
    }

    /// Finds a Touchstone file that comes through a pipe or under another name, by its first bytes.
    pub(super) fn starts(head: &[u8]) -> bool {
        let text = encoding(head).map(|encoding| encoding.decode(head).0.to_lowercase());
        let text = text.unwrap_or_default();
        let mut lines = text.split(['\n', '\r']).map(str::trim);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with('!'));
        let first = first.unwrap_or_default();
        let options = first.strip_prefix('#').unwrap_or_default();
        first.starts_with("[version]")
            || (options.split_whitespace().count() > 2 && Options::parse(options).is_ok())
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::parse(&read_text(path)?, &path.display().to_string())
    }

    pub(super) fn parse(text: &str, name: &str) -> Result<Self> {
        parser::parse(text, name)
    }

    /// The file's text, with every digit that it takes to read the same numbers back.
    pub(crate) fn to_text(&self) -> String {
        let head = format!(
            "! Written by quadprobe\n# Hz S RI R {}\n",
            self.reference_ohms
        );
        let line = |(hz, gamma): &(f64, Complex64)| format!("{hz} {:e} {:e}\n", gamma.re, gamma.im);
        head + &self.points.iter().map(line).collect::<String>()
    }

    /// The same load against another reference impedance.
    pub(crate) fn renormalised(&self, reference_ohms: f64) -> Self {
        let step = (reference_ohms - self.reference_ohms) / (reference_ohms + self.reference_ohms);
        let point = |&(hz, gamma): &(f64, Complex64)| (hz, (gamma - step) / (1.0 - step * gamma));
        Self {
            reference_ohms,
            points: self.points.iter().map(point).collect(),
        }
    }

    /// Γ at `hz`, on the straight line between its neighbours; `None` outside the sweep.
    pub(crate) fn at(&self, hz: f64) -> Option<Complex64> {
        let slack = hz * SAME_FREQUENCY;
        let next = self.points.partition_point(|point| point.0 < hz - slack);
        let &(above_hz, above) = self.points.get(next)?;
        if above_hz <= hz + slack {
            return Some(above);
        }
        let (below_hz, below) = self.points[next.checked_sub(1)?];
        Some(below + (above - below) * ((hz - below_hz) / (above_hz - below_hz)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sweep() -> Touchstone {
        Touchstone::parse("# RI\n1 0.2 0\n3 0.1 0.30000000000000004", "a.s1p").unwrap()
    }

    #[test]
    fn what_is_written_reads_back_exactly() {
        assert_eq!(
            Touchstone::parse(&sweep().to_text(), "a.s1p").unwrap(),
            sweep()
        );
    }

    #[test]
    fn a_75_ohm_load_is_a_match_at_75_ohms() {
        assert!(sweep().renormalised(75.0).points[0].1.norm() < 1e-15);
    }

    #[test]
    fn interpolation_stays_inside_the_sweep() {
        assert!((sweep().at(2e9).unwrap() - Complex64::new(0.15, 0.15)).norm() < 1e-15);
        assert_eq!(sweep().at(1e9 - 1e-6), Some(Complex64::new(0.2, 0.0)));
        assert_eq!((sweep().at(0.999e9), sweep().at(3.001e9)), (None, None));
    }
}
