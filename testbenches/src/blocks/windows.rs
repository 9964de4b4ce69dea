//! Each frame's place in its channel's averaging window.

use quadprobe_hdl::formats::FRAMES_BITS;
use quadprobe_hdl::intake::windows::{LATENCY, WindowModel};
use quadprobe_registers::result_header::{BAD_FRAME, CLIPPED, SEQUENCE};
use rand::Rng;

use crate::harness::{Checked, Rig};

const INPUTS: [&str; 6] = ["valid", "channel", "restart", "clipped", "bad_frame", "tag"];
const OUTPUTS: [&str; 9] = [
    "window_channel",
    "window_restart",
    "window_first",
    "window_close",
    "window_clipped",
    "window_bad_frame",
    "window_tag",
    "window_serial",
    "window_frames",
];

/// Short windows, a long one, and each high bit of the length, which must keep a window open.
pub(super) fn lengths(rig: &mut Rig) -> Checked {
    let [length_port] = rig.ports(["length"])?;
    let mut models = vec![None::<WindowModel>; rig.channels().min(5)];
    let short = [0, 1, 2, 7, 3].map(|length| (length, rig.cases(300)));
    let high = (3..FRAMES_BITS).map(|bit| ((1 << bit) + 1, 12));
    rig.reset();
    for (length, frames) in short
        .into_iter()
        .chain(high)
        .chain([(1000, 6000), (1, 2000)])
    {
        let restarts = if frames > 1000 { 0.0 } else { 0.03 };
        let mut steps = Vec::new();
        for _ in 0..frames {
            let rng = &mut rig.rng;
            let (channel, tag) = (rng.random_range(0..models.len()), rng.random_range(0..256));
            let restart = models[channel].is_none() || rng.random_bool(restarts);
            let [clipped, bad_frame] = [(); 2].map(|()| u32::from(rng.random_bool(0.1)));
            let model = models[channel].get_or_insert_default();
            model.add(
                restart,
                CLIPPED.put(clipped) | BAD_FRAME.put(bad_frame),
                length,
            );
            let [any_clipped, any_bad, serial] =
                [CLIPPED, BAD_FRAME, SEQUENCE].map(|field| field.get(model.header()));
            let [restart, first, close] = [restart, model.frames == 1, model.closed].map(u32::from);
            let outputs = [
                channel as u32,
                restart,
                first,
                close,
                any_clipped,
                any_bad,
                tag,
                serial,
                model.frames,
            ];
            let inputs = [1, channel as u32, restart, clipped, bad_frame, tag];
            steps.push((
                inputs.map(i64::from),
                outputs.map(|value| Some(value.into())),
            ));
            steps.push((
                std::array::from_fn(|n| if n == 0 { 0 } else { rng.random() }),
                [None; 9],
            ));
        }
        rig.dut.set(length_port, length.into());
        rig.compare(INPUTS, OUTPUTS, LATENCY, steps)?;
    }
    Ok(())
}
