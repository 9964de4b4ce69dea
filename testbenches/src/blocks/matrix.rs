//! The weight matrix.

use quadprobe_hdl::formats::{OFFSET_BITS, WEIGHT_BITS, Wave, Weight};
use quadprobe_hdl::matrix::{LATENCY, Weights};
use rand::Rng;

use super::slots;
use crate::harness::{Checked, Rig, any_sample, signed};

const LOAD: [&str; 10] = [
    "load_write",
    "load_element",
    "load_weight",
    "load_finish",
    "target_channel",
    "target_half",
    "offsets_0",
    "offsets_1",
    "offsets_2",
    "offsets_3",
];
const FRAME: [&str; 9] = [
    "valid",
    "slot_i",
    "slot_q",
    "slot_probe",
    "bank_channel",
    "bank_half",
    "lookup_probe",
    "lookup_channel",
    "lookup_half",
];

/// Both banks of every channel get weights of their own. Frames of two and four samples follow.
pub(super) fn corners(rig: &mut Rig) -> Checked {
    rig.reset();
    for _ in 0..rig.cases(3) {
        let banks = (0..2 * rig.channels() as i64)
            .map(|bank| load(rig, bank))
            .collect::<Checked<Vec<_>>>()?;
        let mut steps = vec![([0; 9], [None; 4])];
        for _ in 0..600 {
            let (bank, length) = (
                rig.rng.random_range(0..banks.len()),
                [2, 4, 4][rig.rng.random_range(0..3)],
            );
            let frame: Vec<_> = (0..length).map(|_| any_sample(&mut rig.rng)).collect();
            let with_bank = |[valid, i, q, probe]: [i64; 4]| {
                [
                    valid,
                    i,
                    q,
                    probe,
                    bank as i64 / 2,
                    bank as i64 % 2,
                    0,
                    0,
                    0,
                ]
            };
            let rows = slots::clocks(&mut rig.rng, &frame)
                .into_iter()
                .map(with_bank)
                .collect();
            steps.extend(slots::ending_in(
                rows,
                banks[bank].apply(&frame).map(|wave| wave.to_bits().into()),
            ));
        }
        // The weights are looked up a clock ahead.
        for n in 1..steps.len() {
            let (row, _) = steps[n];
            steps[n - 1].0[6..].copy_from_slice(&row[3..6]);
        }
        rig.compare(
            FRAME,
            ["waves_0", "waves_1", "waves_2", "waves_3"],
            LATENCY,
            steps,
        )?;
    }
    Ok(())
}

fn load(rig: &mut Rig, bank: i64) -> Checked<Weights> {
    let rows = [(); 4].map(|()| [(); 8].map(|()| signed(&mut rig.rng, WEIGHT_BITS)));
    let offsets @ [a_re, a_im, b_re, b_im] = [(); 4].map(|()| signed(&mut rig.rng, OFFSET_BITS));
    let (channel, half) = (bank / 2, bank % 2);
    let writes = (0..)
        .zip(rows.as_flattened())
        .map(|(element, &weight)| [1, element, weight, 0, channel, half, 0, 0, 0, 0]);
    let finish = [0, 0, 0, 1, channel, half, a_re, a_im, b_re, b_im];
    rig.compare(LOAD, [], 1, writes.chain([finish]).map(|row| (row, [])))?;
    Ok(Weights {
        rows: rows.map(|row| row.map(|weight| Weight::from_bits(weight as i32))),
        offsets: offsets.map(|offset| Wave::from_bits(offset as i32)),
    })
}
