//! The clip detector.

use quadprobe_hdl::Iq;
use quadprobe_hdl::intake::clip::{LATENCY, clipped};
use rand::Rng;

use super::slots;
use crate::harness::{Checked, Rig, unsigned};

/// Parts on either side of the level, of either sign, and the most negative one.
pub(super) fn levels(rig: &mut Rig) -> Checked {
    let [level_port] = rig.ports(["level"])?;
    rig.reset();
    for _ in 0..rig.cases(40) {
        let (rng, mut steps) = (&mut rig.rng, Vec::new());
        let level = unsigned(rng, 15) as i16;
        for _ in 0..40 {
            let length = [2, 4][rng.random_range(0..2)];
            let mut part = || match rng.random_range(0..24) {
                choice @ 0..3 => [level, -level, i16::MIN][choice],
                choice @ 3..8 => [level - 1, 1 - level][choice % 2],
                _ => rng.random_range(-level..=level),
            };
            let frame: Vec<_> = (0..length).map(|_| Iq::new(part(), part())).collect();
            steps.extend(slots::ending_in(
                slots::clocks(rng, &frame),
                [clipped(&frame, level as u16).into()],
            ));
        }
        rig.dut.set(level_port, level as u64);
        rig.compare(slots::PORTS, ["clipped"], LATENCY, steps)?;
    }
    Ok(())
}
