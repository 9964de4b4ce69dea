//! The interlock's comparator.

use quadprobe_hdl::formats::{GAMMA_LIMIT_BITS, WAVE_BITS, Wave};
use quadprobe_hdl::interlock::comparator::{LATENCY, LIMITS, LimitsModel};
use quadprobe_registers::INTERLOCK_SHIFT;
use rand::Rng;

use crate::harness::{Checked, Rig, signed, unsigned};

const INPUTS: [&str; 8] = [
    "done",
    "waves_0",
    "waves_1",
    "waves_2",
    "waves_3",
    "limits_gamma",
    "limits_reflected",
    "limits_gate",
];

/// Waves of every size, with each limit mostly within one unit of where its answer changes.
pub(super) fn boundaries(rig: &mut Rig) -> Checked {
    let mut steps: Vec<([i64; 8], _)> = Vec::new();
    let mut start = 0;
    for _ in 0..rig.cases(10_000) {
        let size = rig
            .rng
            .random_range(INTERLOCK_SHIFT..WAVE_BITS + 6)
            .min(WAVE_BITS);
        let waves = [(); 4].map(|()| signed(&mut rig.rng, size));
        let limits = limits_near(&mut rig.rng, waves);
        let (vswr, reflected) = limits.exceeded(waves.map(|wave| Wave::from_bits(wave as i32)));
        // Between their own clocks, the waves and the limits are noise.
        steps.resize_with(start + LIMITS + 1, || {
            let noise = |n| if n == 0 { 0 } else { rig.rng.random() };
            (std::array::from_fn(noise), [None; 2])
        });
        steps[start].0[0] = 1;
        steps[start].0[1..5].copy_from_slice(&waves);
        steps[start].1 = [vswr, reflected].map(|over| Some(over.into()));
        let limits = [limits.gamma, limits.reflected, limits.gate].map(i64::from);
        steps[start + LIMITS].0[5..].copy_from_slice(&limits);
        start += rig.rng.random_range(2..=4);
    }
    rig.compare(INPUTS, ["over_vswr", "over_reflected"], LATENCY, steps)
}

fn limits_near(rng: &mut impl Rng, waves: [i64; 4]) -> LimitsModel {
    let [a_re, a_im, b_re, b_im] = waves.map(|wave| (wave >> INTERLOCK_SHIFT).pow(2));
    let (incident, reflected) = (a_re + a_im, b_re + b_im);
    let gate = [0, incident, reflected][rng.random_range(0..3)];
    let mut near = |edge: i64, width: usize| match rng.random_range(0..5) {
        0 => unsigned(rng, width) as u32,
        _ => (edge + rng.random_range(-1..=1)).clamp(0, (1 << width) - 1) as u32,
    };
    LimitsModel {
        gamma: near(
            (reflected << GAMMA_LIMIT_BITS) / incident.max(1),
            GAMMA_LIMIT_BITS,
        ),
        reflected: near(reflected, 32),
        gate: near(gate, 32),
        frames: 1,
    }
}
