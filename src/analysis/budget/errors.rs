//! The error that each source causes around a circle of loads.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use quadprobe_golden::{Flaws, Method};

use super::instrument::{Instrument, Trial};
use crate::error::{Error, Result};

/// Loads on each circle of the Smith chart.
pub(super) const ANGLES: u32 = 24;
/// Odd, so that twice the phase, which is what an imbalance sees, also takes this many values.
const SOURCE_PHASES: u32 = 11;
/// Noisy readings of each load. Over a circle they give an RMS to 2 % for a head, and 5 % for a sweep.
const HEAD_TRIALS: usize = 64;
const SWEEP_TRIALS: usize = 8;

/// The size of an error in Γ.
#[derive(Clone, Copy, Default, serde::Serialize)]
pub(super) struct Errors {
    #[serde(rename = "magnitude_error")]
    pub(super) magnitude: f64,
    /// A match has no angle, so there this is NaN, which JSON shows as null.
    #[serde(rename = "angle_error_deg")]
    pub(super) angle_deg: f64,
    /// |Γ̂ − Γ|.
    #[serde(rename = "gamma_error")]
    pub(super) distance: f64,
}

/// A load, and the Γ from which its reading's error is counted.
#[derive(Clone, Copy)]
struct Case {
    load: Complex64,
    reference: Complex64,
}

impl Case {
    fn errors(self, read: Complex64) -> Errors {
        let angle_deg = (read * self.reference.conj()).arg().abs().to_degrees();
        Errors {
            magnitude: (read.norm() - self.reference.norm()).abs(),
            angle_deg: if self.load == Complex64::ZERO {
                f64::NAN
            } else {
                angle_deg
            },
            distance: (read - self.reference).norm(),
        }
    }
}

impl Errors {
    fn combine(self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            magnitude: join(self.magnitude, other.magnitude),
            angle_deg: join(self.angle_deg, other.angle_deg),
            distance: join(self.distance, other.distance),
        }
    }

    pub(super) fn worst(all: impl IntoIterator<Item = Self>) -> Self {
        all.into_iter()
            .reduce(|a, b| a.combine(b, f64::max))
            .unwrap_or_default()
    }

    fn rms(all: &[Self]) -> Self {
        let share = (all.len() as f64).sqrt().recip();
        let add = |sum: Self, &next| sum.combine(next, |sum, next| sum.hypot(share * next));
        all.iter().fold(Self::default(), add)
    }
}

/// One line of the budget: the worst error of a systematic source, or the RMS of a random one.
#[derive(serde::Serialize)]
pub(crate) struct Line {
    pub(super) method: &'static str,
    pub(super) source: &'static str,
    gamma_mag: f64,
    #[serde(flatten)]
    pub(super) errors: Errors,
}

/// A random source, in counts on each of I and Q.
#[derive(Clone, Copy, Default)]
struct Noise {
    /// The independent noise on each frame that scatters a reading as much.
    scatter: f64,
    /// Its own size in each frame.
    floor: f64,
}

pub(crate) struct Budget {
    pub(super) instrument: Instrument,
    pub(super) frames: u32,
    /// The flaws, without noise or an ADC.
    systematic: Flaws,
    random: Vec<(&'static str, Noise)>,
}

impl Budget {
    pub(crate) fn new(instrument: Instrument, mut flaws: Flaws, frames: u32) -> Self {
        let noise = std::mem::take(&mut flaws.noise);
        let rounding = flaws
            .adc_bits
            .take()
            .map(|bits| rounding_noise(bits, noise, frames));
        let noise = Noise {
            scatter: noise,
            floor: noise,
        };
        let mut random = vec![("adc", rounding.unwrap_or_default()), ("noise", noise)];
        random.retain(|source| source.1.floor > 0.0);
        Self {
            instrument,
            frames,
            systematic: flaws,
            random,
        }
    }

    /// For each method and each source that is present, and then their total, a line for each |Γ|.
    pub(crate) fn lines(&self, methods: &[Method], magnitudes: &[f64]) -> Result<Vec<Line>> {
        let mut lines = Vec::new();
        for &method in methods {
            let mut add = |source, errors_at: &dyn Fn(f64) -> Result<Errors>| {
                magnitudes.iter().try_for_each(|&gamma_mag| {
                    let errors = errors_at(gamma_mag)?;
                    lines.push(Line {
                        method: method.name(),
                        source,
                        gamma_mag,
                        errors,
                    });
                    Ok::<_, Error>(())
                })
            };
            if self.instrument.is_off_spacing(method) {
                add("spacing", &|rho| {
                    let errors = self.bias(method, &Flaws::default(), circle(rho));
                    errors.map(Errors::worst)
                })?;
            }
            for (source, flaws) in each_alone(&self.systematic) {
                add(source, &|rho| {
                    let errors = self.bias(method, &flaws, self.flawless(method, rho)?);
                    errors.map(Errors::worst)
                })?;
            }
            for &(source, noise) in &self.random {
                add(source, &|rho| self.scatter(method, noise, rho))?;
            }
            add("total", &|rho| Ok(Errors::worst(self.total(method, rho)?)))?;
        }
        Ok(lines)
    }

    /// At each angle of a circle: all systematic flaws at once, and the random ones in quadrature.
    pub(super) fn total(&self, method: Method, rho: f64) -> Result<Vec<Errors>> {
        let noise = self
            .random
            .iter()
            .fold(Noise::default(), |sum, (_, next)| Noise {
                scatter: sum.scatter.hypot(next.scatter),
                floor: sum.floor.hypot(next.floor),
            });
        let scatter = self.scatter(method, noise, rho)?;
        let biases = self.bias(method, &self.systematic, circle(rho))?;
        let total = |bias: Errors| {
            let mut total = bias.combine(scatter, f64::hypot);
            total.angle_deg = total.angle_deg.clamp(0.0, 180.0);
            total
        };
        Ok(biases.into_iter().map(total).collect())
    }

    /// Loads on a circle, each with what flawless hardware reads for it. A source's error is
    /// counted from that reading, so that the spacing's own error does not stand in every line.
    fn flawless(&self, method: Method, rho: f64) -> Result<Vec<Case>> {
        let case = |load| {
            let reference = match self.instrument.is_off_spacing(method) {
                true => self
                    .instrument
                    .read(&self.trial(method, &Flaws::default(), load))?,
                false => load,
            };
            Ok(Case { load, reference })
        };
        circle(rho).map(|exact| case(exact.load)).collect()
    }

    /// For each case, the worst error over the source's phase.
    fn bias(
        &self,
        method: Method,
        flaws: &Flaws,
        cases: impl IntoIterator<Item = Case>,
    ) -> Result<Vec<Errors>> {
        let turns_with_phase = self.instrument.has_reference()
            && (flaws.demodulator != Default::default() || flaws.dc_offset != Complex64::ZERO);
        let phases = if turns_with_phase { SOURCE_PHASES } else { 1 };
        let worst_at = |case: Case| {
            let error = |n| {
                let source_phase = TAU * f64::from(n) / f64::from(phases);
                let trial = Trial {
                    source_phase,
                    ..self.trial(method, flaws, case.load)
                };
                Ok(case.errors(self.instrument.read(&trial)?))
            };
            let errors: Result<Vec<_>> = (0..phases).map(error).collect();
            errors.map(Errors::worst)
        };
        cases.into_iter().map(worst_at).collect()
    }

    /// The RMS error over a circle, by seeded trials.
    fn scatter(&self, method: Method, noise: Noise, rho: f64) -> Result<Errors> {
        let mut flaws = Flaws::default();
        flaws.noise = noise.scatter;
        let trials = if self.instrument.is_sweep() {
            SWEEP_TRIALS
        } else {
            HEAD_TRIALS
        };
        let cases = self.flawless(method, rho)?.repeat(trials);
        let error = |(case, seed): (Case, u64)| {
            let trial = Trial {
                seed,
                floor: noise.floor,
                ..self.trial(method, &flaws, case.load)
            };
            Ok(case.errors(self.instrument.read(&trial)?))
        };
        let errors: Result<Vec<_>> = cases.into_iter().zip(0..).map(error).collect();
        Ok(Errors::rms(&errors?))
    }

    fn trial<'a>(&self, method: Method, flaws: &'a Flaws, gamma: Complex64) -> Trial<'a> {
        Trial {
            method,
            flaws,
            floor: 0.0,
            frames: self.frames.into(),
            gamma,
            source_phase: 0.0,
            seed: 0,
        }
    }
}

/// Loads of one size, with errors counted from the truth.
fn circle(rho: f64) -> impl Iterator<Item = Case> {
    (0..ANGLES).map(move |n| {
        let load = Complex64::from_polar(rho, TAU * f64::from(n) / f64::from(ANGLES));
        Case {
            load,
            reference: load,
        }
    })
}

/// Each systematic flaw that is present, on otherwise perfect hardware.
fn each_alone(all: &Flaws) -> Vec<(&'static str, Flaws)> {
    let only = |source, copy: fn(&mut Flaws, &Flaws)| {
        let mut flaws = Flaws::default();
        copy(&mut flaws, all);
        (flaws != Flaws::default()).then_some((source, flaws))
    };
    let sources = [
        only("imbalance", |to, from| to.demodulator = from.demodulator),
        only("loading", |to, from| to.loading = from.loading),
        only("misplacement", |to, from| {
            to.misplacement_mm.clone_from(&from.misplacement_mm)
        }),
        only("frequency_offset", |to, from| {
            to.frequency_offset = from.frequency_offset
        }),
        only("directivity", |to, from| {
            to.coupler.directivity = from.coupler.directivity
        }),
        only("tracking", |to, from| {
            to.coupler.tracking = from.coupler.tracking
        }),
        only("source_match", |to, from| {
            to.coupler.source_match = from.coupler.source_match
        }),
        only("dc_offset", |to, from| to.dc_offset = from.dc_offset),
    ];
    sources.into_iter().flatten().collect()
}

/// Rounding to a step s has a variance of s²/12. Averaging removes it only as far as noise σ dithers
/// the ADC: a share exp(−4π²σ²/s²) is the same in every frame.
fn rounding_noise(bits: u32, noise: f64, frames: u32) -> Noise {
    let step = 65_536.0 / 2f64.powi(bits as i32);
    let persistent = (-(2.0 * PI * noise / step).powi(2)).exp();
    let floor = step / 12f64.sqrt();
    Noise {
        scatter: floor * (1.0 + persistent * f64::from(frames - 1)).sqrt(),
        floor,
    }
}
