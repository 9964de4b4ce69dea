//! The two waves at the sensor, at any instant.

use num_complex::Complex64;

use super::feeder::Echo;
use super::source::Source;

/// A source on a line that reflects.
#[derive(Clone, Debug)]
pub struct Traffic {
    /// The envelope of the incident wave.
    pub source: Source,
    /// The incident wave for an envelope of 1, in counts.
    pub incident: Complex64,
    /// What comes back.
    pub echoes: Vec<Echo>,
    /// The first frame that shows an arc, and what comes back from then on.
    pub arc: Option<(u64, Vec<Echo>)>,
}

impl Traffic {
    /// The Γ that a steady carrier sees, before any arc.
    pub fn gamma(&self) -> Complex64 {
        self.echoes.iter().map(|echo| echo.gamma).sum()
    }

    /// The waves a and b at `time`, in frames.
    pub fn waves(&self, time: f64) -> [Complex64; 2] {
        let echoes = match &self.arc {
            Some((frame, echoes)) if time >= *frame as f64 => echoes,
            _ => &self.echoes,
        };
        let late = |echo: &Echo| echo.gamma * self.source.at(time - echo.delay);
        [self.source.at(time), echoes.iter().map(late).sum()].map(|wave| wave * self.incident)
    }
}
