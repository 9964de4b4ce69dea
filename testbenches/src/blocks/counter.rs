//! The event counter. Its maximum is too many clocks away, and is left to the formal proof.

use rand::Rng;

use crate::suite::{Checked, Rig};

pub(super) fn events(rig: &mut Rig) -> Checked {
    for clocks in [100, rig.cases(50_000)] {
        let mut count = 0;
        let step = |_| {
            let events = rig.rng.random_range(0..4);
            count += events;
            ([events], [Some(count)])
        };
        let steps: Vec<_> = (0..clocks).map(step).collect();
        rig.reset();
        rig.compare(["events"], ["count"], 1, steps)?;
    }
    Ok(())
}
