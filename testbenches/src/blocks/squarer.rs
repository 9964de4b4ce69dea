//! The powers of two waves.

use quadprobe_hdl::squarer::{FIRST, TOTAL, powers, total};

use super::waves;
use crate::harness::{Checked, Rig};

pub(super) fn corners(rig: &mut Rig) -> Checked {
    let (mut rows, mut due) = (Vec::new(), Vec::new());
    for _ in 0..rig.cases(3000) {
        let (start, frame) = (rows.len(), waves::any(&mut rig.rng));
        rows.extend(waves::clocks(&mut rig.rng, frame));
        due.resize(start + TOTAL, [None; 2]);
        let both = powers(frame);
        due[start][0] = Some(both[0] as i64);
        due[start + 1][0] = Some(both[1] as i64);
        due[start + TOTAL - FIRST][1] = Some(total(both) as i64);
    }
    rig.compare(
        waves::PORTS,
        ["power", "total"],
        FIRST,
        rows.into_iter().zip(due),
    )
}
