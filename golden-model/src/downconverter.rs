//! From real samples of a carrier to I and Q.
//!
//! An input is x\[k\] = Re(z·e^{jωk}) with ω = 2π·`if_hz`/`sample_rate_hz`, and a frame of N samples
//! gives z = Σ h\[k\]·x\[k\]. The taps h are the least-squares fit of the carrier beside a DC offset
//! and harmonics 2 and 3, so they null those and the image.

use std::f64::consts::TAU;

use nalgebra::{DVector, Matrix2};
use num_complex::Complex64;

use crate::error::{Error, Result, positive};

/// The sets of harmonics to null, best first.
const HARMONICS: [&[u32]; 4] = [&[2, 3], &[2], &[3], &[]];
/// A harmonic is not worth nulling at a higher noise gain.
const GOOD_NOISE_GAIN: f64 = 3.0;
/// Above this noise gain, the samples say next to nothing about I or Q.
const WORST_NOISE_GAIN: f64 = 30.0;
/// Tones that differ by less, in RMS over a frame for an amplitude of 1, count as one. So a sixth
/// of the sample rate may be written to five digits.
const SAME_TONE: f64 = 1e-3;
const MAX_FRAME_SAMPLES: usize = 1 << 16;

/// The taps that turn a frame of real samples into one complex sample.
///
/// ```
/// use quadprobe_golden::Downconverter;
///
/// let quarter_rate = Downconverter::new(25e6, 100e6, 4)?;
/// let [forward, _] = quarter_rate.convert(&[[9.0, 0.0], [0.0, 0.0], [-9.0, 0.0], [0.0, 0.0]]);
/// assert!((forward - 9.0).norm() < 1e-12);
/// # Ok::<(), quadprobe_golden::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Downconverter {
    taps: Vec<Complex64>,
    /// Cycles of the carrier in a frame, less the nearest whole number.
    turn: f64,
    frame_rate_hz: f64,
    warnings: Vec<String>,
}

impl Downconverter {
    /// Taps for a carrier at `if_hz`, in any Nyquist zone. Refuses a carrier that the samples cannot
    /// resolve, and warns of a harmonic that cannot be told from it.
    pub fn new(if_hz: f64, sample_rate_hz: f64, frame_samples: usize) -> Result<Self> {
        let cycles = positive("if_hz", if_hz)? / positive("sample_rate_hz", sample_rate_hz)?;
        let carrier = Carrier {
            cycles: cycles.fract(),
            samples: frame_samples,
        };
        carrier.check(if_hz, sample_rate_hz)?;
        let (harmonics, taps) = carrier.best_fit()?;
        let dropped = HARMONICS[0].iter().filter(|n| !harmonics.contains(n));
        let mut warnings: Vec<_> = dropped
            .map(|&n| carrier.dropped(n, sample_rate_hz))
            .collect();
        if noise_gain(&taps) > GOOD_NOISE_GAIN {
            warnings.push(format!(
                "if_hz lies so near a multiple of half the sample rate that noise grows {:.1} \
                 times; raise frame_samples",
                noise_gain(&taps)
            ));
        }
        let turn = carrier.cycles * frame_samples as f64;
        Ok(Self {
            taps,
            turn: turn - turn.round(),
            frame_rate_hz: sample_rate_hz / frame_samples as f64,
            warnings,
        })
    }

    /// h, one tap for each sample of a frame.
    pub fn taps(&self) -> &[Complex64] {
        &self.taps
    }

    /// Samples of each input in a frame.
    pub fn frame_samples(&self) -> usize {
        self.taps.len()
    }

    /// Frames a second.
    pub fn frame_rate_hz(&self) -> f64 {
        self.frame_rate_hz
    }

    /// The noise in z over that of a DFT bin of the same length: ‖h‖·√N/2.
    pub fn noise_gain(&self) -> f64 {
        noise_gain(&self.taps)
    }

    /// What the user should know about these taps, one line each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether z turns from frame to frame, as it does unless a frame holds whole cycles.
    pub fn turns(&self) -> bool {
        self.turn.abs() > 1e-12
    }

    /// z of both inputs, with the phase that they have at the first of a frame's `rows`.
    #[inline]
    pub fn convert(&self, rows: &[[f64; 2]]) -> [Complex64; 2] {
        let mut sums = [Complex64::ZERO; 2];
        for (tap, row) in self.taps.iter().zip(rows) {
            sums[0] += tap * row[0];
            sums[1] += tap * row[1];
        }
        sums
    }

    /// The factor that gives frame number `frame` the phase of frame 0.
    pub fn unturn(&self, frame: u64) -> Complex64 {
        Complex64::cis(-TAU * (self.turn * frame as f64).fract())
    }
}

fn noise_gain(taps: &[Complex64]) -> f64 {
    (taps.iter().map(Complex64::norm_sqr).sum::<f64>() * taps.len() as f64).sqrt() / 2.0
}

/// How far from 0 a tone of `cycles` a sample appears: 0 to 0.5.
fn folded(cycles: f64) -> f64 {
    (cycles - cycles.round()).abs()
}

/// A carrier of so many `cycles` a sample, seen for so many `samples`.
#[derive(Clone, Copy)]
struct Carrier {
    cycles: f64,
    samples: usize,
}

impl Carrier {
    fn check(self, if_hz: f64, sample_rate_hz: f64) -> Result<()> {
        // An infinite ratio has left a NaN.
        if self.cycles.is_nan() || folded(2.0 * self.cycles) < 1e-9 {
            return Err(Error::new(format!(
                "if_hz = {if_hz} is a multiple of half of sample_rate_hz = {sample_rate_hz}, where \
                 real samples do not hold both I and Q; change the IF or the sample rate"
            )));
        }
        if self.samples > MAX_FRAME_SAMPLES {
            return Err(Error::new(format!(
                "frame_samples must be at most {MAX_FRAME_SAMPLES}, not {}",
                self.samples
            )));
        }
        // A DC offset and three tones are seven unknowns, or fewer where they fold onto each other.
        let seven = Self { samples: 7, ..self };
        let unknowns = seven.basis(&[1, 2, 3]).len().max(3);
        if self.samples < unknowns {
            return Err(Error::new(format!(
                "frame_samples = {} is too short: at this if_hz, telling the carrier from a DC \
                 offset and its harmonics takes at least {unknowns} samples",
                self.samples
            )));
        }
        Ok(())
    }

    /// The most harmonics that can be nulled at a good noise gain, and the taps that do it.
    fn best_fit(self) -> Result<(&'static [u32], Vec<Complex64>)> {
        let usable = |harmonics: &'static [u32]| {
            let limit = match harmonics {
                [] => WORST_NOISE_GAIN,
                _ => GOOD_NOISE_GAIN,
            };
            let taps = self.fit(harmonics)?;
            (noise_gain(&taps) <= limit).then_some((harmonics, taps))
        };
        HARMONICS.into_iter().find_map(usable).ok_or_else(|| {
            Error::new(format!(
                "frame_samples = {} is too short for an if_hz so near a multiple of half the \
                 sample rate; about {:.0} samples would do",
                self.samples,
                (2.0 / folded(2.0 * self.cycles)).ceil()
            ))
        })
    }

    /// The rows of the pseudo-inverse for Re z and Im z: those of the carrier's two columns alone,
    /// once all that the other columns can explain is taken out of them.
    fn fit(self, harmonics: &[u32]) -> Option<Vec<Complex64>> {
        let others = self.basis(harmonics);
        let own = self.columns(1).map(|column| remainder(column, &others));
        let gram = Matrix2::from_fn(|row, column| own[row].dot(&own[column]));
        if gram.symmetric_eigenvalues().min() < SAME_TONE.powi(2) * self.samples as f64 {
            return None;
        }
        let inverse = gram.try_inverse()?;
        let [re, im] = [0, 1].map(|row| &own[0] * inverse[(row, 0)] + &own[1] * inverse[(row, 1)]);
        let taps = re.iter().zip(&im).map(|(&re, &im)| Complex64::new(re, im));
        Some(taps.collect())
    }

    /// Orthonormal columns that span a DC offset and `harmonics`.
    fn basis(self, harmonics: &[u32]) -> Vec<DVector<f64>> {
        let mut basis = Vec::new();
        for column in [0].iter().chain(harmonics).flat_map(|&n| self.columns(n)) {
            let new = remainder(column, &basis);
            if new.norm() > SAME_TONE * (self.samples as f64).sqrt() {
                basis.push(new.normalize());
            }
        }
        basis
    }

    /// cos nωk and −sin nωk.
    fn columns(self, harmonic: u32) -> [DVector<f64>; 2] {
        let angle = |k: usize| TAU * (self.cycles * f64::from(harmonic) * k as f64).fract();
        [
            DVector::from_fn(self.samples, |k, _| angle(k).cos()),
            DVector::from_fn(self.samples, |k, _| -angle(k).sin()),
        ]
    }

    fn dropped(self, harmonic: u32, sample_rate_hz: f64) -> String {
        let apart = (folded(self.cycles * f64::from(harmonic)) - folded(self.cycles)).abs();
        let (place, cure) = if apart < 1e-6 {
            ("onto the carrier".to_owned(), "")
        } else {
            let apart_hz = apart * sample_rate_hz;
            (
                format!("to within {apart_hz:.0} Hz of the carrier"),
                ", or raise frame_samples",
            )
        };
        format!(
            "harmonic {harmonic} of if_hz folds {place} and is not removed, so it adds to the \
             reading; filter it out before the ADC{cure}"
        )
    }
}

/// The part of `column` that an orthonormal `basis` cannot make. The second pass removes what
/// rounding left of the first.
fn remainder(mut column: DVector<f64>, basis: &[DVector<f64>]) -> DVector<f64> {
    for unit in basis.iter().chain(basis) {
        column.axpy(-unit.dot(&column), unit, 1.0);
    }
    column
}

/// One frame of both inputs, from [`IfFramer`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct IfFrame {
    /// z of each input, in counts.
    pub samples: [Complex64; 2],
    /// A real sample of the frame reached the clip level, which z need not show.
    pub clipped: bool,
}

/// Gathers one channel's rows of real samples into frames.
#[derive(Clone, Debug)]
pub struct IfFramer {
    converter: Downconverter,
    clip_counts: f64,
    unturn: bool,
    rows: Vec<[f64; 2]>,
    frames: u64,
}

impl IfFramer {
    /// With `unturn`, a steady carrier gives the same z in every frame, as `coherent` needs.
    pub fn new(converter: &Downconverter, clip_counts: f64, unturn: bool) -> Self {
        Self {
            converter: converter.clone(),
            clip_counts,
            unturn: unturn && converter.turns(),
            rows: Vec::with_capacity(converter.frame_samples()),
            frames: 0,
        }
    }

    /// Takes one sample of each input, in counts, and gives the frame that it completes.
    #[inline]
    pub fn push(&mut self, row: [f64; 2]) -> Option<IfFrame> {
        self.rows.push(row);
        (self.rows.len() == self.converter.frame_samples()).then(|| self.close())
    }

    /// The rows since the last whole frame.
    pub fn pending(&self) -> usize {
        self.rows.len()
    }

    fn close(&mut self) -> IfFrame {
        let mut samples = self.converter.convert(&self.rows);
        if self.unturn {
            let factor = self.converter.unturn(self.frames);
            samples = samples.map(|z| z * factor);
        }
        let clips = |x: &f64| x.abs() >= self.clip_counts;
        let clipped = self.rows.as_flattened().iter().any(clips);
        self.rows.clear();
        self.frames += 1;
        IfFrame { samples, clipped }
    }
}
