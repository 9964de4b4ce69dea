//! A source's complex envelope, as a function of continuous time, so that any delay is exact.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// Random numbers that a source draws, after which it repeats.
const DRAWS: usize = 1 << 17;
/// The interpolating sinc reaches this many symbols to each side. Its band's edge is 2/16 wide.
const SINC_REACH: i64 = 16;

/// One thing that is done to a carrier. Frequencies are in cycles a frame, and times in frames.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Modulation {
    /// The carrier is off the demodulator's frequency.
    Offset { frequency: f64 },
    /// On for the first `duty` of each period, with edges one frame long.
    Pulsed { period: f64, duty: f64 },
    /// One burst in each period, at a random time and of 0.5 to 1.5 times `duty` in length.
    Burst { period: f64, duty: f64 },
    /// The amplitude follows a tone.
    Am { tone: f64, depth: f64 },
    /// The frequency follows a tone.
    Fm { tone: f64, deviation: f64 },
    /// Gaussian noise of unit power and flat spectrum, as OFDM nearly is.
    Noise { bandwidth: f64 },
}

/// A carrier of amplitude 1 with any modulations, whose envelopes multiply. The default is steady.
#[derive(Clone, Debug, Default)]
pub struct Source {
    modulations: Vec<Modulation>,
    draws: Arc<[Complex64]>,
}

impl Source {
    /// The same seed gives the same bursts and noise.
    pub fn new(modulations: Vec<Modulation>, seed: u64) -> Self {
        let is_random = |m: &_| matches!(m, Modulation::Burst { .. } | Modulation::Noise { .. });
        let count = usize::from(modulations.iter().any(is_random)) * DRAWS;
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        // Stream 0 of this seed is a receiver's noise.
        random.set_stream(1);
        let mut normal = || FRAC_1_SQRT_2 * random.sample::<f64, _>(StandardNormal);
        let draws = (0..count).map(|_| Complex64::new(normal(), normal()));
        Self {
            modulations,
            draws: draws.collect(),
        }
    }

    /// Whether the envelope is 1 at all times.
    pub fn is_steady(&self) -> bool {
        self.modulations.is_empty()
    }

    /// The envelope at `time`, which may be negative.
    pub fn at(&self, time: f64) -> Complex64 {
        self.modulations
            .iter()
            .map(|&m| self.envelope(m, time))
            .product()
    }

    fn envelope(&self, modulation: Modulation, time: f64) -> Complex64 {
        match modulation {
            Modulation::Offset { frequency } => Complex64::cis(TAU * frequency * time),
            Modulation::Pulsed { period, duty } => {
                gate((time + 1.0).rem_euclid(period), duty * period).into()
            }
            Modulation::Burst { period, duty } => {
                // A Gaussian draw's angle is uniform, and so is the exponential of its power.
                let draw = self.draw((time / period).floor() as i64);
                let length = (duty * period * (1.0 + draw.arg() / TAU)).min(period - 1.0);
                let start = (period - 1.0 - length) * (-draw.norm_sqr()).exp();
                gate(time.rem_euclid(period) - start, length).into()
            }
            Modulation::Am { tone, depth } => (1.0 + depth * (TAU * tone * time).cos()).into(),
            Modulation::Fm { tone, deviation } => {
                Complex64::cis(deviation / tone * (TAU * tone * time).sin())
            }
            Modulation::Noise { bandwidth } => self.between_draws(bandwidth * time),
        }
    }

    fn draw(&self, index: i64) -> Complex64 {
        self.draws[index.rem_euclid(DRAWS as i64) as usize]
    }

    /// The draws as symbols, joined by a windowed sinc.
    fn between_draws(&self, place: f64) -> Complex64 {
        let (nearest, fraction) = (place.round() as i64, place - place.round());
        if fraction == 0.0 {
            return self.draw(nearest);
        }
        let sine = (PI * fraction).sin() / PI;
        let term = |n: i64| {
            let distance = fraction - n as f64;
            let window = (1.0 - (distance / (SINC_REACH as f64 + 0.5)).powi(2)).powi(2);
            let sign = if n % 2 == 0 { 1.0 } else { -1.0 };
            self.draw(nearest + n) * (sign * sine / distance * window)
        };
        (-SINC_REACH..=SINC_REACH).map(term).sum()
    }
}

/// Rises from time 0 to 1, and falls from `length` to `length` + 1.
fn gate(time: f64, length: f64) -> f64 {
    let nearest_end = time.min(length + 1.0 - time);
    (FRAC_PI_2 * nearest_end.clamp(0.0, 1.0)).sin().powi(2)
}
