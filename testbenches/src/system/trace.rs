//! The trace buffer.

use quadprobe_registers::trace_command::{FREEZE, RESTART, TRIGGER};
use quadprobe_registers::*;
use rand::Rng;

use super::cores::{COHERENT, bench};
use super::interlock::{MATCHED, MISMATCHED, USUAL};
use super::lockstep::Lockstep;
use crate::harness::{Bench, Checked, Rig};

pub(super) const BENCHES: &[Bench] = &[
    bench("trace-trip", trip).when(COHERENT),
    bench("trace-commands", commands),
];

impl Lockstep<'_> {
    /// Reads the newest and the oldest frame and `others` more, as far as their first `probes`.
    pub fn read_trace(&mut self, probes: u32, others: usize) -> Checked {
        self.read(trace_status::ADDRESS)?;
        let position = self.read(trace_position::ADDRESS)?;
        let (head, stored) = (
            trace_position::HEAD.get(position),
            trace_position::STORED.get(position),
        );
        for n in (0..others + 2).filter(|_| stored > 0) {
            let age = [1, stored]
                .get(n)
                .copied()
                .unwrap_or_else(|| self.rng.random_range(1..=stored));
            for probe in 0..probes {
                self.write(
                    trace_address::ADDRESS,
                    trace_address::SLOT.put(head.wrapping_sub(age)) | probe,
                )?;
                self.read(trace_data::ADDRESS)?;
            }
            self.read(trace_channel::ADDRESS)?;
        }
        Ok(())
    }

    fn expect_frozen_after(&mut self, frames: usize) -> Checked {
        let flags = trace_status::TRIGGERED.mask() | trace_status::FROZEN.mask();
        self.expect_register(
            trace_status::REGISTER,
            flags | trace_status::AFTER.put(frames as u32),
        )
    }
}

/// At full rate, recording stops exactly `TRACE_AFTER` frames after the one that tripped.
fn trip(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let channels = core.some_channels(2);
    core.guard(&channels, USUAL)?;
    core.write(average::ADDRESS, 1000)?;
    core.paced = false;
    for (enable, after) in [Path::Coherent, Path::Dual]
        .into_iter()
        .flat_map(|path| [0, 1, 5].map(|after| (path.mask(), after)))
    {
        core.write(enable::ADDRESS, enable)?;
        core.write(trace_after::ADDRESS, after as u32)?;
        channels
            .iter()
            .try_for_each(|&channel| core.command(channel, command::CLEAR.mask()))?;
        core.write(trace_command::ADDRESS, RESTART.mask())?;
        core.waves(channels[0], MATCHED, 3)?;
        core.waves(channels[0], MISMATCHED, 1)?;
        core.send(&channels, 8)?;
        core.expect_frozen_after(after)?;
        let stored = 4 + after as u32;
        core.expect_register(
            trace_position::REGISTER,
            stored | trace_position::STORED.put(stored),
        )?;
        core.read_trace(core.pacer.frame_length() as u32, 4)?;
    }
    Ok(())
}

/// The ring wraps, leaves bad frames out, keeps the trigger's frame however long it is told to go
/// on, and obeys each command.
fn commands(rig: &mut Rig) -> Checked {
    let others = rig.cases(40);
    let mut core = Lockstep::new(rig)?;
    let (channels, slots) = (core.some_channels(8), core.parameters.trace_slots());
    core.start(&channels, 0, 1)?;
    for _ in 0..slots / 4 + 3 {
        core.send(&channels, 4)?;
        core.send_bad_frame(channels[0])?;
    }
    core.read_trace(4, others)?;
    core.write(trace_after::ADDRESS, u32::MAX)?;
    core.write(trace_command::ADDRESS, TRIGGER.mask())?;
    core.send(&channels, slots + 1)?;
    core.expect_frozen_after(slots - 2)?;
    core.read_trace(4, others)?;

    core.write(
        trace_command::ADDRESS,
        RESTART.mask() | TRIGGER.mask() | FREEZE.mask(),
    )?;
    core.expect_register(trace_status::REGISTER, 0)?;
    core.expect_register(trace_position::REGISTER, 0)?;
    core.send(&channels, 2)?;
    core.write(trace_command::ADDRESS, FREEZE.mask())?;
    core.send(&channels, 2)?;
    core.expect_register(trace_status::REGISTER, trace_status::FROZEN.mask())?;
    core.read_trace(4, 0)
}
