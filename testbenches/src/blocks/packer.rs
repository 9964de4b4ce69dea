//! The layout of a result, against the register map.

use quadprobe_registers::result_frames::FRAMES;
use quadprobe_registers::result_header::*;
use rand::Rng;

use crate::harness::{Checked, Rig, signed};

pub(super) fn fields(rig: &mut Rig) -> Checked {
    let fields = [
        CHANNEL, CLIPPED, BAD_FRAME, OVERRUN, SATURATED, SCALED, TAG, SEQUENCE,
    ];
    let inputs = [
        "window_channel",
        "window_clipped",
        "window_bad_frame",
        "window_overrun",
        "window_saturated",
        "window_rescaled",
        "window_tag",
        "window_serial",
        "window_frames",
    ];
    let cases = rig.cases(200);
    let header = |_| {
        let (word, frames) = (
            rig.rng.random::<u32>() & REGISTER.mask() & !PATH.mask() & !PATH_HIGH.mask(),
            FRAMES.get(rig.rng.random()),
        );
        let row =
            std::array::from_fn(|n| fields.get(n).map_or(frames, |field| field.get(word)).into());
        (row, [word, frames].map(|value| Some(value.into())))
    };
    let steps: Vec<_> = (0..cases).map(header).collect();
    rig.compare(inputs, ["record_header", "record_frames"], 0, steps)?;

    let values = (0..cases).map(|_| [(); 4].map(|()| signed(&mut rig.rng, 64)));
    let steps: Vec<_> = values.map(|values| (values, values.map(Some))).collect();
    let outputs = [
        "record_value0",
        "record_value1",
        "record_value2",
        "record_value3",
    ];
    rig.compare(
        ["values_0", "values_1", "values_2", "values_3"],
        outputs,
        0,
        steps,
    )
}
