//! Frames as the blocks behind the framer see them.

use quadprobe_hdl::Iq;
use rand::Rng;

use crate::harness::any_sample;

/// The ports that [`clocks`] drives.
pub(super) const PORTS: [&str; 4] = ["valid", "slot_i", "slot_q", "slot_probe"];

/// The clocks that carry `frame`, with noise in idle clocks before some of its samples.
pub(super) fn clocks(rng: &mut impl Rng, frame: &[Iq]) -> Vec<[i64; 4]> {
    let row = |valid, sample: Iq, probe| {
        [
            valid,
            sample.i.to_bits().into(),
            sample.q.to_bits().into(),
            probe,
        ]
    };
    let mut rows = Vec::new();
    for (probe, &sample) in (0..).zip(frame) {
        while rng.random_bool(0.15) {
            rows.push(row(0, any_sample(rng), rng.random_range(0..4)));
        }
        rows.push(row(1, sample, probe));
    }
    rows
}

/// Steps for [`Rig::compare`](crate::harness::Rig::compare) that expect `outputs` of the last row alone.
pub(super) fn ending_in<const I: usize, const O: usize>(
    rows: Vec<[i64; I]>,
    outputs: [i64; O],
) -> impl Iterator<Item = ([i64; I], [Option<i64>; O])> {
    let last = rows.len() - 1;
    rows.into_iter()
        .enumerate()
        .map(move |(n, row)| (row, outputs.map(|value| (n == last).then_some(value))))
}
