//! The keys of a capture whose rows are real samples of a carrier.

use quadprobe_golden::{Downconverter, Topology};

use super::file::{File, HERTZ, Key};
use crate::error::Result;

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
        topology: Topology,
        if_key: &Key<f64>,
        rate_key: &Key<f64>,
        samples_key: &Key<f64>,
    ) -> Result<Option<Sampling>> {
        let keys = [if_key, rate_key, samples_key];
        let Some(first) = keys.into_iter().flatten().next() else {
            return Ok(None);
        };
        if topology.spec().real_columns.is_empty() {
            let cause = format!(
                "topology {topology} has no real samples, so it takes no if_hz, sample_rate_hz \
                 or frame_samples; its rate is frame_rate_hz"
            );
            return Err(self.fault(first, cause));
        }
        let if_hz = self.number("if_hz", if_key, HERTZ)?;
        let rate_hz = self.number("sample_rate_hz", rate_key, HERTZ)?;
        let samples = self.count("frame_samples", samples_key, 1..=u16::MAX)?;
        let (Some(if_hz), Some(sample_rate_hz), Some(samples)) = (if_hz, rate_hz, samples) else {
            let cause = "real samples need all of if_hz, sample_rate_hz and frame_samples; \
                         for rows of I and Q, give frame_rate_hz alone";
            return Err(self.fault(first, cause));
        };
        if let Err(cause) = Downconverter::new(if_hz, sample_rate_hz, samples.into()) {
            let is_of_carrier = cause.to_string().starts_with("if_hz");
            let key = samples_key.as_ref().filter(|_| !is_of_carrier);
            return Err(self.fault(key.unwrap_or(first), cause));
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
