//! The smoothing of both powers.

use quadprobe_hdl::interlock::smoother::{LATENCY, SmootherModel};
use quadprobe_hdl::squarer::SQUARE_BITS;
use rand::Rng;

use crate::harness::{Checked, Rig, unsigned};

/// Every shift on channels that interleave; then the longest, until its state has its top bit.
pub(super) fn shifts(rig: &mut Rig) -> Checked {
    let mut models = vec![(SmootherModel::default(), 0); rig.channels()];
    let mut steps = Vec::new();
    let mixed = rig.cases(6000);
    for n in 0..mixed + 30_000 {
        let rng = &mut rig.rng;
        let is_mixed = n < mixed;
        let channel = if is_mixed {
            rng.random_range(0..models.len().min(3))
        } else {
            0
        };
        let (model, shift) = &mut models[channel];
        let powers = if is_mixed {
            *shift = if rng.random_bool(0.03) {
                rng.random_range(0..16)
            } else {
                *shift
            };
            [(); 2].map(|()| unsigned(rng, SQUARE_BITS))
        } else {
            *shift = 15;
            [(1 << SQUARE_BITS) - 1; 2]
        };
        let smoothed = model.push(powers.map(|power| power as u64), *shift);
        steps.push((
            [-1, 1, channel as i64, (*shift).into(), powers[0]],
            [Some(smoothed[0] as i64)],
        ));
        steps.push((
            [-1, 0, rng.random(), rng.random(), powers[1]],
            [Some(smoothed[1] as i64)],
        ));
        if is_mixed && rng.random() {
            steps.push(([-1, 0, rng.random(), rng.random(), rng.random()], [None]));
        }
    }
    rig.reset();
    let inputs = ["watched", "first", "channel", "shift", "power"];
    rig.compare(inputs, ["smoothed"], LATENCY, steps)
}
