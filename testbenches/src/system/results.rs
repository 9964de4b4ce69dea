//! The result stream when it cannot keep up, which the model has no clock to predict. What arrives
//! must be among the model's results, and what does not must be counted.

use std::collections::BTreeMap;

use quadprobe_engines::rtl_core::{RESULT_CLOCKS, Waits, beats};
use quadprobe_hdl::formats::PATHS;
use quadprobe_hdl::spectrometric::{CHANNEL_CLOCKS, queue};
use quadprobe_registers::*;
use rand::Rng;

use super::cores::{SPECTROMETRIC, bench};
use super::lockstep::{Lockstep, elements};
use crate::harness::{Bench, Checked, Rig};

pub(super) const BENCHES: &[Bench] = &[
    bench("back-pressure", back_pressure),
    bench("stalled-stream", stalled_stream),
    bench("overrun", overrun).when(SPECTROMETRIC),
];

impl Lockstep<'_> {
    /// Queues a frame for `channel` without running a clock.
    pub fn enqueue_frame(&mut self, channel: usize) {
        for beat in beats(channel, &self.any_frame()) {
            let cycle = self.core.cycle() + self.core.samples.len() as u64;
            let wait = if self.paced {
                self.pacer.wait(cycle, beat)
            } else {
                0
            };
            self.core.samples.extend(std::iter::repeat_n(None, wait));
            self.enqueue(beat);
        }
    }

    /// Runs until the queued samples and the results have gone, comparing nothing.
    pub fn run_out(&mut self) -> Checked {
        self.core
            .run(self.core.samples.len() + self.pacer.drain_clocks())?;
        self.core.readiness = [true].into();
        self.core.run(RESULT_CLOCKS as usize * (self.due.len() + 2))
    }

    /// Matches the results that came with the model's, and counts for each path those passed over.
    /// The last of each source is never dropped.
    fn reconcile(&mut self, dropped: &mut [u32; PATHS]) -> Checked {
        while let Some(record) = self.core.results.pop_front() {
            let source = (record.channel(), record.path());
            let due = self.due.entry(source).or_default();
            let passed_over = due
                .iter()
                .position(|known| sequence(known) == sequence(&record))
                .unwrap_or(0);
            dropped[record.path() as usize] += due.drain(..passed_over).count() as u32;
            let expected = due.pop_front();
            self.expect_record(source, expected, Some(record))?;
        }
        self.due.iter().try_for_each(|(&source, records)| {
            self.expect_record(source, records.front().copied(), None)
        })
    }

    /// Checks the counts and the event, and clears the event, which the model never raises.
    fn expect_dropped(&mut self, counts: [u32; PATHS], is_new: bool) -> Checked {
        let addresses = elements(&dropped::REGISTER).chain(elements(&dropped_high::REGISTER));
        for ((path, expected), address) in Path::ALL.iter().zip(counts).zip(addresses) {
            let (count, _) = self.core.read(address, Waits::default())?;
            self.expect(
                format_args!("DROPPED of the {} path", path.name()),
                expected,
                count,
            )?;
        }
        let (status, _) = self.core.read(irq_status::ADDRESS, Waits::default())?;
        self.expect(
            "IRQ_STATUS, DROPPED",
            is_new,
            irq_status::DROPPED.is_set(status),
        )?;
        self.core.expect("irq", self.core.pins.irq, is_new.into())?;
        self.core
            .write(
                irq_status::ADDRESS,
                irq_status::DROPPED.mask(),
                0xf,
                Waits::default(),
            )
            .map(drop)
    }
}

fn sequence(record: &Record) -> u32 {
    result_header::SEQUENCE.get(record.header)
}

/// From a sink that is always ready to one that never is, with frames at every pace.
fn back_pressure(rig: &mut Rig) -> Checked {
    let rounds = rig.cases(1);
    let mut core = Lockstep::new(rig)?;
    let channels = core.some_channels(6);
    core.start(&channels, 0, 1)?;
    core.write(irq_enable::ADDRESS, irq_status::DROPPED.mask())?;
    let mut dropped = [0; PATHS];
    let modes = core
        .modes()
        .into_iter()
        .flat_map(|mode| [(mode, true), (mode & !Path::Spectrometric.mask(), false)]);
    // Alone, a path must raise the event by itself.
    let alone = core.parameters.paths().map(|path| (path.mask(), true));
    for (mode, paced) in modes.chain(alone).collect::<Vec<_>>().repeat(rounds) {
        core.write(enable::ADDRESS, mode)?;
        core.paced = paced;
        for readiness in [1.0, 0.7, 0.3, 0.03, 0.0] {
            for _ in 0..50 {
                let channel = channels[core.rng.random_range(0..channels.len())];
                core.enqueue_frame(channel);
                core.core
                    .samples
                    .extend(std::iter::repeat_n(None, core.rng.random_range(0..4) / 3));
            }
            core.core.readiness = (0..core.core.samples.len())
                .map(|_| core.rng.random_bool(readiness))
                .collect();
            core.run_out()?;
            let before = dropped;
            core.reconcile(&mut dropped)?;
            core.expect_dropped(dropped, dropped != before)?;
        }
    }
    Ok(())
}

/// A stalled stream loses nothing while each channel has one result a path. It then sends them at
/// its full rate, the paths in turn.
fn stalled_stream(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    core.stage_any_weights()?;
    core.channels()
        .try_for_each(|channel| core.commit(channel))?;
    for _ in 0..3 {
        core.core.readiness.push_back(false);
        for mode in core.modes() {
            core.core
                .write(enable::ADDRESS, mode, 0xf, Waits::default())?;
            core.model.write(enable::ADDRESS, mode);
            core.pacer.follow(enable::ADDRESS, mode);
            core.some_channels(MAX_CHANNELS)
                .into_iter()
                .for_each(|channel| core.enqueue_frame(channel));
            core.core
                .run(core.core.samples.len() + core.pacer.drain_clocks())?;
        }
        let (waiting, paths) = (core.due.len(), core.parameters.paths().count());
        core.core.readiness.push_back(true);
        core.core.run(RESULT_CLOCKS as usize * (waiting - 1) + 1)?;
        core.expect(
            "results sent at full rate",
            waiting,
            core.core.results.len(),
        )?;
        let order: Vec<_> = core.core.results.iter().map(Record::path).collect();
        let is_fair = order
            .windows(paths)
            .all(|turn| core.parameters.paths().all(|path| turn.contains(&path)));
        core.expect(
            format_args!("whether paths take turns in {order:?}"),
            true,
            is_fair,
        )?;
        let mut dropped = [0; PATHS];
        core.reconcile(&mut dropped)?;
        core.expect_dropped(dropped, false)?;
    }
    Ok(())
}

/// A burst that fits the spectrometric queue is exact. In a longer one each window either gives its
/// result or is counted, and a result that follows a skipped frame is flagged.
fn overrun(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let (channel, capacity) = (
        core.any_channel(),
        queue::capacity(core.parameters.channels()),
    );
    core.start(&[channel], Path::Spectrometric.mask(), 1)?;
    core.write(irq_enable::ADDRESS, irq_status::DROPPED.mask())?;
    core.paced = false;
    (0..capacity).for_each(|_| core.enqueue_frame(channel));
    core.idle((capacity + 1) * CHANNEL_CLOCKS)?;
    core.settle()?;

    let frames = capacity + 100;
    (0..frames).for_each(|_| core.enqueue_frame(channel));
    core.core
        .run((capacity + 1) * CHANNEL_CLOCKS + 4 * frames)?;
    core.run_out()?;
    let results: BTreeMap<_, _> = core
        .core
        .results
        .drain(..)
        .map(|record| (sequence(&record), record))
        .collect();
    for (&number, record) in results.iter().skip(1) {
        let follows_a_gap = !results.contains_key(&(number - 1));
        core.expect(
            format_args!("OVERRUN of result {number}"),
            follows_a_gap,
            result_header::OVERRUN.is_set(record.header),
        )?;
    }
    core.expect(
        "whether the queue was used up",
        true,
        (capacity..frames).contains(&results.len()),
    )?;
    core.expect_dropped([0, (frames - results.len()) as u32, 0, 0, 0, 0], true)
}
