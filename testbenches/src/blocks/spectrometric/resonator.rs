//! The resonator against its model, and the model's promises: no saturation at the shifts that the
//! host chooses, and no limit cycle.

use quadprobe_hdl::formats::Power;
use quadprobe_hdl::spectrometric::Filters;
use quadprobe_hdl::spectrometric::formats::{B1, B1_BITS, B2, B2_BITS, SLOTS, State};
use quadprobe_hdl::spectrometric::pulse_train::pulse_train;
use quadprobe_hdl::spectrometric::resonator::{
    Coefficients, LANES, LATENCY, MAX, MIN, ResonatorModel,
};
use rand::Rng;

use super::harness::any_power;
use crate::harness::{Checked, Rig, signed};

/// I and Q both at their most negative.
const FULL_POWER: Power = Power::lit("2");

#[derive(Clone, Copy)]
struct Pulse {
    channel: usize,
    restart: bool,
    power: Power,
}

/// Any coefficients, stable or not, with all channels at every allowed spacing.
pub(super) fn corners(rig: &mut Rig) -> Checked {
    for case in 0..rig.cases(60) {
        let mut tuning = Coefficients {
            b1: B1::from_bits(signed(&mut rig.rng, B1_BITS) as i32),
            b2: B2::from_bits(signed(&mut rig.rng, B2_BITS) as i32),
            shift: rig.rng.random_range(0..8),
        };
        if case % 3 == 0 {
            let quality = rig.rng.random_range(1.0..200.0);
            tuning = Filters::with_quality([quality; 2]).coefficients()[case % 2];
        }
        let pulses = interleaved(rig, 300);
        play(rig, tuning, &pulses)?;
    }
    Ok(())
}

fn interleaved(rig: &mut Rig, clocks: usize) -> Vec<Option<Pulse>> {
    let mut last = vec![None; rig.channels()];
    let rng = &mut rig.rng;
    let weakening = [0, 0, 25][rng.random_range(0..3)];
    let mut pulses: Vec<Option<Pulse>> = Vec::new();
    for clock in 0..clocks {
        let in_lane = clock.checked_sub(LANES).and_then(|before| pulses[before]);
        let channel = match in_lane {
            Some(pulse) if rng.random_bool(0.8) => pulse.channel,
            _ => rng.random_range(0..last.len()),
        };
        let gap = last[channel].map(|before| clock - before);
        let is_allowed = gap.is_none_or(|gap| gap == LANES || gap > LATENCY);
        pulses.push((is_allowed && rng.random_bool(0.9)).then(|| {
            last[channel] = Some(clock);
            let power = any_power(rng) >> weakening;
            Pulse {
                channel,
                restart: gap.is_none() || rng.random_bool(0.03),
                power: power * u32::from(rng.random_bool(0.6)),
            }
        }));
    }
    pulses
}

/// Full power wherever the impulse response is positive, or wherever it is negative.
pub(super) fn worst_case(rig: &mut Rig) -> Checked {
    // The largest Q that needs no shift, and the default.
    for quality in [[50.0, 200.0], [30.0, 120.0]] {
        for tuning in Filters::with_quality(quality).coefficients() {
            let train = [true, false].map(|upward| worst_train(tuning, 40, upward));
            let (outputs, saturated) = play(rig, tuning, &alone(train.concat()))?;
            rig.expect("saturation on the worst input", false, saturated)?;
            let peak = outputs.iter().map(|y| y.abs()).max();
            rig.expect("the worst input is large", true, peak > Some(MAX / 4))?;
        }
    }
    Ok(())
}

/// The train of `frames` that takes the last output furthest up or down.
fn worst_train(tuning: Coefficients, frames: usize, upward: bool) -> Vec<Power> {
    let (b1, b2) = (tuning.b1.to_num::<f64>(), tuning.b2.to_num::<f64>());
    let recursion = |&(newer, older): &(f64, f64)| Some((b1 * newer + b2 * older, newer));
    let response = std::iter::successors(Some((1.0, 0.0)), recursion).map(|(y, _)| y);
    let mut weights: Vec<_> = response.take(SLOTS * frames).collect();
    weights.reverse();
    let frame = |weights: &[f64]| {
        pulse_train(std::array::from_fn(|probe| {
            let weight = weights[4 * probe + 1] + weights[4 * probe + 2];
            FULL_POWER * u32::from((weight > 0.0) == upward)
        }))
    };
    weights.chunks(SLOTS).flat_map(frame).collect()
}

/// Too high a Q for its shift must stop at a limit, and say so. So must an unstable filter.
pub(super) fn limits(rig: &mut Rig) -> Checked {
    let [first, fourth] = Filters::with_quality([2000.0; 2]).coefficients();
    let unstable = Coefficients {
        b1: B1::from_num(-2),
        b2: B2::ZERO,
        shift: 0,
    };
    for (tuning, frames, limit) in [(first, 60, MAX), (fourth, 60, MAX), (unstable, 2, MIN)] {
        let tuning = Coefficients { shift: 0, ..tuning };
        let (outputs, saturated) = play(
            rig,
            tuning,
            &alone(worst_train(tuning, frames, limit == MIN)),
        )?;
        let reached = (outputs.contains(&limit), saturated);
        rig.expect("limit reached, and flagged", (true, true), reached)?;
    }
    Ok(())
}

/// After any pulse, the output falls to zero as fast as the linear filter's would.
pub(super) fn decay(rig: &mut Rig) -> Checked {
    for case in 0..rig.cases(24) {
        let (quality, strongest) = match case % 24 {
            0 | 1 => ([30.0, 120.0], 1 << 20),
            _ => ([rig.rng.random_range(0.6..12.0); 2], 1 << 10),
        };
        let tuning = Filters::with_quality(quality).coefficients()[case % 2];
        // The amplitude falls by √−b2 a slot, and starts below the pulse's bits.
        let slots = 2.0 * f64::from(strongest).ln() / -(-tuning.b2.to_num::<f64>()).ln();
        let mut train = vec![Power::ZERO; slots as usize + SLOTS];
        train[0] = Power::from_bits(rig.rng.random_range(16..strongest));
        let (outputs, _) = play(rig, tuning, &alone(train))?;
        let ends = (outputs[0] > State::ZERO, outputs.last_chunk());
        rig.expect("rise, then rest", (true, Some(&[State::ZERO; 2])), ends)?;
    }
    Ok(())
}

/// `train` on channel 0, from rest and at full rate.
fn alone(train: Vec<Power>) -> Vec<Option<Pulse>> {
    let slot = |(n, power)| {
        let pulse = Pulse {
            channel: 0,
            restart: n == 0,
            power,
        };
        [Some(pulse), None, None, None]
    };
    train.into_iter().enumerate().flat_map(slot).collect()
}

/// Compares every output. Returns them, and whether any saturated.
fn play(
    rig: &mut Rig,
    tuning: Coefficients,
    pulses: &[Option<Pulse>],
) -> Checked<(Vec<State>, bool)> {
    let [b1, b2, shift] = rig.ports(["b1", "b2", "shift"])?;
    rig.dut.set(b1, tuning.b1.to_bits() as u64);
    rig.dut.set(b2, tuning.b2.to_bits() as u64);
    rig.dut.set(shift, tuning.shift.into());
    let mut models = vec![ResonatorModel::default(); rig.channels()];
    let (mut outputs, mut any_saturated, mut steps) = (Vec::new(), false, Vec::new());
    for pulse in pulses {
        let Some(pulse) = pulse else {
            let [channel, restart, power] = rig.rng.random();
            steps.push(([0, channel, restart, power], [None; 2]));
            continue;
        };
        if pulse.restart {
            models[pulse.channel] = ResonatorModel::default();
        }
        let (y, saturated) = models[pulse.channel].step(pulse.power, &tuning);
        outputs.push(y);
        any_saturated |= saturated;
        let power = pulse.power.to_bits().into();
        let inputs = [1, pulse.channel as i64, pulse.restart.into(), power];
        steps.push((inputs, [y.to_bits(), saturated.into()].map(Some)));
    }
    let inputs = [
        "pulse_valid",
        "pulse_channel",
        "pulse_restart",
        "pulse_power",
    ];
    rig.compare(inputs, ["y", "saturated"], LATENCY, steps)?;
    Ok((outputs, any_saturated))
}
