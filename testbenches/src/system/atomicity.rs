//! Register accesses while samples stream: each takes effect whole, between two frames.

use quadprobe_engines::rtl_core::{Waits, beats};
use quadprobe_hdl::{CoreModel, Iq};
use quadprobe_registers::*;
use rand::Rng;

use super::cores::bench;
use super::lockstep::{Lockstep, record_addresses};
use crate::harness::{Bench, Checked, Failure, Rig};

pub(super) const BENCHES: &[Bench] = &[
    bench("atomic-weights", |rig| race(rig, Change::Commit)),
    bench("atomic-restart", |rig| race(rig, Change::Enable)),
    bench("atomic-snapshot", snapshots),
];

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Commit,
    Enable,
}

/// A path that takes a frame in every few clocks, if the core has one.
fn quick_path(core: &mut Lockstep, round: usize) -> Path {
    let paths: Vec<_> = core
        .parameters
        .paths()
        .filter(|&path| path != Path::Spectrometric)
        .collect();
    paths
        .get(round % paths.len().max(1))
        .copied()
        .unwrap_or(Path::Spectrometric)
}

/// Writes at every moment of a frame. The results must be the model's with the write between two
/// frames, no earlier than it was made and no later than it was answered.
fn race(rig: &mut Rig, change: Change) -> Checked {
    let rounds = rig.cases(60);
    let mut core = Lockstep::new(rig)?;
    let channels = core.some_channels(2);
    core.start(&channels, 0, 1)?;
    for round in 0..rounds {
        let path = quick_path(&mut core, round);
        core.write(enable::ADDRESS, path.mask())?;
        core.write(
            average::ADDRESS,
            1 + u32::from(core.pacer.frame_length() == 2),
        )?;
        core.write(channel::ADDRESS, channels[0] as u32)?;
        let write = match change {
            Change::Commit => {
                core.stage_any_weights()?;
                (
                    command::ADDRESS,
                    command::COMMIT_WEIGHTS.mask() | command::TAG.put(round as u32),
                )
            }
            Change::Enable => (enable::ADDRESS, path.mask()),
        };
        let frames = queue_frames(
            &mut core,
            &channels[..if round % 4 < 2 { 1 } else { channels.len() }],
            path,
        );
        core.core.run(core.rng.random_range(8..16))?;
        let made = core.core.cycle();
        core.core.write(write.0, write.1, 0xf, Waits::default())?;
        let answered = core.core.cycle();
        core.run_out()?;

        let begun_by = |cycle| frames.iter().filter(|frame| frame.cycle < cycle).count();
        let mut outcomes = (begun_by(made)..=begun_by(answered))
            .map(|before| replay(&core.model, &frames, before, write));
        let actual: Vec<_> = core.core.results.drain(..).collect();
        let Some((model, _)) = outcomes.find(|(_, results)| *results == actual) else {
            let expected = format_args!(
                "those of a write between two frames, within cycles {made} to {answered}"
            );
            let headers: Vec<_> = actual.iter().map(|record| record.header).collect();
            return Err(Failure::new(
                answered,
                "the results",
                expected,
                format_args!("headers {headers:08x?}"),
            ));
        };
        core.model = model;
    }
    Ok(())
}

struct QueuedFrame {
    /// When the first sample goes in.
    cycle: u64,
    channel: usize,
    samples: Vec<Iq>,
}

/// Frames for the core alone, one after another on `channels` in turn.
fn queue_frames(core: &mut Lockstep, channels: &[usize], path: Path) -> Vec<QueuedFrame> {
    let spacing = if path == Path::Spectrometric {
        quadprobe_hdl::spectrometric::CHANNEL_CLOCKS
    } else {
        0
    };
    let mut frames = Vec::new();
    for &channel in channels.iter().cycle().take(40) {
        let (cycle, samples) = (
            core.core.cycle() + core.core.samples.len() as u64,
            core.any_frame(),
        );
        core.core.samples.extend(beats(channel, &samples).map(Some));
        core.core.samples.extend(std::iter::repeat_n(None, spacing));
        frames.push(QueuedFrame {
            cycle,
            channel,
            samples,
        });
    }
    frames
}

/// The model and its results, had the write come after `before` of the frames.
fn replay(
    model: &CoreModel,
    frames: &[QueuedFrame],
    before: usize,
    (address, value): (u32, u32),
) -> (CoreModel, Vec<Record>) {
    let mut model = model.clone();
    let push = |model: &mut CoreModel, frame: &QueuedFrame| {
        model.push_frame(frame.channel, &frame.samples)
    };
    frames[..before]
        .iter()
        .for_each(|frame| push(&mut model, frame));
    model.write(address, value);
    frames[before..]
        .iter()
        .for_each(|frame| push(&mut model, frame));
    let results = std::iter::from_fn(|| model.take_result()).collect();
    (model, results)
}

/// While results replace one another, a snapshot is one whole result, no older than the last that
/// the stream had sent, and it takes nothing from the stream.
fn snapshots(rig: &mut Rig) -> Checked {
    let rounds = rig.cases(12);
    let mut core = Lockstep::new(rig)?;
    let channels = core.some_channels(3);
    core.start(&channels, 0, 1)?;
    for round in 0..rounds {
        let modes = core.modes();
        let mode = [
            modes[round / 2 % modes.len()],
            modes[0] & !Path::Spectrometric.mask(),
        ][round % 2];
        core.write(enable::ADDRESS, mode)?;
        core.write(channel::ADDRESS, channels[0] as u32)?;
        while core.core.samples.len() < 1200 {
            channels
                .iter()
                .for_each(|&channel| core.enqueue_frame(channel));
        }
        core.core.run(core.pacer.drain_clocks() + 64)?;
        let paths: Vec<_> = core
            .parameters
            .paths()
            .filter(|&path| core.pacer.is_active(path))
            .collect();
        for &path in paths.iter().cycle().take(8) {
            core.core.run(core.rng.random_range(0..4))?;
            snapshot(&mut core, (channels[0], path))?;
        }
        core.settle()?;
    }
    Ok(())
}

fn snapshot(core: &mut Lockstep, source: (usize, Path)) -> Checked {
    let sent = core
        .core
        .results
        .iter()
        .filter(|record| (record.channel(), record.path()) == source)
        .count();
    core.core
        .write(snapshot::ADDRESS, source.1 as u32, 0xf, Waits::default())?;
    let mut words = [0; 10];
    for (word, address) in words.iter_mut().zip(record_addresses()) {
        *word = core.core.read(address, Waits::default())?.0;
    }
    let actual = Record::from_words(words);
    let mut fresh = core
        .due
        .get(&source)
        .into_iter()
        .flatten()
        .skip(sent.saturating_sub(1))
        .copied();
    let oldest = fresh.clone().next();
    core.expect_record(
        source,
        fresh
            .find(|record| record.header == actual.header)
            .or(oldest),
        Some(actual),
    )
}
