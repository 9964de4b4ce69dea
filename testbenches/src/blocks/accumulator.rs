//! The sum of one value over each channel's window.

use quadprobe_hdl::accumulator::LATENCY;
use rand::Rng;

use crate::harness::{Checked, Rig, signed};

const _: () = assert!(LATENCY == 2);

pub(super) fn corners(rig: &mut Rig) -> Checked {
    let inputs @ [.., value] = rig.ports(["valid", "channel", "first", "value"])?;
    let [sum] = rig.ports(["sum"])?;
    let mut sums = vec![None::<i128>; rig.channels()];
    rig.reset();
    for _ in 0..rig.cases(2000) {
        let rng = &mut rig.rng;
        let (channel, summand) = (rng.random_range(0..sums.len()), signed(rng, value.width()));
        let past = sums[channel].filter(|_| rng.random_bool(0.95));
        let expected = *sums[channel].insert(past.unwrap_or(0) + i128::from(summand));
        let mut rows = vec![[1, channel as i64, past.is_none().into(), summand]];
        rows.extend(
            (0..rng.random_range(1..3)).map(|_| [0, rng.random(), rng.random(), rng.random()]),
        );
        for row in rows {
            (inputs.into_iter().zip(row)).for_each(|(port, value)| rig.dut.set(port, value as u64));
            rig.dut.tick();
        }
        // A sum may be wider than a machine word.
        let words = rig.dut.get_words(sum).into_iter().rev();
        let bits = words.fold(0, |bits, word| bits << 32 | i128::from(word));
        let spare = 128 - sum.width();
        rig.expect("sum", expected, bits << spare >> spare)?;
    }
    Ok(())
}
