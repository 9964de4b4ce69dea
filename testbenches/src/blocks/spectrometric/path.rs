//! The whole path against one model for each channel, so that a leak between channels shows.

use std::collections::VecDeque;

use quadprobe_hdl::formats::Power;
use quadprobe_hdl::signals::Window;
use quadprobe_hdl::spectrometric::formats::{B1, B2, BIN_BITS};
use quadprobe_hdl::spectrometric::queue::capacity;
use quadprobe_hdl::spectrometric::{
    CHANNEL_CLOCKS, FRAME_CLOCKS, Filters, LATENCY, SpectrometricModel,
};
use quadprobe_registers::{filter1_b1, filter1_b2, filter4_b2};
use quadprobe_tools::verilator::Port;
use rand::Rng;
use rand::seq::SliceRandom;

use super::harness::{Harness, any_power, any_window};
use super::schedule::Schedule;
use crate::harness::{Checked, Rig};

/// Clocks between frames that come back to back.
const BACK_TO_BACK: usize = 4;
/// The longest latency includes a whole interval's wait, and the clock that enters the queue.
const CLOCKS_FROM_TAKING: usize = LATENCY - FRAME_CLOCKS - 1;

/// Any order of channels at the promised rates loses nothing, and never waits.
pub(super) fn full_rate(rig: &mut Rig) -> Checked {
    for _ in 0..rig.cases(3) {
        let mut path = Scoreboard::new(rig, None)?;
        let mut recent = VecDeque::from([None; CHANNEL_CLOCKS / FRAME_CLOCKS - 1]);
        let phase = path.rig.rng.random_range(0..FRAME_CLOCKS);
        path.idle(phase)?;
        for _ in 0..100 {
            let mut channels = path.shuffled_channels().into_iter();
            let channel = channels.find(|&channel| !recent.contains(&Some(channel)));
            recent.pop_front();
            recent.push_back(channel);
            path.offer(channel, FRAME_CLOCKS)?;
            let waiting = path.queue.len();
            path.rig.expect("at most one waits", true, waiting <= 1)?;
        }
        path.finish(Seen::default())?;
    }
    Ok(())
}

/// The queue takes one frame of every channel back to back, as often as the rates allow.
pub(super) fn bursts(rig: &mut Rig) -> Checked {
    let mut path = Scoreboard::new(rig, None)?;
    let channels = path.shuffled_channels();
    let period = CHANNEL_CLOCKS.max(FRAME_CLOCKS * channels.len());
    for _ in 0..path.rig.cases(4000 / period) {
        for &channel in &channels {
            path.offer(Some(channel), BACK_TO_BACK)?;
        }
        path.idle(period - BACK_TO_BACK * channels.len())?;
    }
    path.finish(Seen::default())
}

/// Floods and lulls, with resets while frames are under way.
pub(super) fn overrun(rig: &mut Rig) -> Checked {
    for _ in 0..rig.cases(8) {
        let mut path = Scoreboard::new(rig, None)?;
        let frames = path.rig.rng.random_range(20..60);
        path.offer_any(frames, BACK_TO_BACK + 1)?;
    }
    let mut path = Scoreboard::new(rig, None)?;
    for _ in 0..path.rig.cases(2) {
        path.offer_any(250, BACK_TO_BACK)?;
        path.offer_any(40, 2 * CHANNEL_CLOCKS)?;
    }
    path.finish(Seen {
        overrun: true,
        saturated: false,
    })
}

/// Each resonator saturates now and then, and only that channel's next result says so.
pub(super) fn saturation(rig: &mut Rig) -> Checked {
    let stable = Filters::with_quality([30.0, 120.0]);
    // The largest b1 or b2 makes its resonator integrate the train.
    let first = Filters {
        b1: filter1_b1::VALUE.mask() >> 1,
        ..stable
    };
    let fourth = Filters {
        b2_4: filter4_b2::VALUE.mask() >> 1,
        ..stable
    };
    for filters in [first, fourth] {
        let mut path = Scoreboard::new(rig, Some(filters))?;
        let channels = path.shuffled_channels();
        path.restart_chance = if filters == first { 0.3 } else { 0.02 };
        for frame in 0..path.rig.cases(120) {
            path.offer(
                Some(channels[frame % channels.len().min(2)]),
                CHANNEL_CLOCKS,
            )?;
        }
        path.finish(Seen {
            overrun: false,
            saturated: true,
        })?;
    }
    Ok(())
}

/// An undamped, slightly detuned resonator that the greatest powers hold in saturation. Only so does a bin pass half
/// of its range, which tells its sign from the bit below.
pub(super) fn largest_bins(rig: &mut Rig) -> Checked {
    large_part(rig, 0, B1::lit("1.845"))?;
    large_part(rig, 1, B1::lit("1.858"))
}

/// `part` is 0 for Re C1 and 1 for Im C1.
fn large_part(rig: &mut Rig, part: usize, b1: B1) -> Checked {
    let filters = Filters {
        b1: filter1_b1::VALUE.put(b1.to_bits() as u32),
        b2_1: filter1_b2::VALUE.put(B2::NEG_ONE.to_bits() as u32),
        shift: 0,
        ..Filters::with_quality([30.0, 120.0])
    };
    let mut path = Scoreboard::new(rig, Some(filters))?;
    (path.restart_chance, path.is_every_frame_read) = (0.0, true);
    for probes in [0b0011, 0b0110, 0b1100, 0b1001] {
        let power = |probe: usize| Power::from_bits(u32::MAX * (probes >> probe & 1));
        path.steady_powers = Some(std::array::from_fn(power));
        (0..40).try_for_each(|_| path.offer(Some(0), CHANNEL_CLOCKS))?;
    }
    path.idle(LATENCY)?;
    let is_large = path.largest_parts[part] > 1 << (BIN_BITS - 2);
    rig.expect("a part of C1 past half of its range", true, is_large)
}

/// The flags that any result has had.
#[derive(Debug, Default, PartialEq)]
struct Seen {
    overrun: bool,
    saturated: bool,
}

#[derive(Clone, Default)]
struct Channel {
    model: SpectrometricModel,
    started: bool,
    owes_restart: bool,
    overrun: bool,
}

/// The path since a reset, and what it must do.
struct Scoreboard<'a> {
    rig: &'a mut Rig,
    harness: Harness,
    lost: Port,
    filters: Filters,
    restart_chance: f64,
    is_every_frame_read: bool,
    /// The powers of every frame; otherwise they are random.
    steady_powers: Option<[Power; 4]>,
    /// The greatest sizes of Re and Im C1 in any result.
    largest_parts: [i64; 2],
    channels: Vec<Channel>,
    queue: VecDeque<([Power; 4], Window)>,
    schedule: Schedule,
    losing: bool,
    seen: Seen,
}

impl<'a> Scoreboard<'a> {
    /// Without `filters`, it takes any that do not saturate.
    fn new(rig: &'a mut Rig, filters: Option<Filters>) -> Checked<Self> {
        let quality = [(); 2].map(|()| rig.rng.random_range(1.0_f64..8.0).exp());
        let filters = filters.unwrap_or(Filters::with_quality(quality));
        let [first, fourth] = filters.coefficients();
        let ports = rig.ports(["b1", "b2_1", "b2_4", "shift1", "shift4"])?;
        let words = [
            filters.b1,
            filters.b2_1,
            filters.b2_4,
            first.shift,
            fourth.shift,
        ];
        for (port, word) in ports.into_iter().zip(words) {
            rig.dut.set(port, word.into());
        }
        let mut harness = Harness::new(rig, "valid")?;
        harness.reset(rig);
        Ok(Self {
            harness,
            lost: rig.ports(["lost"])?[0],
            filters,
            restart_chance: 0.1,
            is_every_frame_read: false,
            steady_powers: None,
            largest_parts: [0; 2],
            channels: vec![Channel::default(); rig.channels()],
            queue: VecDeque::new(),
            schedule: Schedule::default(),
            losing: false,
            seen: Seen::default(),
            rig,
        })
    }

    fn shuffled_channels(&mut self) -> Vec<usize> {
        let mut channels: Vec<_> = (0..self.channels.len()).collect();
        channels.shuffle(&mut self.rig.rng);
        channels
    }

    fn offer_any(&mut self, frames: usize, clocks: usize) -> Checked {
        (0..frames).try_for_each(|_| {
            let channel = self.rig.rng.random_range(0..self.channels.len());
            self.offer(Some(channel), clocks)
        })
    }

    /// Runs `clocks` clocks, the first with a frame of `channel`.
    fn offer(&mut self, channel: Option<usize>, clocks: usize) -> Checked {
        let rng = &mut self.rig.rng;
        let frame = channel.map(|channel| {
            let started = std::mem::replace(&mut self.channels[channel].started, true);
            let mut window = Window {
                restart: !started || rng.random_bool(self.restart_chance),
                ..any_window(rng, channel)
            };
            window.close |= self.is_every_frame_read;
            (
                self.steady_powers
                    .unwrap_or_else(|| [(); 4].map(|()| any_power(rng))),
                window,
            )
        });
        self.tick(frame)?;
        self.idle(clocks - 1)
    }

    fn idle(&mut self, clocks: usize) -> Checked {
        (0..clocks).try_for_each(|_| self.tick(None))
    }

    fn finish(mut self, expected: Seen) -> Checked {
        self.idle(CHANNEL_CLOCKS * self.queue.len() + LATENCY)?;
        self.rig.expect("flags seen", expected, self.seen)
    }

    fn tick(&mut self, frame: Option<([Power; 4], Window)>) -> Checked {
        self.harness.set_powers(self.rig, frame.map(|(u, _)| u));
        self.harness.set_window(self.rig, frame.map(|(_, w)| w));
        let lost = self.rig.dut.get(self.lost) == 1;
        let losing = std::mem::take(&mut self.losing);
        self.rig.expect("lost", losing, lost)?;
        let offered = self.queue.front().map(|(_, w)| w.channel.index());
        if let Some((powers, window)) = frame {
            self.admit(powers, window);
        }
        let is_taken = self.schedule.step(offered);
        if let Some((powers, window)) = is_taken.then(|| self.queue.pop_front()).flatten() {
            self.filter(powers, window);
        }
        self.harness.tick(self.rig)
    }

    fn admit(&mut self, powers: [Power; 4], mut window: Window) {
        let is_full = self.queue.len() == capacity(self.channels.len());
        let channel = &mut self.channels[window.channel.index()];
        channel.overrun &= !window.restart;
        channel.owes_restart |= window.restart;
        if is_full {
            (channel.overrun, self.losing) = (true, window.close);
        } else {
            window.restart = std::mem::take(&mut channel.owes_restart);
            window.overrun = channel.overrun;
            channel.overrun &= !window.close;
            self.queue.push_back((powers, window));
        }
    }

    fn filter(&mut self, powers: [Power; 4], mut window: Window) {
        let model = &mut self.channels[window.channel.index()].model;
        model.push(powers, window.restart, &self.filters);
        if window.close {
            let values;
            (values, window.saturated) = model.close();
            self.largest_parts = [0, 1].map(|n| self.largest_parts[n].max(values[n].abs()));
            self.seen.overrun |= window.overrun;
            self.seen.saturated |= window.saturated;
            self.harness
                .await_result(self.rig, CLOCKS_FROM_TAKING, &window, values);
        }
    }
}
