//! The interlock's comparator.

use quadprobe_hdl::formats::GAMMA_LIMIT_BITS;
use quadprobe_hdl::interlock::comparator::LATENCY;
use quadprobe_hdl::squarer::SQUARE_BITS;
use rand::Rng;

use crate::harness::{Checked, Rig, unsigned};

const INPUTS: [&str; 6] = [
    "start",
    "thresholds_gamma",
    "thresholds_reflected",
    "thresholds_gate",
    "power",
    "unsmoothed",
];
const OUTPUTS: [&str; 4] = [
    "findings_mismatched",
    "findings_source_on",
    "findings_powered",
    "findings_too_strong",
];

/// Powers of every size, with each limit mostly within one unit of where its answer changes.
pub(super) fn boundaries(rig: &mut Rig) -> Checked {
    let mut steps: Vec<([i64; 6], _)> = Vec::new();
    let mut start = 0;
    for _ in 0..rig.cases(10_000) {
        let rng = &mut rig.rng;
        let size = rng.random_range(2..SQUARE_BITS + 6).min(SQUARE_BITS);
        let [incident, reflected, unsmoothed] = [(); 3].map(|()| unsigned(rng, size));
        let ratio = (reflected << GAMMA_LIMIT_BITS) / incident.max(1);
        let gate = [0, incident, reflected][rng.random_range(0..3)];
        let [gamma, most, gate] = [(ratio, GAMMA_LIMIT_BITS), (unsmoothed, 32), (gate, 32)]
            .map(|(edge, width)| near(rng, edge, width));
        // Outside their own clocks, the powers and the limits are noise.
        steps.resize_with(start + 3, || {
            let noise = |n| if n == 0 { 0 } else { rng.random() };
            (std::array::from_fn(noise), [None; 4])
        });
        steps[start].0[..4].copy_from_slice(&[1, gamma, most, gate]);
        steps[start + 1].0[4] = incident;
        steps[start + 2].0[4..].copy_from_slice(&[reflected, unsmoothed]);
        let findings = [
            reflected << GAMMA_LIMIT_BITS > incident * gamma,
            incident >= gate,
            incident.max(reflected) >= gate,
            unsmoothed > most,
        ];
        steps[start].1 = findings.map(|found| Some(found.into()));
        start += rng.random_range(2..=4);
    }
    rig.compare(INPUTS, OUTPUTS, 1 + LATENCY, steps)
}

fn near(rng: &mut impl Rng, edge: i64, width: usize) -> i64 {
    match rng.random_range(0..5) {
        0 => unsigned(rng, width),
        _ => (edge + rng.random_range(-1..=1)).clamp(0, (1 << width) - 1),
    }
}
