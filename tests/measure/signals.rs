//! What transmitters send, written afresh, as functions of the time in frames.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::*;

pub const COUPLER_COLUMNS: &str = "fwd_i,fwd_q,refl_i,refl_q";
/// The topologies whose samples are linear in the two waves.
pub const LINEAR: [&str; 3] = ["coupler", "vi", "switched"];

/// An envelope of about unit size.
pub type Source = Box<dyn Fn(f64) -> Complex64>;

pub fn steady() -> Source {
    Box::new(|_| polar(1.0, 25.0))
}

/// A carrier that is so many turns a frame off frequency.
pub fn detuned(turns: f64) -> Source {
    Box::new(move |t| Complex64::cis(TAU * turns * t))
}

/// On for 20 frames in 100.
pub fn pulsed() -> Source {
    Box::new(|t| polar(f64::from(t.rem_euclid(100.0) < 20.0), 25.0))
}

pub fn amplitude_modulated() -> Source {
    Box::new(|t| polar(1.0 + 0.8 * (t / 7.0).sin(), 25.0))
}

pub fn frequency_modulated() -> Source {
    Box::new(|t| Complex64::cis(3.0 * (t / 11.0).sin()))
}

/// Tones across 0.6 of the frame rate, so that any delay is exact.
pub fn noise_like() -> Source {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let tone = |n| {
        (
            0.6 * (f64::from(n) + random.random::<f64>()) / 36.0 - 0.3,
            random.random::<f64>(),
        )
    };
    let tones: Vec<_> = (0..36).map(tone).collect();
    Box::new(move |t| {
        tones
            .iter()
            .map(|(turns, phase)| Complex64::cis(TAU * (turns * t + phase)) / 6.0)
            .sum()
    })
}

pub fn modulated() -> [Source; 5] {
    [
        detuned(0.013),
        pulsed(),
        amplitude_modulated(),
        frequency_modulated(),
        noise_like(),
    ]
}

/// Gaussian noise of a standard deviation of 1.
pub fn gaussian(seed: u64) -> impl FnMut() -> f64 {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    move || {
        (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (TAU * random.random::<f64>()).cos()
    }
}

/// Captures of one topology, with a channel for each case.
pub struct Bench {
    topology: &'static str,
    text: String,
    channels: u32,
}

impl Bench {
    pub fn new(topology: &'static str) -> Self {
        let columns = match topology {
            "coupler" => COUPLER_COLUMNS,
            "vi" => "v_i,v_q,i_i,i_q",
            "dual" => "i1,q1,i2,q2",
            _ => SWITCHED_COLUMNS,
        };
        Self {
            topology,
            text: format!("channel,{columns}\n"),
            channels: 0,
        }
    }

    /// The ideal frame of the waves a and b. `dual` gives |a|²/10,000 counts at a match.
    pub fn frame(&self, [a, b]: [Complex64; 2]) -> Vec<Complex64> {
        let z = PROBES_MM
            .map(|mm| Complex64::cis(TAU * mm / 200.0))
            .map(|turn| a * turn + b / turn);
        match self.topology {
            "coupler" => vec![a, b],
            "vi" => vec![a + b, a - b],
            "dual" => (0..2)
                .map(|n| -Complex64::I * z[n + 2] * z[n].conj() / 1e4)
                .collect(),
            _ => z.to_vec(),
        }
    }

    /// Adds a channel of these frames, as an ADC with `noise` counts gives them.
    pub fn add_frames(&mut self, noise: f64, frames: Vec<Vec<Complex64>>) -> &mut Self {
        let mut random = gaussian(self.channels.into());
        for frame in frames {
            let samples = frame
                .iter()
                .map(|z| rounded(z + noise * Complex64::new(random(), random())));
            self.text += &format!("{},{}\n", self.channels, cells(samples));
        }
        self.channels += 1;
        self
    }

    /// Adds a channel whose waves at each frame are `waves`.
    pub fn add(
        &mut self,
        frames: u32,
        noise: f64,
        waves: impl Fn(f64) -> [Complex64; 2],
    ) -> &mut Self {
        let frames = (0..frames).map(|n| self.frame(waves(n.into()))).collect();
        self.add_frames(noise, frames)
    }

    /// Adds 1000 frames of `source` at `level`, which `load` reflects `delay` frames late.
    pub fn add_traffic(
        &mut self,
        source: &Source,
        level: f64,
        load: Complex64,
        delay: f64,
    ) -> &mut Self {
        self.add(1000, 1.0, |t| {
            [level * source(t), level * load * source(t - delay)]
        })
    }

    /// Writes the capture and a setup with these `keys`, and gives the arguments that measure them.
    pub fn write(&self, folder: &Folder, keys: &str) -> String {
        let setup = match self.topology {
            "coupler" | "vi" => format!("topology = '{}'\n", self.topology),
            topology => folder.read(&format!("cases/{topology}.toml")),
        };
        folder.write("bench.toml", setup + keys);
        folder.write("bench.csv", &self.text);
        "bench.csv --setup bench.toml".into()
    }
}
