//! The event counter.

use rand::Rng;

use crate::harness::{Checked, Rig};

/// The register that counts.
pub(super) const TOTAL: &str = "total";
const MOST: i64 = u32::MAX as i64;

/// From reset, over the carry into each bit, and into the maximum.
pub(super) fn events(rig: &mut Rig) -> Checked {
    count(rig, None, rig.cases(2000))?;
    (6..32).try_for_each(|bit| count(rig, Some((1 << bit) - 20), 50))?;
    (0..rig.cases(20)).try_for_each(|_| count(rig, Some(MOST - 20), 50))?;
    count(rig, None, 100)
}

fn count(rig: &mut Rig, start: Option<i64>, clocks: usize) -> Checked {
    let mut total = start.unwrap_or(0);
    let step = |_| {
        let events = rig.rng.random_range(0..4);
        total += events;
        ([events], [Some(total.min(MOST))])
    };
    let steps: Vec<_> = (0..clocks).map(step).collect();
    match start {
        Some(value) => rig.dut.load_memory(TOTAL, &value.to_le_bytes())?,
        None => rig.reset(),
    }
    rig.compare(["events"], ["count"], 1, steps)
}
