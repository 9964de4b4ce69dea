//! The interlock's latch, when commands, verdicts and the watchdog fall in the same clock.

use quadprobe_registers::{first_fault, interlock};
use rand::Rng;

use crate::harness::{Checked, Rig};

const COMMANDS: [&str; 4] = [
    "commands_commit_limits",
    "commands_arm",
    "commands_disarm",
    "commands_clear",
];
/// The input behind each cause, in the order of `INTERLOCK`, and whether it comes with a frame.
const CAUSES: [(&str, bool); 9] = [
    ("verdict_vswr", true),
    ("verdict_reflected", true),
    ("verdict_clipped", true),
    ("tick", false),
    ("verdict_stuck", true),
    ("verdict_self_check", true),
    ("verdict_no_weights", true),
    ("alarms_external", false),
    ("alarms_host", false),
];
const STALLED: u32 = first_fault::CAUSES.get(interlock::STALLED.mask());

#[derive(Clone, Copy, Default)]
struct Channel {
    limited: bool,
    armed: bool,
    permit: bool,
    /// Watched, and without a frame, since the last tick.
    silent: bool,
    causes: u32,
}

impl Channel {
    /// Takes the commands, whether a frame comes and is harmless, and the causes whose inputs are
    /// high. In every tie the safe side wins: a fault over a clear, a disarm over an arm or a frame.
    fn step(&mut self, [limits, arm, disarm, clear]: [bool; 4], frame: Option<bool>, high: u32) {
        let tick = high & STALLED != 0;
        let applies = |n: &usize| match CAUSES[*n] {
            ("tick", _) => self.silent && frame.is_none(),
            (_, with_frame) => frame.is_some() || !with_frame,
        };
        let found = high
            & (0..CAUSES.len())
                .filter(applies)
                .map(|n| 1 << n)
                .sum::<u32>();
        let was_watched = self.is_watched();
        if clear || self.causes == 0 {
            self.causes = if self.armed { found } else { 0 };
        }
        self.permit =
            (self.permit || frame == Some(true)) && was_watched && !disarm && self.causes == 0;
        self.silent = (self.silent || tick) && was_watched && frame.is_none();
        self.limited |= limits;
        self.armed = (self.armed || arm && self.limited) && !disarm;
    }

    fn is_watched(&self) -> bool {
        self.armed && self.causes == 0
    }
}

pub(super) fn coincidences(rig: &mut Rig) -> Checked {
    let (command_ports, cause_ports) = (
        rig.ports(COMMANDS)?,
        rig.ports(CAUSES.map(|(port, _)| port))?,
    );
    let inputs = rig.ports(["selected", "judged", "verdict_harmless"])?;
    let status = rig.ports([
        "status_permit",
        "status_armed",
        "status_limited",
        "status_causes",
    ])?;
    let outputs = rig.ports(["permit", "tripped", "watched"])?;
    let possible = first_fault::CAUSES.get(rig.parameters.causes());
    for _ in 0..rig.cases(20) {
        let mut channels = vec![Channel::default(); rig.channels()];
        let busy = [(); 2].map(|()| rig.rng.random_range(0..channels.len()));
        let mut selected = 0;
        rig.reset();
        for clock in 0..500 {
            let rng = &mut rig.rng;
            let is_selecting = clock == 0 || rng.random_bool(0.05);
            if is_selecting {
                selected = busy[rng.random_range(0..2)];
            }
            let judged = rng.random_bool(0.4).then(|| busy[rng.random_range(0..2)]);
            let commands =
                [0.03, 0.3, 0.03, 0.3].map(|chance| rng.random_bool(chance) && !is_selecting);
            let harmless = rng.random_bool(0.7);
            let rare = (0..5).fold(possible, |bits, _| bits & rng.random::<u32>());
            let high = rare | (STALLED * u32::from(rng.random_bool(0.1)));
            let values = [
                selected as u64,
                judged.map_or(0, |n| 1 << n),
                harmless.into(),
            ];
            let ports = (inputs.into_iter().zip(values))
                .chain(command_ports.into_iter().zip(commands.map(u64::from)))
                .chain(
                    cause_ports
                        .into_iter()
                        .zip((0..).map(|n| u64::from(high >> n))),
                );
            ports.for_each(|(port, value)| rig.dut.set(port, value));
            rig.dut.tick();

            let shown = channels[selected];
            let expected = [
                shown.permit.into(),
                shown.armed.into(),
                shown.limited.into(),
                shown.causes.into(),
            ];
            let actual = status.map(|port| rig.dut.get(port));
            rig.expect("status", expected, actual)?;
            for (n, channel) in channels.iter_mut().enumerate() {
                let commands = commands.map(|given| given && n == selected);
                channel.step(commands, (judged == Some(n)).then_some(harmless), high);
            }
            let set = |member: fn(&Channel) -> bool| {
                (channels.iter()).rfold(0, |set, channel| set << 1 | u64::from(member(channel)))
            };
            let expected = [
                set(|c| c.permit),
                set(|c| c.causes != 0),
                set(Channel::is_watched),
            ];
            let actual = outputs.map(|port| rig.dut.get(port));
            rig.expect("permit, tripped and watched", expected, actual)?;
        }
    }
    Ok(())
}
