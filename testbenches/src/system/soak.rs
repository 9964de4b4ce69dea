//! Everything at once, in a random order, with resets in the middle of it.

use quadprobe_engines::rtl_core::beats;
use quadprobe_hdl::{Beat, Iq};
use quadprobe_registers::*;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::cores::bench;
use super::lockstep::Lockstep;
use crate::harness::{Bench, Checked, Rig, unsigned};

pub(super) const BENCHES: &[Bench] = &[bench("soak", soak), bench("reset", reset)];

fn soak(rig: &mut Rig) -> Checked {
    for _ in 0..rig.cases(3) {
        let mut session = Session::new(rig)?;
        (0..200).try_for_each(|_| session.step())?;
        session.core.read_all()?;
    }
    Ok(())
}

/// One clock of reset, at each moment of a frame, of a commit and of a result's way out, leaves
/// nothing behind: no result, no count, no permit.
fn reset(rig: &mut Rig) -> Checked {
    for moment in 0..rig.cases(24) {
        let mut session = Session::new(rig)?;
        session.core.read_all()?;
        (0..4).try_for_each(|_| session.step())?;
        let Session { core, channels, .. } = &mut session;
        let mode = core.modes()[moment % core.modes().len()];
        core.write(enable::ADDRESS, mode)?;
        core.write(average::ADDRESS, 1)?;
        for _ in 0..80 {
            let channel = channels[core.rng.random_range(0..channels.len())];
            let frame = core.any_frame();
            core.core
                .samples
                .extend(beats(channel, &frame[core.rng.random_range(0..8) / 7..]).map(Some));
        }
        core.core.readiness.push_back(moment % 3 != 0);
        core.core.run(core.rng.random_range(0..120))?;
        let pins = core.core.pins;
        let word =
            command::COMMIT_WEIGHTS.mask() | command::COMMIT_LIMITS.mask() | command::ARM.mask();
        let access = if moment % 4 == 3 {
            pins.arvalid
        } else {
            pins.awvalid
        };
        for (port, value) in [
            (pins.awaddr, command::ADDRESS),
            (pins.wdata, word),
            (pins.wstrb, 0xf),
            (pins.wvalid, 1),
            (access, 1),
        ] {
            core.core.set(port, value.into());
        }
        core.core.run(if moment % 2 == 0 {
            moment / 2 % 12
        } else {
            core.rng.random_range(0..48)
        })?;
    }
    let mut core = Lockstep::new(rig)?;
    core.idle(core.pacer.drain_clocks())?;
    core.read_all()
}

struct Session<'a> {
    core: Lockstep<'a>,
    channels: Vec<usize>,
    /// The samples of a stored frame that are sure to be its own.
    traced_probes: u32,
}

impl<'a> Session<'a> {
    /// Of several channels, the last starts without weights.
    fn new(rig: &'a mut Rig) -> Checked<Self> {
        let mut core = Lockstep::new(rig)?;
        let channels = core.some_channels(4);
        core.send(&channels, 2)?;
        core.stage_any_weights()?;
        channels[..(channels.len() - 1).max(1)]
            .iter()
            .try_for_each(|&channel| core.commit(channel))?;
        Ok(Self {
            traced_probes: core.pacer.frame_length() as u32,
            core,
            channels,
        })
    }

    fn channel(&mut self) -> usize {
        self.channels
            .choose(&mut self.core.rng)
            .copied()
            .unwrap_or(0)
    }

    fn step(&mut self) -> Checked {
        let channel = self.channel();
        self.core.idleness = [0.0, 0.0, 0.3][self.core.rng.random_range(0..3)];
        match self.core.rng.random_range(0..10) {
            0..3 => {
                let count = self.core.rng.random_range(1..8);
                self.core.send(&self.channels, count)
            }
            3 => self.core.send_bad_frame(channel),
            4 => self.interrupted_frame(channel),
            5 => self.look(channel),
            _ => self.change(channel),
        }
    }

    /// A frame that stalls while registers are written keeps the settings that it began with.
    fn interrupted_frame(&mut self, channel: usize) -> Checked {
        let frame: Vec<Iq> = self.core.any_frame();
        let beats: Vec<Beat> = beats(channel, &frame).collect();
        let (before, after) = beats.split_at(self.core.rng.random_range(1..beats.len()));
        before.iter().try_for_each(|&beat| self.core.beat(beat))?;
        for _ in 0..self.core.rng.random_range(1..4) {
            let other = self.channel();
            match self.core.rng.random_range(0..6) {
                0 | 1 => self.recommit(channel)?,
                2 => self.recommit(other)?,
                3 => self.enable()?,
                4 => self
                    .core
                    .write(trace_command::ADDRESS, trace_command::RESTART.mask())?,
                _ => self
                    .core
                    .command(other, command::CLEAR.mask() | command::ARM.mask())?,
            }
        }
        after.iter().try_for_each(|&beat| self.core.beat(beat))?;
        // The pacer spaces frames for the paths that are enabled now, which this one may not be on.
        self.core.settle()
    }

    fn look(&mut self, channel: usize) -> Checked {
        let path = Path::ALL[self.core.rng.random_range(0..Path::ALL.len())];
        self.core.snapshot((channel, path))?;
        for address in [
            interlock::ADDRESS,
            first_fault::ADDRESS,
            tripped::REGISTER.element(channel / 32),
            irq_status::ADDRESS,
            bad_frames::ADDRESS,
        ] {
            self.core.read(address)?;
        }
        self.core.read_trace(self.traced_probes, 0)
    }

    fn change(&mut self, channel: usize) -> Checked {
        let (word, small) = (
            self.core.rng.random::<u32>(),
            self.core.rng.random_range(0..5),
        );
        let core = &mut self.core;
        match core.rng.random_range(0..14) {
            0 => self.enable(),
            1 => self.recommit(channel),
            2 => core.write(average::ADDRESS, small),
            3 => core.write(irq_enable::ADDRESS, word),
            4 => core.write(irq_status::ADDRESS, word),
            5 => core.write(
                clip_level::ADDRESS,
                if small == 0 { word } else { u32::MAX },
            ),
            6 => core.write(trace_after::ADDRESS, small * small),
            7 => core.write(trace_command::ADDRESS, 1 << (word % 3)),
            8 => {
                let filters = [
                    filter1_b1::ADDRESS,
                    filter1_b2::ADDRESS,
                    filter4_b2::ADDRESS,
                    filter_shift::ADDRESS,
                ];
                core.write(filters[small as usize % 4], word)
            }
            9 | 10 => {
                let [gamma, reflected, gate] =
                    [17, 32, 32].map(|width| unsigned(&mut core.rng, width) as u32);
                core.stage_any_extra_limits()?;
                core.stage_limits([gamma, reflected | word & 1 << 31, gate, small])?;
                core.command(channel, command::COMMIT_LIMITS.mask() | command::ARM.mask())
            }
            11 => core.command(channel, word & !command::COMMIT_WEIGHTS.mask()),
            _ => core.command(channel, command::CLEAR.mask() | command::ARM.mask()),
        }
    }

    fn enable(&mut self) -> Checked {
        let rng = &mut self.core.rng;
        let (address, word) = match rng.random_range(0..5) {
            0 => (frame::ADDRESS, rng.random_range(0..3) / 2),
            _ => (
                enable::ADDRESS,
                rng.random_range(0..11) | rng.random_range(0..4) << 4,
            ),
        };
        self.core.write(address, word)?;
        self.traced_probes = self
            .traced_probes
            .min(self.core.pacer.frame_length() as u32);
        Ok(())
    }

    fn recommit(&mut self, channel: usize) -> Checked {
        for (register, field) in [
            (weight::REGISTER, weight::VALUE),
            (offset::REGISTER, offset::VALUE),
        ] {
            let (element, word) = (
                self.core.rng.random_range(0..register.count),
                self.core.any_word(field),
            );
            self.core.write(register.element(element), word)?;
        }
        self.core.commit(channel)
    }
}
