//! The golden model against known answers, and against the line equation written out afresh.

mod arms;
mod chopper;
mod diagnostics;
mod diodes;
mod downconverter;
mod dual;
mod geometry;
mod interlock;
mod locate;
mod noise;
mod resonators;
mod simulator;
mod sweeps;
mod switched;

use std::f64::consts::TAU;

use quadprobe_golden::{
    Complex64, Estimate, Flaws, Geometry, Head, Meter, Method, Simulator, Topology,
};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

const POSITIONS_MM: [f64; 4] = [30.0, 55.0, 80.0, 105.0];
const WAVELENGTH_MM: f64 = 200.0;

fn polar(magnitude: f64, angle_deg: f64) -> Complex64 {
    Complex64::from_polar(magnitude, angle_deg.to_radians())
}

/// Loads of one size, in every quadrant.
fn circle(rho: f64, count: u32) -> impl Iterator<Item = Complex64> {
    (0..count).map(move |n| polar(rho, 7.0 + 360.0 * f64::from(n) / f64::from(count)))
}

/// z(l), sharing nothing with the simulator.
fn wave(position_mm: f64, wavelength_mm: f64, incident: Complex64, gamma: Complex64) -> Complex64 {
    let turn = Complex64::cis(TAU * position_mm / wavelength_mm);
    incident * (turn + gamma / turn)
}

/// One frame of the usual head.
fn frame(incident: Complex64, gamma: Complex64) -> [Complex64; 4] {
    POSITIONS_MM.map(|l| wave(l, WAVELENGTH_MM, incident, gamma))
}

fn head(topology: Topology) -> Head {
    Head::new(
        topology,
        Geometry::new(POSITIONS_MM, WAVELENGTH_MM).unwrap(),
    )
    .unwrap()
}

fn measure(head: &Head, method: Method, samples: &[Complex64]) -> Estimate {
    let mut meter = Meter::new(head, method).unwrap();
    meter.push(samples);
    meter.read().unwrap()
}

fn noisy(noise: f64, seed: u64) -> Simulator {
    let mut flaws = Flaws::default();
    flaws.noise = noise;
    Simulator::new(flaws, seed)
}

fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let squares: Vec<_> = values.into_iter().map(|x| x * x).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

#[track_caller]
fn assert_near<T: Into<Complex64>>(actual: T, expected: T, tolerance: f64) {
    let (actual, expected) = (actual.into(), expected.into());
    assert!(
        (actual - expected).norm() <= tolerance,
        "{actual} is not {expected} ± {tolerance}"
    );
}

#[track_caller]
fn assert_refused<T>(result: quadprobe_golden::Result<T>, cause: &str) {
    let message = result.err().expect("a refusal").to_string();
    assert!(message.contains(cause), "{message}");
}
