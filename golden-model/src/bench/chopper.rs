//! Recovers I and Q from the waveforms of a source that is keyed on and off.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::least_squares::{Normal, Row, project};
use crate::error::{Error, Result, positive};

const LEAST_PERIODS: f64 = 2.0;
const LEAST_SAMPLES_A_PERIOD: f64 = 3.0;

/// The step in I + jQ from source off to source on, from the first harmonic of each waveform. DC
/// offset and linear drift drop out. `times_s` ascend, and the source is on for half of each period.
///
/// `reference` is the chopper's own signal, high while the source is on. Without it the sign that I
/// and Q share is unknown, and is chosen so that I ≥ 0. That is right for a pair of probes on a
/// passive load; for one probe only the magnitude means anything.
///
/// # Panics
///
/// If the slices differ in length.
pub fn chopped(
    times_s: &[f64],
    samples: &[Complex64],
    reference: Option<&[f64]>,
    chop_hz: f64,
) -> Result<Complex64> {
    assert_eq!(times_s.len(), samples.len());
    let harmonic = Harmonic::new(times_s, positive("the chopper's frequency", chop_hz)?)?;
    let i = harmonic.of(samples.iter().map(|z| z.re));
    let q = harmonic.of(samples.iter().map(|z| z.im));
    let angle = match reference {
        Some(reference) => harmonic.keying(reference, chop_hz)?,
        // Squaring removes the signs of I and Q, and leaves twice the keying's phase.
        None => (i * i + q * q).arg() / 2.0,
    };
    // A square wave's first harmonic is 2/π of its step.
    let step = |harmonic: Complex64| PI / 2.0 * (harmonic * Complex64::cis(-angle)).re;
    let value = Complex64::new(step(i), step(q));
    let flipped = reference.is_none() && value.re < 0.0;
    Ok(if flipped { -value } else { value })
}

/// Least squares on 1, t, cos ωt and sin ωt. A Hann window keeps the square wave's other harmonics
/// out, so the record need not hold whole periods.
struct Harmonic {
    /// Each row and each value is scaled by the square root of the window.
    rows: Vec<(Row, f64)>,
    normal: Normal,
}

impl Harmonic {
    fn new(times_s: &[f64], chop_hz: f64) -> Result<Self> {
        if !times_s.is_sorted_by(|early, late| early < late) {
            return Err(Error::new("the times of a chopped waveform must ascend"));
        }
        let count = times_s.len() as f64;
        let start_s = times_s.first().copied().unwrap_or(0.0);
        let span_s = times_s.last().map_or(0.0, |end_s| end_s - start_s);
        let step_s = span_s / (count - 1.0).max(1.0);
        let periods = (span_s + step_s) * chop_hz;
        if periods < 0.99 * LEAST_PERIODS || count < 0.99 * LEAST_SAMPLES_A_PERIOD * periods {
            return Err(Error::new(format!(
                "a waveform of {count} samples holds {periods:.1} periods of the {chop_hz} Hz \
                 chopper; it needs {LEAST_PERIODS} periods, and {LEAST_SAMPLES_A_PERIOD} samples in each"
            )));
        }
        let row = |time_s: &f64| {
            let part = (time_s - start_s + step_s / 2.0) / (span_s + step_s);
            let (window, (sin, cos)) = ((PI * part).sin(), (TAU * periods * part).sin_cos());
            ([1.0, part - 0.5, cos, sin].map(|x| x * window), window)
        };
        let rows: Vec<_> = times_s.iter().map(row).collect();
        let normal = Normal::of(rows.iter().map(|row| row.0));
        Ok(Self { rows, normal })
    }

    fn of(&self, waveform: impl Iterator<Item = f64>) -> Complex64 {
        let equations = self
            .rows
            .iter()
            .zip(waveform)
            .map(|(row, y)| (row.0, row.1 * y));
        let [_, _, cos, sin] = self.normal.solve(project(equations)).unwrap_or_default();
        Complex64::new(cos, -sin)
    }

    /// The phase of the chopper's own signal.
    fn keying(&self, reference: &[f64], chop_hz: f64) -> Result<f64> {
        assert_eq!(reference.len(), self.rows.len());
        let count = reference.len() as f64;
        let mean = reference.iter().sum::<f64>() / count;
        let variance = reference.iter().map(|y| (y - mean).powi(2)).sum::<f64>() / count;
        let harmonic = self.of(reference.iter().map(|y| y - mean));
        // The first harmonic has 81 % of a square wave's variance.
        if harmonic.norm_sqr() / 2.0 <= 0.2 * variance || variance <= 1e-24 * mean * mean {
            return Err(Error::new(format!(
                "the chopper's own signal is not a square wave of {chop_hz} Hz"
            )));
        }
        Ok(harmonic.arg())
    }
}
