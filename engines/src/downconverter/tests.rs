//! The stage against the golden down-converter.

use std::f64::consts::TAU;

use quadprobe_golden::{Complex64, Downconverter, IfFramer};
use quadprobe_hdl::Iq;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Stage, taps};
use crate::meter::Engine;

const RATE_HZ: f64 = 50e6;

/// Whole counts of a carrier, and of a reflection a third as large, on a DC offset.
fn rows(if_hz: f64, amplitude: f64, count: usize) -> Vec<[f64; 2]> {
    let row = |k: usize| {
        let angle = TAU * if_hz / RATE_HZ * k as f64;
        [angle.cos(), (angle + 1.0).cos() / 3.0].map(|x| (amplitude * (x + 0.1)).round())
    };
    (0..count).map(row).collect()
}

fn complex(sample: Iq) -> Complex64 {
    Complex64::new(sample.i.to_bits().into(), sample.q.to_bits().into())
}

/// For each sample of each frame, the `fixed` stage's value over `gain`, less the golden one.
fn errors(converter: &Downconverter, rows: &[[f64; 2]], clip: u16, gain: f64) -> Vec<Complex64> {
    let mut stage = Stage::new(Engine::Fixed, converter, clip, false).unwrap();
    let mut framer = IfFramer::new(converter, clip.into(), false);
    let golden = rows.iter().filter_map(|&row| framer.push(row));
    let frames = stage.push(rows).unwrap().into_iter().flatten();
    let pairs = frames.zip(golden.flat_map(|frame| frame.samples));
    pairs.map(|(got, z)| complex(got) / gain - z).collect()
}

fn worst(errors: &[Complex64]) -> f64 {
    let parts = errors.iter().flat_map(|error| [error.re, error.im]);
    parts.map(f64::abs).fold(0.0, f64::max)
}

#[test]
fn every_output_is_within_the_error_bound() {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    for samples in (7..=256).step_by(3) {
        let if_hz = random.random_range(0.1..0.4) * RATE_HZ;
        let converter = Downconverter::new(if_hz, RATE_HZ, samples).unwrap();
        let errors = errors(&converter, &rows(if_hz, 25e3, 20 * samples), 32767, 1.0);
        let bound = taps(&converter, 32767).unwrap().error_bound(27.5e3);
        assert_eq!(errors.len(), 40);
        assert!(worst(&errors) < bound && bound < 8.0, "{samples}: {bound}");
    }
}

#[test]
fn rounding_leaves_no_bias_in_a_weak_steady_carrier() {
    let converter = Downconverter::new(RATE_HZ / 6.0, RATE_HZ, 6).unwrap();
    let errors = errors(&converter, &rows(RATE_HZ / 6.0, 100.0, 6000), 32767, 1.0);
    let mean = errors.iter().sum::<Complex64>() / errors.len() as f64;
    assert!(worst(&errors) > 0.3 && mean.norm() < 3e-3, "{mean}");
}

#[test]
fn twelve_bit_samples_keep_their_precision() {
    let converter = Downconverter::new(13.56e6, RATE_HZ, 16).unwrap();
    let errors = errors(&converter, &rows(13.56e6, 1800.0, 1600), 2047, 16.0);
    assert!(worst(&errors) < 0.1);
}

#[test]
fn a_stuck_input_gives_exactly_zero() {
    let converter = Downconverter::new(13.56e6, RATE_HZ, 16).unwrap();
    let mut stage = Stage::new(Engine::Fixed, &converter, 32767, false).unwrap();
    let frames = stage.push(&[[32766.0, -31000.0]; 1600]).unwrap();
    assert_eq!(frames, [[Iq::default(); 2]; 100]);
}

#[test]
fn the_verilog_gives_the_model_s_frames_however_the_rows_are_cut() {
    let converter = Downconverter::new(13.56e6, RATE_HZ, 16).unwrap();
    let mut rows = rows(13.56e6, 1500.0, 805);
    rows[100][1] = -2047.0;
    let [model, verilog] = [(Engine::Fixed, 805), (Engine::Rtl, 37)].map(|(engine, cut)| {
        let mut stage = Stage::new(engine, &converter, 2047, true).unwrap();
        let frames = rows.chunks(cut).flat_map(|part| stage.push(part).unwrap());
        (frames.collect::<Vec<_>>(), stage.pending())
    });
    assert_eq!(model, verilog);
    let (frames, pending) = model;
    assert_eq!((frames.len(), pending), (50, 5));
    for (number, [forward, reflected]) in frames.into_iter().enumerate() {
        assert!((complex(forward) - 16.0 * 1500.0).norm() < 16.0);
        let Complex64 { re, im } = complex(reflected);
        assert_eq!(re.abs().max(im.abs()) >= 32767.0, number == 6);
    }
}

#[test]
fn a_frame_longer_than_the_tap_memory_is_refused() {
    let converter = Downconverter::new(13.56e6, RATE_HZ, 257).unwrap();
    let refusal = taps(&converter, 32767).unwrap_err().to_string();
    assert!(refusal.contains("frame_samples of 2 to 256, not 257"));
}
