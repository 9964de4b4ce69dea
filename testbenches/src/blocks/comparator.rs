//! The interlock's comparator.

use quadprobe_hdl::formats::{GAMMA_LIMIT_BITS, WAVE_BITS, Wave};
use quadprobe_hdl::interlock::comparator::{LATENCY, LimitsModel};
use quadprobe_registers::INTERLOCK_SHIFT;
use rand::Rng;

use crate::suite::{Checked, Rig, signed, unsigned};

const INPUTS: [&str; 7] = [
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
    let mut steps = Vec::new();
    let mut earlier = LimitsModel::default();
    for _ in 0..rig.cases(10_000) {
        let size = rig
            .rng
            .random_range(INTERLOCK_SHIFT..WAVE_BITS + 6)
            .min(WAVE_BITS);
        let waves = [(); 4].map(|()| signed(&mut rig.rng, size));
        let limits = limits_near(&mut rig.rng, waves);
        let (vswr, reflected) = limits.exceeded(waves.map(|wave| Wave::from_bits(wave as i32)));
        // The limits come a clock after their waves.
        let ([a_re, a_im, b_re, b_im], late) = (waves, std::mem::replace(&mut earlier, limits));
        let inputs = [
            a_re,
            a_im,
            b_re,
            b_im,
            late.gamma.into(),
            late.reflected.into(),
            late.gate.into(),
        ];
        steps.push((inputs, [vswr, reflected].map(|over| Some(over.into()))));
    }
    steps
        .last_mut()
        .into_iter()
        .for_each(|(_, outputs)| *outputs = [None; 2]);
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
