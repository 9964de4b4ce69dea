//! The DFT against its model, and the model against a floating-point DFT.

use std::f64::consts::TAU;

use num_complex::Complex64;
use quadprobe_hdl::spectrometric::bin4;
use quadprobe_hdl::spectrometric::dft16::{BINS, bin, latency};
use quadprobe_hdl::spectrometric::formats::{FILTERED_BITS, Filtered, SLOTS};
use rand::Rng;

use crate::budget::dft_error;
use crate::harness::{Checked, Rig, signed};

type Frame = [Filtered; SLOTS];
/// `rst`, `valid` and `sample`.
type Inputs = [i64; 3];
const INPUTS: [&str; 3] = ["rst", "valid", "sample"];

/// The clocks of a run, and the clock of each whole frame's last sample.
struct Run {
    clocks: Vec<Inputs>,
    frames: Vec<(usize, Frame)>,
}

pub(super) fn all_bins(rig: &mut Rig) -> Checked {
    let Run { clocks, frames } = run(rig);
    let mut outputs = vec![[Some(0), None, None, None]; clocks.len()];
    for (end, frame) in &frames {
        let reset = (*end..clocks.len()).find(|&clock| clocks[clock][0] == 1);
        for n in (0..BINS).filter(|&n| reset.is_none_or(|reset| end + latency(n) <= reset)) {
            let [re, im] = checked_bin(rig, frame, n)?;
            outputs[end + latency(n)] = [1, n as i64, re, im].map(Some);
        }
    }
    // A bin stays until the next.
    for clock in 1..clocks.len() {
        if outputs[clock][0] == Some(0) && clocks[clock - 1][0] == 0 {
            outputs[clock] = outputs[clock - 1];
            outputs[clock][0] = Some(0);
        }
    }
    let steps = clocks.into_iter().zip(outputs);
    rig.compare(INPUTS, ["bin_valid", "bin", "re", "im"], 0, steps)
}

pub(super) fn bin4(rig: &mut Rig) -> Checked {
    let Run { clocks, frames } = run(rig);
    let mut outputs = vec![[None; 2]; clocks.len()];
    for (end, frame) in &frames {
        let expected = checked_bin(rig, frame, 4)?.map(Some);
        outputs[end + bin4::LATENCY..][..SLOTS].fill(expected);
    }
    rig.compare(INPUTS, ["re", "im"], 0, clocks.into_iter().zip(outputs))
}

/// The model's bin `n`, once it is known to be within the budget.
fn checked_bin(rig: &Rig, frame: &Frame, n: usize) -> Checked<[i64; 2]> {
    let [re, im] = bin(frame, n).map(|part| part.to_bits());
    let samples = frame.map(|sample| f64::from(sample.to_bits()));
    let term = |k: usize| samples[k] * Complex64::cis(-TAU * (n * k) as f64 / SLOTS as f64);
    let error = Complex64::new(re.into(), im.into()) - (0..SLOTS).map(term).sum::<Complex64>();
    let allowed = dft_error(samples.iter().map(|sample| sample.abs()).sum());
    rig.expect(
        format_args!("the model's error of {error} in bin {n} is within the budget"),
        true,
        error.re.abs().max(error.im.abs()) <= allowed,
    )?;
    Ok([re.into(), im.into()])
}

/// Frames back to back or with idle clocks, now and then cut short by a reset.
fn run(rig: &mut Rig) -> Run {
    let mut stimuli: Vec<_> = extremes().chain(impulses()).collect();
    for _ in 0..rig.cases(200) {
        stimuli.push([(); SLOTS].map(|()| signed(&mut rig.rng, FILTERED_BITS)));
    }
    let rng = &mut rig.rng;
    let (mut clocks, mut frames) = (Vec::new(), Vec::new());
    for samples in stimuli {
        if rng.random_bool(0.15) {
            let cut = &samples[..rng.random_range(0..SLOTS)];
            clocks.extend(cut.iter().map(|&sample| [0, 1, sample]));
            clocks.push([1, 0, 0]);
        }
        let idle_chance = [0.0, 0.0, 0.3][rng.random_range(0..3)];
        for sample in samples {
            while rng.random_bool(idle_chance) {
                clocks.push([0, 0, signed(rng, FILTERED_BITS)]);
            }
            clocks.push([0, 1, sample]);
        }
        let frame = samples.map(|bits| Filtered::from_bits(bits as i32));
        frames.push((clocks.len() - 1, frame));
    }
    clocks.extend([[0; 3]; 2 * SLOTS]);
    Run { clocks, frames }
}

/// The inputs that take each part of each bin to each of its limits.
fn extremes() -> impl Iterator<Item = [i64; SLOTS]> {
    const LEAST: i64 = -1 << (FILTERED_BITS - 1);
    (0..4 * BINS).map(|case| {
        std::array::from_fn(|k| {
            let turns = (case / 4 * k) as f64 / SLOTS as f64 + (case % 4) as f64 / 4.0;
            if (TAU * turns).cos() > 0.0 {
                !LEAST
            } else {
                LEAST
            }
        })
    })
}

/// Each gives one column of the twiddles.
fn impulses() -> impl Iterator<Item = [i64; SLOTS]> {
    (0..SLOTS).map(|slot| std::array::from_fn(|k| i64::from(k == slot) << (FILTERED_BITS - 2)))
}
