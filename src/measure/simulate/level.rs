//! The source's level, as the command line gives it.

use crate::error::{Error, Result};
use crate::measure::frames::full_scale_amplitude;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    /// A detector's output at a match.
    Counts(f64),
    /// The incident power against that which fills the ADC.
    Dbfs(f64),
}

impl Level {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let lower = text.trim().to_ascii_lowercase();
        let within = |text: &str, least, most| {
            text.trim()
                .parse()
                .ok()
                .filter(|value| (least..=most).contains(value))
        };
        let level = match lower.strip_suffix("dbfs") {
            Some(db) => within(db, -300.0, 60.0).map(Self::Dbfs),
            None => within(&lower, 0.0, 1e9).map(Self::Counts),
        };
        level.ok_or_else(|| {
            Error::input(format_args!(
                "--level {text}: write counts, such as 8000, or -20dBFS"
            ))
        })
    }

    /// The incident amplitude, for a detector that `squares` it or does not.
    pub(crate) fn amplitude(self, squares: bool) -> f64 {
        match self {
            Self::Counts(counts) if squares => counts.sqrt(),
            Self::Counts(counts) => counts,
            Self::Dbfs(db) => full_scale_amplitude(squares) * 10f64.powf(db / 20.0),
        }
    }
}
