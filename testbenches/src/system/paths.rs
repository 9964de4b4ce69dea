//! The signal paths, from samples to results.

use quadprobe_hdl::Iq;
use quadprobe_registers::*;
use rand::Rng;

use super::cores::{COHERENT, DUAL, PHASE, POWER, SPECTROMETRIC, bench};
use super::lockstep::Lockstep;
use crate::harness::{Bench, Checked, Rig};

pub(super) const BENCHES: &[Bench] = &[
    bench("coherent", |rig| alone(rig, Path::Coherent)).when(COHERENT),
    bench("spectrometric", |rig| alone(rig, Path::Spectrometric)).when(SPECTROMETRIC),
    bench("phase", |rig| alone(rig, Path::Phase)).when(PHASE),
    bench("dual", |rig| alone(rig, Path::Dual)).when(DUAL),
    bench("power", |rig| alone(rig, Path::Power)).when(POWER),
    bench("peak", |rig| alone(rig, Path::Peak)).when(POWER),
    bench("power-scaled", scaled).when(POWER),
    bench("pairs", pairs),
    bench("full-scale", full_scale),
    bench("full-rate", full_rate),
    bench("bad-frames", bad_frames),
    bench("clip-level", clip_level),
    bench("channels", channels).when(|core| core.channels() > 1),
];

/// One path at every pace, with windows of several lengths. The first run wraps the sequence number.
fn alone(rig: &mut Rig, path: Path) -> Checked {
    let frames = rig.cases(40);
    let mut core = Lockstep::new(rig)?;
    let channels = core.some_channels(5);
    core.start(&channels, path.mask(), 0)?;
    core.send(&channels[..1], 260)?;
    for (idleness, average) in [(0.0, 1), (0.1, 2), (0.5, 7), (0.9, 3)] {
        core.write(average::ADDRESS, average)?;
        core.idleness = idleness;
        core.send(&channels, frames)?;
    }
    channels
        .into_iter()
        .try_for_each(|channel| core.snapshot((channel, path)))
}

/// The largest and the most negative weights, offsets and samples, held so that the sums grow.
fn full_scale(rig: &mut Rig) -> Checked {
    let frames = rig.cases(12);
    let mut core = Lockstep::new(rig)?;
    let channel = core.any_channel();
    let extreme =
        |field: Field, negative: bool| field.mask() >> 1 ^ if negative { field.mask() } else { 0 };
    core.write(average::ADDRESS, frames as u32)?;
    for signs in 0..4 {
        core.fill(weight::REGISTER, |_, _| {
            extreme(weight::VALUE, signs & 1 == 1)
        })?;
        core.fill(offset::REGISTER, |_, _| {
            extreme(offset::VALUE, signs & 2 == 2)
        })?;
        core.commit(channel)?;
        for mode in core.modes() {
            core.write(enable::ADDRESS, mode)?;
            for (i, q) in [
                (i16::MIN, i16::MIN),
                (i16::MAX, i16::MAX),
                (i16::MIN, i16::MAX),
                (0, 0),
            ] {
                let frame = vec![Iq::new(i, q); core.pacer.frame_length()];
                (0..frames).try_for_each(|_| core.frame(channel, &frame))?;
            }
        }
    }
    core.settle()
}

/// The moments are divided only when the sum of a power needs the sign's bit.
fn scaled(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let channel = core.any_channel();
    core.write(enable::ADDRESS, Path::Power.mask())?;
    core.fill(weight::REGISTER, |_, _| 0)?;
    // One part of -2²⁶ has a power of 2⁵², and the others are too small to reach 2⁶³ with it.
    for (row, frames) in [(0, 2047), (1, 2048), (3, 2048), (2, 2047)] {
        let part = |n: usize| {
            if n == row {
                -(1 << 26)
            } else {
                9000 * n as i32 - 13_000
            }
        };
        core.fill(offset::REGISTER, |_, n| part(n) as u32)?;
        core.write(average::ADDRESS, frames)?;
        core.commit(channel)?;
        let frame = vec![Iq::default(); core.pacer.frame_length()];
        (0..frames).try_for_each(|_| core.frame(channel, &frame))?;
        core.snapshot((channel, Path::Power))?;
        let header = core.read(result_header::ADDRESS)?;
        core.expect(
            "SCALED",
            frames == 2048,
            result_header::SCALED.is_set(header),
        )?;
    }
    Ok(())
}

/// Frames of two samples, at the full rate, with every path asked for but the dual one.
fn pairs(rig: &mut Rig) -> Checked {
    let frames = rig.cases(400);
    let mut core = Lockstep::new(rig)?;
    let channels = core.some_channels(3);
    core.start(&channels, !Path::Dual.mask(), 9)?;
    core.send(&channels, 4)?;
    core.write(frame::ADDRESS, frame::PAIR.mask())?;
    core.paced = false;
    core.send(&channels[..1], frames)?;
    core.send(&channels, frames)?;
    core.send_bad_frame(channels[0])?;
    core.expect_register(bad_frames::REGISTER, 1)
}

/// One sample every clock, on one channel and on several, through every path that takes that many.
fn full_rate(rig: &mut Rig) -> Checked {
    let frames = rig.cases(600);
    let mut core = Lockstep::new(rig)?;
    let channels = core.some_channels(3);
    core.start(&channels, 0, 6)?;
    core.paced = false;
    for mode in core.modes() {
        core.write(enable::ADDRESS, mode & !Path::Spectrometric.mask())?;
        core.send(&channels[..1], frames)?;
        core.send(&channels, frames)?;
    }
    core.read_all()
}

/// A bad frame is counted, flagged in its channel's next result, and costs no good frame.
fn bad_frames(rig: &mut Rig) -> Checked {
    let frames = rig.cases(150);
    let mut core = Lockstep::new(rig)?;
    let channels = core.some_channels(4);
    core.start(&channels, 0, 1)?;
    let mut discarded = 0;
    for mode in core.modes() {
        // Without the spectrometric path, good frames can follow bad ones with no gap.
        for (enable, average) in [(mode, 2), (mode & !Path::Spectrometric.mask(), 1)] {
            core.write(enable::ADDRESS, enable)?;
            core.write(average::ADDRESS, average)?;
            for _ in 0..frames / 2 {
                while core.rng.random_bool(0.4) {
                    let channel = channels[core.rng.random_range(0..channels.len())];
                    core.send_bad_frame(channel)?;
                    discarded += 1;
                }
                core.send(&channels, 1)?;
            }
        }
    }
    core.expect_register(bad_frames::REGISTER, discarded)
}

/// Each part of each sample, just under the level and on it, of either sign.
fn clip_level(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let path = core.parameters.paths().next().unwrap_or(Path::Coherent);
    core.start(&[0], path.mask(), 1)?;
    let length = core.pacer.frame_length();
    for level in [i16::MAX, core.rng.random_range(2..i16::MAX)] {
        core.write(clip_level::ADDRESS, level as u32)?;
        for (part, value) in (0..2 * length)
            .flat_map(|part| [level, level - 1, -level, 1 - level].map(|value| (part, value)))
        {
            let mut frame = vec![Iq::default(); length];
            frame[part / 2] = if part % 2 == 0 {
                Iq::new(value, 0)
            } else {
                Iq::new(0, value)
            };
            core.frame(0, &frame)?;
            core.write(snapshot::ADDRESS, path as u32)?;
            let header = core.read(result_header::ADDRESS)?;
            core.expect(
                format_args!("CLIPPED for {value} at level {level}"),
                value.abs() == level,
                result_header::CLIPPED.is_set(header),
            )?;
        }
    }
    Ok(())
}

/// Channels do not leak. The model keeps each one's state apart, so the core matches it only if no
/// channel's weights, samples, flags or commits touch another's results.
fn channels(rig: &mut Rig) -> Checked {
    let rounds = rig.cases(6);
    let mut core = Lockstep::new(rig)?;
    let all: Vec<_> = core.channels().collect();
    core.start(&all, 0, 3)?;
    for mode in core.modes() {
        core.write(enable::ADDRESS, mode)?;
        for _ in 0..rounds {
            all.iter()
                .try_for_each(|&channel| core.send(&[channel], 1))?;
            let (restarted, damaged) = (core.any_channel(), core.any_channel());
            core.commit(restarted)?;
            core.send_bad_frame(damaged)?;
            core.send(&all, all.len())?;
        }
    }
    let mut sources = all
        .iter()
        .flat_map(|&channel| Path::ALL.iter().map(move |&path| (channel, path)));
    sources.try_for_each(|source| core.snapshot(source))
}
