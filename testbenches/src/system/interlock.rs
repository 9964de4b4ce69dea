//! The interlock, against its specification. The lockstep also checks the permit in every clock.

use quadprobe_engines::rtl_core::beats;
use quadprobe_hdl::Iq;
use quadprobe_registers::command::{ARM, CLEAR, COMMIT_LIMITS, COMMIT_WEIGHTS, DISARM};
use quadprobe_registers::interlock::{ARMED, CLIPPED, NO_WEIGHTS, PERMIT, REFLECTED, VSWR};
use quadprobe_registers::*;

use super::cores::{FULL, INTERLOCKED, bench};
use super::lockstep::Lockstep;
use crate::harness::{Bench, Checked, Rig};

pub(super) const BENCHES: &[Bench] = &[
    bench("interlock-limits", limits).when(INTERLOCKED),
    bench("interlock-count", count).when(INTERLOCKED),
    bench("interlock-latch", latch).when(INTERLOCKED),
    bench("interlock-fail-safe", fail_safe).when(INTERLOCKED),
    bench("interlock-long-count", long_count).when(INTERLOCKED),
    bench("interlock-no-weights", no_weights).when(INTERLOCKED),
    bench("interlock-latency", latency).when(INTERLOCKED),
];

/// 100 ns at 125 MHz for the basic interlock; and 3 clocks more than that one takes, for the full.
const LATENCY_TARGET_CLOCKS: [usize; 2] = [12, 14];
/// Counts of a sample for one unit of a wave as the interlock sees it, with the weights of `guard`.
const COUNTS_A_UNIT: i16 = 8;
pub(super) const WEIGHT_OF_A_UNIT: u32 =
    (1 << (WAVE_SHIFT + INTERLOCK_SHIFT)) / COUNTS_A_UNIT as u32;

/// Re a, Im a, Re b and Im b, in the interlock's units.
pub(super) type Waves = [i16; 4];
/// `LIMIT_GAMMA`, `LIMIT_REFLECTED`, `LIMIT_GATE` and `LIMIT_FRAMES`.
pub(super) type Limits = [u32; 4];

/// |Γ| up to a half, |b| up to 3000, and a gate at |a| or |b| = 500.
pub(super) const USUAL: Limits = [1 << 15, 3000 * 3000, 500 * 500, 1];
pub(super) const MATCHED: Waves = [2000, 0, 0, 0];
pub(super) const MISMATCHED: Waves = [2000, 0, 0, 1500];
pub(super) const OVERDRIVEN: Waves = [4000, 4000, 3001, 0];
const CLIPPING: Waves = [-4096, 0, 0, 0];
pub(super) const RUNNING: u32 = PERMIT.mask() | ARMED.mask();

impl Lockstep<'_> {
    /// Makes probe 0 the incident wave and probe 1 the reflected one on `channels`, and arms them.
    pub fn guard(&mut self, channels: &[usize], limits: Limits) -> Checked {
        self.fill(weight::REGISTER, |_, element| {
            if element % 9 == 0 {
                WEIGHT_OF_A_UNIT
            } else {
                0
            }
        })?;
        self.stage_limits(limits)?;
        let word = COMMIT_WEIGHTS.mask() | COMMIT_LIMITS.mask() | ARM.mask();
        channels
            .iter()
            .try_for_each(|&channel| self.command(channel, word))
    }

    pub fn stage_limits(&mut self, limits: Limits) -> Checked {
        let addresses = [
            limit_gamma::ADDRESS,
            limit_reflected::ADDRESS,
            limit_gate::ADDRESS,
            limit_frames::ADDRESS,
        ];
        addresses
            .into_iter()
            .zip(limits)
            .try_for_each(|(address, word)| self.write(address, word))
    }

    /// Sends `count` frames with these waves.
    pub fn waves(&mut self, channel: usize, waves: Waves, count: usize) -> Checked {
        let length = self.pacer.frame_length();
        (0..count).try_for_each(|_| self.frame(channel, &frame(waves)[..length]))
    }

    pub fn expect_state(&mut self, channel: usize, state: u32) -> Checked {
        self.write(channel::ADDRESS, channel as u32)?;
        self.expect_register(interlock::REGISTER, state)?;
        self.read(tripped::REGISTER.element(channel / 32)).map(drop)
    }

    /// Clears the fault, and shows that the permit waits for a good frame.
    pub fn recover(&mut self, channel: usize) -> Checked {
        self.command(channel, DISARM.mask())?;
        self.command(channel, CLEAR.mask() | ARM.mask())?;
        self.expect_state(channel, ARMED.mask())?;
        self.waves(channel, MATCHED, 1)?;
        self.expect_state(channel, RUNNING)
    }
}

pub(super) fn frame(waves: Waves) -> [Iq; 4] {
    let [a_re, a_im, b_re, b_im] = waves.map(|part| part * COUNTS_A_UNIT);
    [
        Iq::new(a_re, a_im),
        Iq::new(b_re, b_im),
        Iq::default(),
        Iq::default(),
    ]
}

pub(super) fn tripped_on(causes: u32) -> u32 {
    ARMED.mask() | causes
}

/// Each limit holds at its boundary and trips one unit past it, with four probes and with two,
/// whatever is enabled: even a path that the core lacks.
fn limits(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let (vswr, reflected) = (tripped_on(VSWR.mask()), tripped_on(REFLECTED.mask()));
    let cases = [
        ([1200, -1600, -1000, 0], RUNNING),
        ([1200, -1600, -1000, 1], vswr),
        ([4095, 4095, 0, 2895], RUNNING),
        ([4095, 4095, 0, 3000], vswr),
        ([4095, 4095, 1, 3000], vswr | reflected),
        ([-300, 399, 499, 0], RUNNING),
        ([-300, 400, 499, 0], vswr),
        ([0, 0, -400, 299], RUNNING),
        ([0, 0, -400, 300], vswr),
        (CLIPPING, tripped_on(CLIPPED.mask())),
    ];
    let open = [limit_gamma::SQUARED.mask(), 2500 * 2500, 0, 0];
    let open_cases = [
        ([4000, 0, 1500, 2000], RUNNING),
        ([4000, 0, 1500, -2001], reflected),
        ([9, 0, 0, 9], vswr),
    ];
    for enable in [0, Path::Coherent.mask(), Path::Dual.mask()] {
        core.write(enable::ADDRESS, enable)?;
        for (limits, cases) in [(USUAL, &cases[..]), (open, &open_cases)] {
            let channel = core.any_channel();
            core.guard(&[channel], limits)?;
            for &(waves, state) in cases {
                core.recover(channel)?;
                core.waves(channel, waves, 1)?;
                core.expect_state(channel, state)?;
            }
        }
    }
    Ok(())
}

/// One frame fewer than the count never trips, and another channel's frames neither add to a run
/// nor end it. A clipped frame does not wait.
fn count(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let channels = core.some_channels(2);
    core.write(frame::ADDRESS, frame::PAIR.mask())?;
    core.write(average::ADDRESS, 1000)?;
    core.paced = false;
    for frames in [2, 3, 16, 300] {
        core.guard(&channels, [USUAL[0], USUAL[1], USUAL[2], frames as u32])?;
        channels
            .iter()
            .try_for_each(|&channel| core.recover(channel))?;
        let (channel, others) = (channels[0], &channels[1..]);
        core.waves(channel, MISMATCHED, frames - 1)?;
        core.waves(channel, MATCHED, 1)?;
        core.waves(channel, OVERDRIVEN, frames - 1)?;
        for &other in others {
            core.waves(other, MISMATCHED, 1)?;
            core.waves(other, MATCHED, 1)?;
        }
        core.expect_state(channel, RUNNING)?;
        core.waves(channel, MISMATCHED, 1)?;
        core.expect_state(channel, tripped_on(VSWR.mask()))?;

        core.command(channel, CLEAR.mask())?;
        core.waves(channel, MISMATCHED, frames - 1)?;
        core.expect_state(channel, ARMED.mask())?;
        core.recover(channel)?;
        core.waves(channel, CLIPPING, 1)?;
        core.expect_state(channel, tripped_on(CLIPPED.mask()))?;
    }
    Ok(())
}

/// Each channel keeps its first fault through later ones, good frames and disarming, until it is
/// cleared; the others run on.
fn latch(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let all: Vec<_> = core.channels().collect();
    core.guard(&all, USUAL)?;
    core.write(enable::ADDRESS, Path::Coherent.mask() | Path::Power.mask())?;
    core.write(irq_enable::ADDRESS, irq_status::TRIP.mask())?;
    all.iter()
        .try_for_each(|&channel| core.waves(channel, MATCHED, 1))?;
    for channel in all {
        core.waves(channel, MISMATCHED, 1)?;
        core.expect_register(
            irq_status::REGISTER,
            irq_status::TRIP.mask() | irq_status::RESULT.mask(),
        )?;
        core.write(irq_status::ADDRESS, u32::MAX)?;
        [OVERDRIVEN, CLIPPING, MATCHED]
            .into_iter()
            .try_for_each(|waves| core.waves(channel, waves, 1))?;
        core.expect_register(irq_status::REGISTER, irq_status::RESULT.mask())?;
        core.command(channel, DISARM.mask())?;
        core.expect_state(channel, VSWR.mask())?;
        core.command(channel, ARM.mask())?;
        core.waves(channel, MATCHED, 1)?;
        core.expect_state(channel, tripped_on(VSWR.mask()))?;
        core.recover(channel)?;
    }
    Ok(())
}

/// The permit needs weights, limits, arming and a good frame, and a reset takes them all away.
fn fail_safe(rig: &mut Rig) -> Checked {
    for _ in 0..2 {
        let mut core = Lockstep::new(rig)?;
        let channel = core.any_channel();
        core.command(channel, ARM.mask())?;
        core.expect_state(channel, 0)?;
        core.stage_limits(USUAL)?;
        core.command(channel, COMMIT_LIMITS.mask() | ARM.mask())?;
        core.waves(channel, MATCHED, 2)?;
        core.expect_state(channel, ARMED.mask())?;
        core.guard(&[channel], USUAL)?;
        core.command(channel, ARM.mask() | DISARM.mask())?;
        core.waves(channel, MISMATCHED, 1)?;
        core.waves(channel, MATCHED, 1)?;
        core.expect_state(channel, 0)?;
        core.command(channel, ARM.mask())?;
        core.frame(channel, &frame(MATCHED)[..3])?;
        core.expect_state(channel, ARMED.mask())?;
        core.waves(channel, MATCHED, 1)?;
        core.expect_state(channel, RUNNING)?;
    }
    Lockstep::new(rig).map(drop)
}

/// The largest count trips on its last frame, and a write of a larger one does not wrap.
fn long_count(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let channel = core.any_channel();
    core.write(enable::ADDRESS, 0)?;
    core.write(frame::ADDRESS, frame::PAIR.mask())?;
    let most = limit_frames::FRAMES.mask();
    core.guard(&[channel], [USUAL[0], USUAL[1], USUAL[2], most + 2])?;
    core.recover(channel)?;
    core.flood(channel, &frame(MISMATCHED)[..2], most as usize - 1)?;
    core.expect_state(channel, RUNNING)?;
    core.waves(channel, MISMATCHED, 1)?;
    core.expect_state(channel, tripped_on(VSWR.mask()))
}

/// A core that cannot see the reflected wave trips. Any one weight of that wave lets it see, if the
/// frame has that weight's sample.
fn no_weights(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let channel = core.any_channel();
    core.guard(&[channel], USUAL)?;
    core.fill(weight::REGISTER, |_, _| 0)?;
    for (element, pair) in (0..32).flat_map(|element| [(element, 0), (element, 1)]) {
        let address = weight::REGISTER.element(element);
        core.write(frame::ADDRESS, pair)?;
        core.write(
            address,
            1 << ((element + 9 * pair as usize) % weight::VALUE.width),
        )?;
        core.write(command::ADDRESS, COMMIT_WEIGHTS.mask() | CLEAR.mask())?;
        core.write(address, 0)?;
        core.waves(channel, [0; 4], 1)?;
        let sees = element >= 16 && element % 8 < 2 * core.pacer.frame_length();
        core.expect_state(
            channel,
            if sees {
                RUNNING
            } else {
                tripped_on(NO_WEIGHTS.mask())
            },
        )?;
    }
    Ok(())
}

/// The cycle at which the permit is first seen low.
pub(super) fn wait_for_trip(core: &mut Lockstep, limit: u64) -> Checked<u64> {
    let permit = core.core.pins.permit;
    for _ in 0..limit {
        if core.core.get(permit) == 0 {
            break;
        }
        core.core.tick()?;
    }
    core.core
        .expect("permit", permit, 0)
        .map(|()| core.core.cycle())
}

/// Counts the clocks from the edge that takes a frame's last sample to the edge that lowers the pin.
fn latency(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let channel = core.any_channel();
    core.guard(&[channel], USUAL)?;
    for waves in [MISMATCHED, OVERDRIVEN, CLIPPING] {
        core.recover(channel)?;
        let length = core.pacer.frame_length();
        beats(channel, &frame(waves)[..length]).for_each(|beat| core.enqueue(beat));
        core.core.run(length)?;
        let taken = core.core.cycle();
        let clocks = (wait_for_trip(&mut core, 100)? - taken) as usize;
        core.expect("clocks to a trip", core.parameters.trip_latency(), clocks)?;
        core.expect(
            "clocks to a trip, over the target",
            0,
            clocks.saturating_sub(LATENCY_TARGET_CLOCKS[usize::from(FULL(core.parameters))]),
        )?;
    }
    Ok(())
}
