//! The sum of one value over each channel's window.

use quadprobe_hdl::accumulator::{LATENCY, Sums};
use rand::Rng;

use crate::harness::{Checked, Rig, signed};

pub(super) fn corners(rig: &mut Rig) -> Checked {
    let [value] = rig.ports(["value"])?;
    let mut sums = vec![None::<Sums>; rig.channels()];
    let mut steps = Vec::new();
    for _ in 0..rig.cases(2000) {
        let rng = &mut rig.rng;
        let (channel, summand) = (rng.random_range(0..sums.len()), signed(rng, value.width()));
        let first = sums[channel].is_none() || rng.random_bool(0.05);
        let sum = sums[channel].get_or_insert_default();
        sum.add(first, [summand; 4]);
        steps.push(([1, channel as i64, first.into(), summand], [Some(sum.0[0])]));
        for _ in 0..rng.random_range(1..3) {
            steps.push(([0, rng.random(), rng.random(), rng.random()], [None]));
        }
    }
    rig.reset();
    rig.compare(
        ["valid", "channel", "first", "value"],
        ["sum"],
        LATENCY,
        steps,
    )
}
