//! What real hardware does to the ideal line.

use num_complex::Complex64;

use crate::error::{Error, Result};

/// A quadrature demodulator's imbalance. For an input |e|∠ψ it gives
/// I = (1 + δ/2)·|e|·cos(ψ + Δ/2) and Q = (1 − δ/2)·|e|·sin(ψ − Δ/2).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Demodulator {
    /// δ: the gain of I less that of Q, over their mean.
    pub gain_imbalance: f64,
    /// Δ: the departure from quadrature.
    pub quadrature_error_deg: f64,
}

impl Demodulator {
    /// A demodulator with the imbalance δ and Δ.
    pub fn new(gain_imbalance: f64, quadrature_error_deg: f64) -> Self {
        Self {
            gain_imbalance,
            quadrature_error_deg,
        }
    }

    /// A demodulator as its data sheet gives it.
    pub fn from_db(gain_imbalance_db: f64, quadrature_error_deg: f64) -> Self {
        let ratio = 10f64.powf(gain_imbalance_db / 20.0);
        Self::new(2.0 * (ratio - 1.0) / (ratio + 1.0), quadrature_error_deg)
    }

    /// The I + jQ that `input` gives.
    pub fn apply(&self, input: Complex64) -> Complex64 {
        let skew = Complex64::cis(self.quadrature_error_deg.to_radians() / 2.0);
        Complex64::new(
            (1.0 + self.gain_imbalance / 2.0) * (input * skew).re,
            (1.0 - self.gain_imbalance / 2.0) * (input * skew.conj()).im,
        )
    }
}

/// A probe as an obstacle in the line: a symmetric two-port.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProbeLoading {
    /// What it reflects.
    pub s11: Complex64,
    /// What it passes.
    pub s21: Complex64,
}

impl ProbeLoading {
    /// A probe with these scattering parameters.
    pub fn new(s11: Complex64, s21: Complex64) -> Self {
        Self { s11, s21 }
    }

    /// The probe of Zebek's thesis (Table 2.1), at a depth of 1 to 5 mm. At 0 it does not load.
    pub fn at_depth(depth_mm: u32) -> Result<Self> {
        let (s21, s21_deg, s11, s11_deg): (f64, f64, f64, f64) = match depth_mm {
            0 => return Ok(Self::default()),
            1 => (1.000, -0.10, 0.001, -89.71),
            2 => (1.000, -0.26, 0.002, -92.19),
            3 => (0.999, -0.72, 0.009, -95.91),
            4 => (0.996, -1.91, 0.030, -99.31),
            5 => (0.978, -4.97, 0.085, -107.85),
            _ => {
                return Err(Error::new(format!(
                    "probe loading is known for depths of 0 to 5 mm, not {depth_mm}"
                )));
            }
        };
        Ok(Self::new(
            Complex64::from_polar(s11, s11_deg.to_radians()),
            Complex64::from_polar(s21, s21_deg.to_radians()),
        ))
    }
}

impl Default for ProbeLoading {
    fn default() -> Self {
        Self::new(Complex64::ZERO, Complex64::ONE)
    }
}

/// The errors of a directional coupler or a V-I sensor. Its reflected wave over its forward one is
/// `directivity` + `tracking`·Γ/(1 − `source_match`·Γ). The default is perfect.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CouplerErrors {
    /// What the reflected arm picks up of the forward wave.
    pub directivity: Complex64,
    /// What the forward arm misses of the reflected wave's second reflection.
    pub source_match: Complex64,
    /// The gain of the reflected arm over that of the forward one.
    pub tracking: Complex64,
}

impl CouplerErrors {
    /// The waves that the sensor reports for the true waves a and b.
    pub fn apply(&self, [a, b]: [Complex64; 2]) -> [Complex64; 2] {
        let forward = a - self.source_match * b;
        [forward, self.directivity * forward + self.tracking * b]
    }
}

impl Default for CouplerErrors {
    fn default() -> Self {
        Self {
            directivity: Complex64::ZERO,
            source_match: Complex64::ZERO,
            tracking: Complex64::ONE,
        }
    }
}

/// Everything that a [`Simulator`](crate::Simulator) can get wrong. The default is perfect.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Flaws {
    /// The imbalance of each demodulator.
    pub demodulator: Demodulator,
    /// How each probe disturbs the line.
    pub loading: ProbeLoading,
    /// How much farther from the load each probe is than stated. Probes left out are in place.
    pub misplacement_mm: Vec<f64>,
    /// Each probe's complex gain. Probes left out have a gain of 1.
    pub probe_gains: Vec<Complex64>,
    /// The errors of a sensor with two arms.
    pub coupler: CouplerErrors,
    /// In real samples, the amplitudes of harmonics 2, 3 and so on, over that of the carrier.
    pub harmonics: Vec<f64>,
    /// The source's frequency over the stated one, less 1. The line is taken to be TEM.
    pub frequency_offset: f64,
    /// Added to every sample, in counts. A scalar detector takes the real part; of two real inputs,
    /// the first takes the real part and the second the imaginary one.
    pub dc_offset: Complex64,
    /// The standard deviation of the Gaussian noise on each of I and Q, in counts.
    pub noise: f64,
    /// The ADC's resolution, its full scale being ±32768 counts. `None` neither rounds nor clips.
    pub adc_bits: Option<u32>,
}
