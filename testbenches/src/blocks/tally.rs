//! The leaky count.

use quadprobe_hdl::interlock::tally::TallyModel;
use rand::Rng;

use crate::harness::{Checked, Rig};

const MOST: u32 = u16::MAX as u32;

/// A channel, whether its frame is bad and whether it is judged, and the limits.
type Frame = (usize, bool, bool, [u32; 2]);

/// Small limits on channels that interleave; then both counts up to their top bits.
pub(super) fn counts(rig: &mut Rig) -> Checked {
    let (cases, channels) = (rig.cases(4000), rig.channels().min(3));
    let rng = &mut rig.rng;
    let mut frames: Vec<Frame> = Vec::new();
    for n in 0..cases {
        let limits = [rng.random_range(0..9), (n / 200 % 4) as u32];
        frames.push((
            rng.random_range(0..channels),
            rng.random_bool(0.3),
            rng.random_bool(0.8),
            limits,
        ));
    }
    play(rig, frames)?;
    let run = |bad, count: u32| std::iter::repeat_n((0, bad, true, [MOST, 40_000]), count as usize);
    let frames = run(true, MOST - 1)
        .chain(run(false, 40_000))
        .chain(run(true, 2));
    play(rig, frames.collect())
}

fn play(rig: &mut Rig, frames: Vec<Frame>) -> Checked {
    let mut models = vec![TallyModel::default(); rig.channels()];
    let mut steps = Vec::new();
    for (channel, bad, judged, [count, recovery]) in frames {
        let mut if_bad = models[channel];
        let ripe = if_bad.add(true, judged, count, recovery);
        models[channel].add(bad, judged, count, recovery);
        steps.push(([-1, 1, channel as i64, 1, 1, 0, 0], [None]));
        let row = [
            -1,
            0,
            0,
            bad.into(),
            judged.into(),
            count.into(),
            recovery.into(),
        ];
        steps.push((row, [Some(ripe.into())]));
    }
    rig.reset();
    let inputs = [
        "watched", "coming", "channel", "bad", "judged", "frames", "recovery",
    ];
    rig.compare(inputs, ["ripe"], 0, steps)
}
