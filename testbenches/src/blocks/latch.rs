//! The interlock's latch, when commands, verdicts and the watchdog fall in the same clock.

use rand::Rng;

use crate::harness::{Checked, Rig};

const INPUTS: [&str; 11] = [
    "selected",
    "judged",
    "commands_commit_limits",
    "commands_arm",
    "commands_disarm",
    "commands_clear",
    "verdict_harmless",
    "verdict_vswr",
    "verdict_reflected",
    "verdict_clipped",
    "tick",
];
const STATUS: [&str; 6] = [
    "status_permit",
    "status_armed",
    "status_vswr",
    "status_reflected",
    "status_clipped",
    "status_stalled",
];

/// What happens to one channel in one clock.
#[derive(Clone, Copy, Default)]
struct Events {
    /// Commit limits, arm, disarm and clear.
    commands: [bool; 4],
    /// Harmless, VSWR, reflected power and clipped.
    verdict: Option<[bool; 4]>,
    tick: bool,
}

#[derive(Clone, Copy, Default)]
struct Channel {
    limited: bool,
    armed: bool,
    permit: bool,
    seen: bool,
    causes: [bool; 4],
}

impl Channel {
    /// In every tie the safe side wins: a fault over a clear, a disarm over an arm or a good frame.
    fn step(
        &mut self,
        Events {
            commands: [limits, arm, disarm, clear],
            verdict,
            tick,
        }: Events,
    ) {
        let [harmless, vswr, reflected, clipped] = verdict.unwrap_or_default();
        let stalled = tick && self.permit && !self.seen && verdict.is_none();
        let was_tripped = self.is_tripped();
        if clear || !was_tripped {
            self.causes = [vswr, reflected, clipped, stalled].map(|found| found && self.armed);
        }
        self.permit = (self.permit || harmless)
            && self.armed
            && !disarm
            && !was_tripped
            && !self.is_tripped();
        self.seen = verdict.is_some() || self.seen && !tick;
        self.limited |= limits;
        self.armed = (self.armed || arm && self.limited) && !disarm;
    }

    fn is_tripped(&self) -> bool {
        self.causes.contains(&true)
    }
}

pub(super) fn coincidences(rig: &mut Rig) -> Checked {
    let (inputs, status) = (rig.ports(INPUTS)?, rig.ports(STATUS)?);
    let outputs = rig.ports(["permit", "tripped", "watched"])?;
    for _ in 0..rig.cases(20) {
        let mut channels = vec![Channel::default(); rig.channels()];
        let busy = [(); 2].map(|()| rig.rng.random_range(0..channels.len()));
        let mut selected = 0;
        rig.reset();
        for clock in 0..500 {
            let rng = &mut rig.rng;
            let is_selecting = clock == 0 || rng.random_bool(0.05);
            selected = if is_selecting {
                busy[rng.random_range(0..2)]
            } else {
                selected
            };
            let judged = rng.random_bool(0.4).then(|| busy[rng.random_range(0..2)]);
            let commands =
                [0.03, 0.3, 0.03, 0.3].map(|chance| rng.random_bool(chance) && !is_selecting);
            let (verdict, tick) = (
                [0.7, 0.05, 0.05, 0.05].map(|chance| rng.random_bool(chance)),
                rng.random_bool(0.1),
            );
            let flags = commands
                .into_iter()
                .chain(verdict)
                .chain([tick])
                .map(u64::from);
            let values = [selected as u64, judged.map_or(0, |channel| 1 << channel)]
                .into_iter()
                .chain(flags);
            inputs
                .into_iter()
                .zip(values)
                .for_each(|(port, value)| rig.dut.set(port, value));
            rig.dut.tick();

            let Channel {
                permit,
                armed,
                causes: [vswr, reflected, clipped, stalled],
                ..
            } = channels[selected];
            let shown = status.map(|port| rig.dut.get(port) == 1);
            rig.expect(
                "status",
                [permit, armed, vswr, reflected, clipped, stalled],
                shown,
            )?;
            for (n, channel) in channels.iter_mut().enumerate() {
                let commands = commands.map(|given| given && n == selected);
                channel.step(Events {
                    commands,
                    verdict: (judged == Some(n)).then_some(verdict),
                    tick,
                });
            }
            let set = |member: fn(&Channel) -> bool| {
                channels
                    .iter()
                    .rfold(0, |set, channel| set << 1 | u64::from(member(channel)))
            };
            let expected = [
                set(|c| c.permit),
                set(Channel::is_tripped),
                set(|c| c.armed && !c.is_tripped()),
            ];
            let actual = outputs.map(|port| rig.dut.get(port));
            rig.expect("permit, tripped and watched", expected, actual)?;
        }
    }
    Ok(())
}
