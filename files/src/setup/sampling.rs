//! The keys of a capture whose rows are real samples of a carrier.

use super::file::{File, HERTZ, Key};
use crate::error::Result;

/// The carrier's two parts and the DC offset are three unknowns.
const LEAST_FRAME_SAMPLES: u16 = 3;
const MOST_FRAME_SAMPLES: u16 = 4096;

/// How real samples of a carrier make frames.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sampling {
    /// The carrier's frequency at the ADC, in any Nyquist zone.
    pub if_hz: f64,
    /// Samples a second of each input.
    pub sample_rate_hz: f64,
    /// Successive samples of each input that make a frame.
    pub frame_samples: usize,
}

impl File<'_> {
    pub(super) fn sampling(
        &self,
        if_key: &Key<f64>,
        rate_key: &Key<f64>,
        samples_key: &Key<f64>,
    ) -> Result<Option<Sampling>> {
        let keys = [if_key, rate_key, samples_key];
        let Some(first) = keys.into_iter().flatten().next() else {
            return Ok(None);
        };
        let if_hz = self.number("if_hz", if_key, HERTZ)?;
        let rate_hz = self.number("sample_rate_hz", rate_key, HERTZ)?;
        let samples = self.count("frame_samples", samples_key, 1..=MOST_FRAME_SAMPLES)?;
        let (Some(if_hz), Some(sample_rate_hz), Some(samples)) = (if_hz, rate_hz, samples) else {
            let cause = "real samples need all of if_hz, sample_rate_hz and frame_samples; \
                         for rows of I and Q, give frame_rate_hz alone";
            return Err(self.fault(first, cause));
        };
        let half_cycles = 2.0 * if_hz / sample_rate_hz;
        if (half_cycles - half_cycles.round()).abs() < 1e-9 {
            let cause = format!(
                "if_hz = {if_hz} falls on 0 or on half the sample rate, \
                 where samples cannot tell I from Q; choose another IF or rate"
            );
            return Err(self.fault(first, cause));
        }
        if samples < LEAST_FRAME_SAMPLES {
            let cause = format!(
                "a frame of {samples} is too short for its taps; \
                 frame_samples must be at least {LEAST_FRAME_SAMPLES}"
            );
            return Err(self.fault(samples_key.as_ref().unwrap_or(first), cause));
        }
        Ok(Some(Sampling {
            if_hz,
            sample_rate_hz,
            frame_samples: samples.into(),
        }))
    }

    /// Frames a second, which follow from `sampling` where there is one.
    pub(super) fn frame_rate(
        &self,
        key: &Key<f64>,
        sampling: Option<Sampling>,
    ) -> Result<Option<f64>> {
        let given_hz = self.number("frame_rate_hz", key, HERTZ)?;
        let Some(sampling) = sampling else {
            return Ok(given_hz);
        };
        let hz = sampling.sample_rate_hz / sampling.frame_samples as f64;
        match key {
            Some(key) if (key.get_ref() / hz - 1.0).abs() > 1e-3 => {
                let cause = format!(
                    "sample_rate_hz and frame_samples give {hz} frames a second; remove frame_rate_hz"
                );
                Err(self.fault(key, cause))
            }
            _ => Ok(Some(hz)),
        }
    }
}
