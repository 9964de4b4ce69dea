//! I² + Q².

use quadprobe_hdl::power::{LATENCY, power};

use super::slots;
use crate::harness::{Checked, Rig, any_sample};

pub(super) fn corners(rig: &mut Rig) -> Checked {
    let mut steps = Vec::new();
    for _ in 0..rig.cases(1000) {
        let frame = [(); 4].map(|()| any_sample(&mut rig.rng));
        let powers = frame.map(|sample| power(sample).to_bits().into());
        steps.extend(slots::ending_in(
            slots::clocks(&mut rig.rng, &frame),
            powers,
        ));
    }
    rig.reset();
    rig.compare(
        slots::PORTS,
        ["powers_0", "powers_1", "powers_2", "powers_3"],
        LATENCY,
        steps,
    )
}
