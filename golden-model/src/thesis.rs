//! The figures that S. E. Zebek's 2020 thesis publishes, computed again from this crate's models.
//!
//! They follow the thesis's own conventions: the linear phase βl is left out, and no mean is taken
//! off the phase. So they check the models, and are not the errors of an instrument.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::bench::extremes::{maximum, minimum, probe_amplitude, rising_zero};
use crate::error::Result;
use crate::flaws::{Demodulator, Flaws, ProbeLoading};
use crate::geometry::{Geometry, phasor};
use crate::head::Head;
use crate::meter::Meter;
use crate::method::Method;
use crate::resonator::Resonator;
use crate::simulator::Simulator;
use crate::solve::{dual_fit, harmonic_ratio};
use crate::topology::Topology;

/// Samples in a period of the standing wave.
const STEPS: u32 = 3600;
const FRAME_RATE_HZ: f64 = 1000.0;
/// Table 2.2, for depths of 1 to 5 mm.
const LOADING_TABLE: [[&str; 5]; 5] = [
    ["0.04", "-0.04", "0.00", "0.07", "0.1"],
    ["0.1", "-0.1", "0.00", "0.2", "0.3"],
    ["0.5", "-0.3", "0.1", "0.45", "1.0"],
    ["1.6", "-1.0", "0.3", "1.1", "2.8"],
    ["5.2", "-1.9", "1.6", "2.6", "7.3"],
];

/// One published number, and ours.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    /// What it is, with its unit.
    pub name: String,
    /// The thesis's value, with the digits that it prints.
    pub published: &'static str,
    /// The value by this crate.
    pub computed: f64,
}

/// Every figure.
pub fn figures() -> Result<Vec<Figure>> {
    let mut figures = filters()?;
    figures.extend(imbalance());
    for (depth_mm, published) in (1..).zip(LOADING_TABLE) {
        figures.extend(loading(depth_mm, published)?);
    }
    figures.extend(inconsistent_detectors());
    figures.push(dynamic_range()?);
    Ok(figures)
}

fn figure(name: impl Into<String>, published: &'static str, computed: f64) -> Figure {
    Figure {
        name: name.into(),
        published,
        computed,
    }
}

fn filters() -> Result<Vec<Figure>> {
    let [first, fourth] = Resonator::pair([30.0; 2])?;
    let bandwidth_hz = |r: Resonator| r.bandwidth() * FRAME_RATE_HZ;
    let settling_ms = |r: Resonator| 1000.0 * r.rise_frames() / FRAME_RATE_HZ;
    Ok(vec![
        figure("constant K0", "1.387", harmonic_ratio()),
        figure("filter 1: bandwidth, Hz", "34", bandwidth_hz(first)),
        figure("filter 4: bandwidth, Hz", "138", bandwidth_hz(fourth)),
        figure("filter 1: settling, ms", "24", settling_ms(first)),
        figure("filter 4: settling, ms", "6", settling_ms(fourth)),
        figure(
            "filter 1: noise reduction",
            "4.31",
            first.equivalent_frames().sqrt(),
        ),
    ])
}

fn period<T>(value_at: impl FnMut(f64) -> T) -> Vec<T> {
    let angles = (0..STEPS).map(|n| TAU * f64::from(n) / f64::from(STEPS));
    angles.map(value_at).collect()
}

fn percent_low(read: f64, rho: f64) -> f64 {
    100.0 * (1.0 - read / rho)
}

/// How far `angle` is from `ideal`, either way round.
fn degrees_off(angle: f64, ideal: f64) -> f64 {
    Complex64::cis(angle - ideal).arg().abs().to_degrees()
}

/// The ρ that the maximum and the minimum of a phase curve each give.
fn by_extremes(phases: &[f64]) -> [f64; 2] {
    [maximum(phases), minimum(phases)].map(|extreme| extreme.value.abs().sin())
}

/// The ADL5382's imbalance, on 1 + ρ·e^{jx}.
fn imbalance() -> Vec<Figure> {
    let demodulator = Demodulator::new(0.006, 0.2);
    let output = |rho, x| demodulator.apply(1.0 + Complex64::from_polar(rho, x));
    let phases = period(|x| -output(0.3, x).arg());
    let by_phase = by_extremes(&phases).iter().sum::<f64>() / 2.0;
    let by_amplitude = probe_amplitude(&period(|x| output(0.333, x).norm_sqr())).gamma;
    vec![
        figure(
            "imbalance, phase method: ρ read for 0.3",
            "0.29836",
            by_phase,
        ),
        figure(
            "imbalance, phase method: ρ low by, %",
            "0.54536",
            percent_low(by_phase, 0.3),
        ),
        figure(
            "imbalance, phase method: φ error, °",
            "0.23334",
            degrees_off(rising_zero(&phases), PI),
        ),
        figure(
            "imbalance, amplitude method: ρ high by, %",
            "0.00053524",
            -percent_low(by_amplitude.norm(), 0.333),
        ),
        figure(
            "imbalance, amplitude method: φ error, °",
            "0.1331",
            degrees_off(by_amplitude.arg(), 0.0),
        ),
    ]
}

/// The phase method on a load of 0.5∠0°, through a probe that disturbs the line.
fn loading(depth_mm: u32, published: [&'static str; 5]) -> Result<Vec<Figure>> {
    const RHO: f64 = 0.5;
    // With this wavelength a position is its own 2βl.
    const WAVELENGTH: f64 = 2.0 * TAU;
    let flaws = Flaws {
        loading: ProbeLoading::at_depth(depth_mm)?,
        ..Flaws::default()
    };
    let mut line = Simulator::new(flaws, 0);
    let seen = |x| line.slide(x, WAVELENGTH, Complex64::ONE, RHO.into()) / phasor(x, WAVELENGTH);
    let leads: Vec<_> = period(seen).iter().map(|z| z.arg()).collect();
    let lags: Vec<_> = leads.iter().map(|lead| -lead).collect();
    let [by_maximum, by_minimum] = by_extremes(&lags).map(|read| percent_low(read, RHO));
    let computed = [
        ("ρ error by the maximum, %", by_maximum),
        ("ρ error by the minimum, %", by_minimum),
        ("ρ error by their mean, %", (by_maximum + by_minimum) / 2.0),
        (
            "φ error at the node, °",
            degrees_off(rising_zero(&leads), PI),
        ),
        (
            "φ error at the antinode, °",
            degrees_off(rising_zero(&lags), 0.0),
        ),
    ];
    let named = |((name, value), published)| {
        figure(
            format!("probe {depth_mm} mm deep: {name}"),
            published,
            value,
        )
    };
    Ok(computed.into_iter().zip(published).map(named).collect())
}

/// Figure 3.6: two detectors whose outputs are each up to 3 % off, for a load of 0.33 and P = 0.25.
fn inconsistent_detectors() -> [Figure; 3] {
    let read = dual_fit(
        [Complex64::new(0.218, -0.162), 0.229.into()],
        Complex64::ONE,
    );
    let errors = [
        ("ρ low by, %", "1.73", percent_low(read.gamma.norm(), 0.33)),
        ("φ error, °", "0", degrees_off(read.gamma.arg(), PI / 2.0)),
        (
            "power low by, %",
            "0.56",
            percent_low(read.incident.powi(2), 0.25),
        ),
    ];
    errors.map(|(name, published, value)| figure(format!("figure 3.6: {name}"), published, value))
}

/// How far the source can fall from the top of a 16-bit ADC before a VSWR of 2 reads worse, in RMS,
/// than on the thesis's bench. The demodulator is an ADL5382, with an offset that a dark capture
/// takes out.
fn dynamic_range() -> Result<Figure> {
    const TOP_COUNTS: f64 = 24_000.0;
    const BENCH_ERROR: f64 = 0.02;
    const FRAMES: usize = 256;
    const TRIALS: u32 = 32;
    let flaws = Flaws {
        demodulator: Demodulator::new(0.006, 0.2),
        dc_offset: Complex64::new(60.0, -25.0),
        noise: 1.0,
        adc_bits: Some(16),
        ..Flaws::default()
    };
    let head = Head::new(Topology::Switched, Geometry::eighth_wave(30.0, 200.0)?)?;
    let (mut line, load) = (
        Simulator::new(flaws, 0),
        Complex64::from_polar(0.333, 1.876),
    );
    let mut dark = [Complex64::ZERO; 4];
    for (n, z) in line
        .frames(&head, Complex64::ZERO, load, 16 * FRAMES)
        .iter()
        .enumerate()
    {
        dark[n % 4] += z / (16 * FRAMES) as f64;
    }
    let mut meter = Meter::new(&head.clone().with_dark(dark), Method::Coherent)?;
    let mut holds = |&db: &u32| {
        let amplitude = TOP_COUNTS * 10f64.powf(-f64::from(db) / 20.0);
        let squared_error = |trial: u32| {
            let incident = Complex64::from_polar(amplitude, trial.into());
            meter.push(&line.frames(&head, incident, load, FRAMES));
            meter
                .read()
                .map_or(1.0, |read| (read.gamma - load).norm_sqr())
        };
        (0..TRIALS).map(squared_error).sum::<f64>() / f64::from(TRIALS) <= BENCH_ERROR.powi(2)
    };
    let range_db = (0..120)
        .step_by(2)
        .take_while(&mut holds)
        .last()
        .unwrap_or(0);
    Ok(figure("dynamic range, at least, dB", "70", range_db.into()))
}
