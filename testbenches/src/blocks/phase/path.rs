//! The phase path against its model: every channel, idle clocks, bad frames and resets.

use std::collections::VecDeque;

use quadprobe_hdl::accumulator::Sums;
use quadprobe_hdl::signals::Window;
use quadprobe_hdl::{Iq, phase, power};
use rand::Rng;

use crate::blocks::spectrometric::harness::{Harness, any_window};
use crate::harness::{Checked, Rig, signed};

/// The inputs of one clock.
#[derive(Clone, Copy, Default)]
struct Clock {
    sample: Option<Iq>,
    frame: Option<([Iq; 4], Window)>,
}

pub(super) fn windows(rig: &mut Rig) -> Checked {
    let mut harness = Harness::new(rig, "valid_record")?;
    for _ in 0..rig.cases(12) {
        harness.reset(rig);
        let mut clocks = traffic(rig, 100);
        // The next reset comes in mid-frame, with results under way.
        clocks.truncate(clocks.len() - rig.rng.random_range(0..8));
        play(rig, &mut harness, &clocks)?;
    }
    Ok(())
}

fn traffic(rig: &mut Rig, frames: usize) -> Vec<Clock> {
    let mut first = vec![true; rig.channels()];
    let rng = &mut rig.rng;
    let idle_chance = [0.0, 0.2, 0.7][rng.random_range(0..3)];
    let mut clocks = Vec::new();
    for _ in 0..frames {
        let frame = [(); 4].map(|()| Iq::new(signed(rng, 16) as i16, signed(rng, 16) as i16));
        let is_good = rng.random_bool(0.9);
        let length = if is_good { 4 } else { rng.random_range(1..4) };
        for &sample in &frame[..length] {
            while rng.random_bool(idle_chance) {
                clocks.push(Clock::default());
            }
            clocks.push(Clock {
                sample: Some(sample),
                frame: None,
            });
        }
        if let (true, Some(last)) = (is_good, clocks.last_mut()) {
            let channel = rng.random_range(0..first.len());
            let mut window = any_window(rng, channel);
            window.first = std::mem::replace(&mut first[channel], window.close);
            last.frame = Some((frame, window));
        }
    }
    clocks
}

fn play(rig: &mut Rig, harness: &mut Harness, clocks: &[Clock]) -> Checked {
    let [valid, i, q] = rig.ports(["valid", "slot_i", "slot_q"])?;
    let mut sums = vec![Sums::default(); rig.channels()];
    let mut frames = VecDeque::from([None; power::LATENCY]);
    for clock in clocks {
        let sample = clock.sample.unwrap_or(Iq::from_word(rig.rng.random()));
        rig.dut.set(valid, clock.sample.is_some().into());
        rig.dut.set(i, sample.i.to_bits() as u64);
        rig.dut.set(q, sample.q.to_bits() as u64);
        harness.set_window(rig, clock.frame.map(|(_, window)| window));
        frames.push_back(clock.frame.map(|(frame, _)| frame.map(power::power)));
        harness.set_powers(rig, frames.pop_front().flatten());
        if let Some((frame, window)) = clock.frame {
            let sums = &mut sums[window.channel.index()];
            sums.add(window.first, phase::values(&frame));
            if window.close {
                harness.await_result(rig, phase::LATENCY, &window, sums.0);
            }
        }
        harness.tick(rig)?;
    }
    Ok(())
}
