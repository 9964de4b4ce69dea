//! Records that are made in `f64` from a known load.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use quadprobe_fw::{Method, Reading, Settings, Solver};
use quadprobe_registers::{Path, Record, SCALED_SHIFT, result_header};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A load on an ideal head.
#[derive(Clone, Copy, Debug)]
pub struct Scene {
    pub gamma: Complex64,
    pub incident: Complex64,
    pub rotation: Complex64,
    pub frames: u32,
}

impl Scene {
    pub fn random(rng: &mut impl Rng, largest: f64) -> Self {
        let mut polar = |size| Complex64::from_polar(size, rng.random_range(-PI..PI));
        let (gamma, incident, rotation) = (polar(1.0), polar(1.0), polar(1.0));
        Self {
            gamma: gamma * rng.random_range(0.0..largest),
            incident: incident * rng.random_range(100.0..16_000.0),
            rotation,
            frames: rng.random_range(1 << 16..1 << 28),
        }
    }

    pub fn with_magnitude(magnitude: f64) -> Self {
        let scene = Self::random(&mut ChaCha8Rng::seed_from_u64(1), 1.0);
        Self {
            gamma: Complex64::from_polar(magnitude, 2.0),
            ..scene
        }
    }

    /// Brings the spectrometric values near 2²⁹, so that their rounding does not hide the solver's.
    pub fn boost(&self) -> f64 {
        1e9 / self.incident.norm_sqr().max(1.0)
    }

    pub fn settings(&self, method: Method) -> Settings {
        let mut settings = Settings::default();
        settings.method = method;
        settings.rotation = [self.rotation.re, self.rotation.im].map(fixed::types::I2F30::from_num);
        settings
    }

    pub fn record(&self, path: Path) -> Record {
        let (a, b, frames) = (
            self.incident,
            self.incident * self.gamma,
            f64::from(self.frames),
        );
        let z = [0.0, 1.0, 2.0, 3.0].map(|n| {
            let phasor = self.rotation.sqrt() * Complex64::cis(n * PI / 4.0);
            a * phasor + b * phasor.conj()
        });
        let u = z.map(|z| z.norm_sqr());
        let d = [0, 1].map(|n| -Complex64::I * z[n + 2] * z[n].conj());
        let pair = |x: Complex64, y: Complex64, scale: f64| {
            [x.re, x.im, y.re, y.im].map(|part| part * scale)
        };
        let values = match path {
            Path::Coherent => pair(a, b, 512.0 * frames),
            Path::Spectrometric => {
                pair(filtered_bin(u, 1), filtered_bin(u, 4), self.boost() / 128.0)
            }
            Path::Phase => {
                let [first, second] = d.map(|d| d.arg() / TAU * f64::from(1 << 20));
                [first, second, u[0] + u[2], u[1] + u[3]].map(|mean| mean * frames)
            }
            Path::Power => {
                let unit = 512.0 * 512.0 * frames / f64::from(1 << SCALED_SHIFT);
                pair(
                    Complex64::new(a.norm_sqr(), b.norm_sqr()),
                    b * a.conj(),
                    unit,
                )
            }
            Path::Peak => [a, b, a, Complex64::ZERO].map(|wave| (512.0 * wave).norm_sqr()),
            _ => pair(d[0], d[1], frames / 32_768.0),
        };
        Record {
            values: values.map(|value| value.round() as i64),
            header: result_header::SCALED.put((path == Path::Power).into()),
            frames: self.frames,
        }
    }

    pub fn solve(&self, method: Method) -> Reading {
        let records: Vec<_> = method
            .checked_paths()
            .iter()
            .map(|&path| self.record(path))
            .collect();
        Solver::new(&self.settings(method))
            .unwrap()
            .solve(&records, u32::MAX)
    }
}

/// A bin of the pulse train, times the gain of the default resonator.
fn filtered_bin(powers: [f64; 4], harmonic: u8) -> Complex64 {
    let filters = Settings::default().filters;
    let b1 = if harmonic == 1 {
        f64::from(filters.first_b1) / f64::from(1 << 24)
    } else {
        0.0
    };
    let b2 = f64::from(filters.first_b2) / f64::from(1 << 17);
    let delay = Complex64::cis(-TAU * f64::from(harmonic) / 16.0);
    let bin: Complex64 = (0..4)
        .map(|n| powers[n] * delay.powu(4 * n as u32) * (1.0 + delay) / 16.0)
        .sum();
    bin * delay / (1.0 - b1 * delay - b2 * delay * delay)
}
