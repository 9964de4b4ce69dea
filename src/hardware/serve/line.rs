//! The modelled line, as the ADC's inputs see it.

use num_complex::Complex64;
use quadprobe_engines::board::Line;
use quadprobe_golden::{Flaws, Head, Simulator, Topology};

use super::scenario::{Scenario, State};

const FULL_SCALE_COUNTS: f64 = 32_768.0;

pub(super) fn line(
    scenario: Scenario,
    head: Head,
    invert_q: bool,
    noise_counts: f64,
    seed: u64,
) -> Line {
    let mut flaws = Flaws::default();
    flaws.noise = noise_counts;
    let mut simulator = Simulator::new(flaws, seed);
    let is_dual = head.topology() == Topology::Dual;
    // The dual detectors give the square of the wave.
    let full_scale = if is_dual {
        FULL_SCALE_COUNTS.sqrt()
    } else {
        FULL_SCALE_COUNTS
    };
    Box::new(move |probe, seconds| {
        let State { gamma, amplitude } = scenario.at(seconds);
        let frame = simulator.frames(&head, (full_scale * amplitude).into(), gamma, 1);
        let inputs = if is_dual {
            [frame[0], frame[1]]
        } else {
            [frame[probe], Complex64::ZERO]
        };
        inputs.map(|z| if invert_q { z.conj() } else { z })
    })
}
