//! The resonators as the core runs them, with quantised coefficients.

use std::f64::consts::TAU;

use num_complex::Complex64;
use quadprobe_golden::{Flaws, Geometry, Head, Meter, Method, Resonator, Simulator, Topology};
use quadprobe_hdl::spectrometric::Filters;

use super::table::aligned;
use crate::error::{Error, Result};
use crate::plot::Chart;

/// The load on which a change of power is tried: a VSWR of 2.
const STEP_RHO: f64 = 1.0 / 3.0;
const STEP_ANGLES: u32 = 24;

/// One resonator. Everything after the registers is computed from their quantised values.
#[derive(serde::Serialize)]
pub(crate) struct Design {
    harmonic: usize,
    q: f64,
    frame_rate_hz: f64,
    a1: f64,
    b1: f64,
    b2: f64,
    b1_quantised: f64,
    b2_quantised: f64,
    b1_register: Option<i32>,
    b2_register: i32,
    input_shift: u32,
    centre_hz: f64,
    gain: f64,
    gain_deg: f64,
    bandwidth_hz: f64,
    settling_ms: f64,
    noise_reduction: f64,
    /// Of the pair, and so the same for both.
    power_step_error: f64,
    #[serde(skip)]
    quantised: Resonator,
}

/// The two resonators, and how they take a change of power together.
pub(crate) struct Pair {
    pub(crate) designs: [Design; 2],
    step_errors: Vec<f64>,
}

impl Pair {
    pub(crate) fn design(frame_rate_hz: f64, quality: [f64; 2]) -> Result<Self> {
        let head = Geometry::eighth_wave(0.0, 8.0)
            .and_then(|geometry| Head::new(Topology::Switched, geometry)?.with_quality(quality))
            .map_err(Error::input)?;
        let step_errors = power_step(&head).map_err(Error::input)?;
        let worst = step_errors.iter().copied().fold(0.0, f64::max);
        Ok(Self {
            designs: designs(&head, frame_rate_hz, worst)?,
            step_errors,
        })
    }
}

fn designs(head: &Head, frame_rate_hz: f64, power_step_error: f64) -> Result<[Design; 2]> {
    let filters = Filters::with_quality(head.quality()).coefficients();
    let ideal = Resonator::pair(head.quality()).map_err(Error::input)?;
    Ok(std::array::from_fn(|n| {
        let (words, mut quantised) = (filters[n], ideal[n]);
        (quantised.b1, quantised.b2) = (words.b1.to_num(), words.b2.to_num());
        Design {
            harmonic: quantised.harmonic,
            q: head.quality()[n],
            frame_rate_hz,
            a1: ideal[n].a1,
            b1: ideal[n].b1,
            b2: ideal[n].b2,
            b1_quantised: quantised.b1,
            b2_quantised: quantised.b2,
            // At harmonic 4, b1 is 0 for every Q, and the core has no register for it.
            b1_register: (quantised.harmonic == 1).then_some(words.b1.to_bits()),
            b2_register: words.b2.to_bits(),
            input_shift: words.shift,
            centre_hz: quantised.centre() * frame_rate_hz,
            gain: quantised.gain().norm(),
            gain_deg: quantised.gain().arg().to_degrees(),
            bandwidth_hz: quantised.bandwidth() * frame_rate_hz,
            settling_ms: 1000.0 * quantised.rise_frames() / frame_rate_hz,
            noise_reduction: quantised.equivalent_frames().sqrt(),
            power_step_error,
            quantised,
        }
    }))
}

/// The error in Γ at each frame after the power falls by 6 dB, at the worst angle of the load.
fn power_step(head: &Head) -> quadprobe_golden::Result<Vec<f64>> {
    let mut line = Simulator::new(Flaws::default(), 0);
    let mut errors = vec![0.0_f64; head.settling_frames() as usize];
    for n in 0..STEP_ANGLES {
        let load = Complex64::from_polar(STEP_RHO, TAU * f64::from(n) / f64::from(STEP_ANGLES));
        let mut meter = Meter::new(head, Method::Spectrometric)?;
        meter.push(&line.frames(head, 10_000.0.into(), load, 2 * errors.len()));
        let weaker = line.frames(head, 5000.0.into(), load, 1);
        for worst in &mut errors {
            meter.push(&weaker);
            let error = meter.read().map(|estimate| (estimate.gamma - load).norm());
            *worst = error.into_iter().fold(*worst, f64::max);
        }
    }
    Ok(errors)
}

pub(crate) fn table(Pair { designs, .. }: &Pair) -> String {
    let row = |name: &str, cell: fn(&Design) -> String| {
        vec![name.to_owned(), cell(&designs[0]), cell(&designs[1])]
    };
    let rows = [
        row("", |d| format!("harmonic {}", d.harmonic)),
        row("Q", |d| d.q.to_string()),
        row("a1", |d| format!("{:.6}", d.a1)),
        row("b1", |d| format!("{:.6}", d.b1)),
        row("b2", |d| format!("{:.6}", d.b2)),
        row("b1 quantised", |d| format!("{:.6}", d.b1_quantised)),
        row("b2 quantised", |d| format!("{:.6}", d.b2_quantised)),
        row("b1 register", |d| {
            d.b1_register.map_or("none".into(), |word| word.to_string())
        }),
        row("b2 register", |d| d.b2_register.to_string()),
        row("input shift", |d| d.input_shift.to_string()),
        row("centre, Hz", |d| significant(d.centre_hz, 6)),
        row("gain", |d| format!("{:.2} at {:.2}°", d.gain, d.gain_deg)),
        row("bandwidth, Hz", |d| significant(d.bandwidth_hz, 3)),
        row("90 % settling, ms", |d| significant(d.settling_ms, 3)),
        row("noise reduction", |d| format!("{:.2}", d.noise_reduction)),
    ];
    let [first, fourth] = designs;
    let advice = if (fourth.q / first.q - 4.0).abs() > 0.04 {
        format!(
            " The two settle at different speeds; --q4 {} matches them.",
            4.0 * first.q
        )
    } else {
        String::new()
    };
    let step = first.power_step_error;
    format!(
        "{}\nA 6 dB fall of power moves a Γ of {STEP_RHO:.3} by up to {step:.4}.{advice}\n",
        aligned(&rows, 1)
    )
}

fn significant(value: f64, digits: i32) -> String {
    let decimals = (digits - 1 - value.log10().floor() as i32).max(0) as usize;
    format!("{value:.decimals$}")
}

pub(crate) fn charts(
    Pair {
        designs,
        step_errors,
    }: &Pair,
) -> Vec<Chart> {
    let rate_hz = designs[0].frame_rate_hz;
    let widest = designs
        .iter()
        .map(|d| d.quantised.bandwidth())
        .fold(0.0, f64::max);
    let times_ms = || (0..=step_errors.len()).map(|frame| 1000.0 * frame as f64 / rate_hz);
    let mut whole = Chart::new("Response", "frequency, Hz", "dB from the peak");
    let mut near = Chart::new("Pass band", "Hz from the harmonic", "dB from the peak");
    let mut rise = Chart::new("Settling", "ms from the start", "share of the final output");
    for design in designs {
        let (filter, name) = (
            design.quantised,
            format!("harmonic {}, Q = {}", design.harmonic, design.q),
        );
        let db = |harmonic: f64| 20.0 * (filter.response(harmonic).norm() / design.gain).log10();
        let harmonics = (0..=3200).map(|n| f64::from(n) / 400.0);
        let offsets = (-200..=200).map(|n| (2.0 * widest).min(0.9) * f64::from(n) / 200.0);
        let shares =
            (0..).map(|frame| 1.0 - (-f64::from(frame) / filter.time_constant_frames()).exp());
        whole = whole.line(&name, harmonics.map(|h| (h * rate_hz, db(h))));
        // Equal bandwidths give equal curves, and a dashed one lets the other show through.
        let draw = |chart: Chart, points: Vec<_>| match design.harmonic {
            1 => chart.line(&name, points),
            _ => chart.dashed(&name, points),
        };
        near = draw(
            near,
            offsets
                .map(|d| (d * rate_hz, db(design.harmonic as f64 + d)))
                .collect(),
        );
        rise = draw(rise, times_ms().zip(shares).collect());
    }
    let step = Chart::new(
        "A 6 dB fall of power, at VSWR 2",
        "ms after the fall",
        "error in Γ",
    )
    .line(
        "at the worst angle",
        times_ms().skip(1).zip(step_errors.iter().copied()),
    );
    vec![whole, near, rise, step]
}
