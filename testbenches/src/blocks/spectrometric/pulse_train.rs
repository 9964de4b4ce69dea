//! The pulse train against its model and its schedule.

use std::collections::HashMap;

use quadprobe_hdl::formats::Power;
use quadprobe_hdl::spectrometric::pulse_train::pulse_train;
use quadprobe_hdl::spectrometric::resonator::LANES;
use rand::Rng;

use super::harness::any_power;
use super::schedule::Schedule;
use crate::harness::{Checked, Rig};

pub(super) fn lanes(rig: &mut Rig) -> Checked {
    for _ in 0..rig.cases(10) {
        rig.reset();
        let clocks = rig.rng.random_range(500..700);
        offer_frames(rig, clocks)?;
    }
    Ok(())
}

fn offer_frames(rig: &mut Rig, clocks: usize) -> Checked {
    let [offered, channel, restart, powers, taken, valid] = rig.ports([
        "offered",
        "channel",
        "restart",
        "powers",
        "taken",
        "pulse_valid",
    ])?;
    let outputs = rig.ports(["pulse_channel", "pulse_restart", "pulse_power"])?;
    let channels = [(); 6].map(|()| rig.rng.random_range(0..64));
    let mut schedule = Schedule::default();
    let mut frame: Option<(usize, bool, [Power; 4])> = None;
    let mut due = HashMap::new();
    for clock in 0..clocks {
        if frame.is_none() && rig.rng.random_bool(0.1) {
            let rng = &mut rig.rng;
            let powers = [(); 4].map(|()| any_power(rng));
            frame = Some((channels[rng.random_range(0..6)], rng.random(), powers));
        }
        rig.dut.set(offered, frame.is_some().into());
        if let Some((index, is_restart, values)) = frame {
            rig.dut.set(channel, index as u64);
            rig.dut.set(restart, is_restart.into());
            rig.dut.set_words(powers, &values.map(Power::to_bits));
        }
        let is_taken = schedule.step(frame.map(|(index, ..)| index));
        if let Some((index, is_restart, values)) = frame.take_if(|_| is_taken) {
            for (slot, power) in pulse_train(values).into_iter().enumerate() {
                let first = is_restart && slot == 0;
                let pulse = [index as u64, first.into(), power.to_bits().into()];
                due.insert(clock + 2 + schedule.lane() + LANES * slot, pulse);
            }
        }
        let pulse = (rig.dut.get(valid) == 1).then(|| outputs.map(|port| rig.dut.get(port)));
        let actual = (rig.dut.get(taken) == 1, pulse);
        rig.expect("taken, and pulse", (is_taken, due.remove(&clock)), actual)?;
        rig.dut.tick();
    }
    Ok(())
}
