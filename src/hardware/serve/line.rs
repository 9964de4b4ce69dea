//! The modelled line, as the ADC's inputs see it.

use num_complex::Complex64;
use quadprobe_engines::board::Line;
use quadprobe_fw::Settings;
use quadprobe_golden::traffic::Source;
use quadprobe_golden::{Flaws, Head, Simulator};

use super::scenario::{Scenario, State};

const FULL_SCALE_COUNTS: f64 = 32_768.0;

/// What happens on the line.
pub(crate) struct Signal {
    /// The load and the level.
    pub scenario: Scenario,
    /// The envelope, which multiplies the level.
    pub source: Source,
    pub noise_counts: f64,
    pub seed: u64,
}

impl Signal {
    /// What `head` makes of the signal, `loss_db` before the load.
    pub(super) fn through(self, head: Head, loss_db: f64, settings: &Settings) -> Line {
        let mut flaws = Flaws::default();
        flaws.noise = self.noise_counts;
        let mut simulator = Simulator::new(flaws, self.seed);
        let full_scale = match head.topology().spec().multiplies() {
            true => FULL_SCALE_COUNTS.sqrt(),
            false => FULL_SCALE_COUNTS,
        };
        let round_trip = 10f64.powf(-loss_db / 10.0);
        let (frame_s, invert_q) = (f64::from(settings.frame_period_ns) / 1e9, settings.invert_q);
        Box::new(move |probe, seconds| {
            let State { gamma, amplitude } = self.scenario.at(seconds);
            let incident = full_scale * amplitude * self.source.at(seconds / frame_s);
            let inputs = match simulator.frames(&head, incident, gamma * round_trip, 1)[..] {
                [first, second] => [first, second],
                ref probes => [probes[probe], Complex64::ZERO],
            };
            inputs.map(|z| if invert_q { z.conj() } else { z })
        })
    }
}
