//! The period of a watchdog.

use rand::Rng;

use crate::harness::{Checked, Rig};

/// The register that counts.
pub(super) const ELAPSED: &str = "elapsed";

/// Short periods with restarts; then over the carry into each bit, and to the longest period.
pub(super) fn periods(rig: &mut Rig) -> Checked {
    for limit in 0..20 {
        rig.reset();
        count(rig, 0, limit, 0.05)?;
    }
    let starts = (6..32).map(|bit| (1 << bit) - 20).chain([u32::MAX - 40]);
    for start in starts {
        rig.dut.load_memory(ELAPSED, &start.to_le_bytes())?;
        count(rig, start, start + 40, 0.0)?;
    }
    Ok(())
}

fn count(rig: &mut Rig, mut elapsed: u32, limit: u32, restarts: f64) -> Checked {
    let step = |_| {
        let restart = rig.rng.random_bool(restarts);
        let tick = elapsed == limit && !restart;
        elapsed = if tick || restart { 0 } else { elapsed + 1 };
        ([limit.into(), restart.into()], [Some(tick.into())])
    };
    let steps: Vec<_> = (0..100).map(step).collect();
    rig.compare(["limit", "restart"], ["tick"], 1, steps)
}
