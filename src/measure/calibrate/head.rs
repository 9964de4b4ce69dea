//! Calibrates a linear head from the frame that each of its standards gives.

use std::path::Path;

use quadprobe_golden::calibration::{CalibrationError, HeadFit, Pattern, Signature, fit_linear};
use quadprobe_golden::{Complex64, Flags, Head};

use super::captures;
use super::dark::{Dark, Frame};
use super::kit::Kit;
use crate::error::{Error, Result};
use crate::files::Setup;
use crate::measure::calibration::Point;
use crate::measure::reading::Key;
use crate::measure::rig::head_at;
use crate::measure::warnings::Warnings;

/// The largest standard error of a standard's frame, as a part of that frame.
const MAX_NOISE: f64 = 0.02;
/// The incoherent part of a modulated standard's power that is refused, and that is warned of. A
/// late reflection reads low by about as much.
const MAX_INCOHERENCE: f64 = 0.05;
const DOUBTFUL_INCOHERENCE: f64 = 5e-4;
/// A fitted head this many times worse than its geometry has seen one load twice.
const MAX_WORSENING: f64 = 20.0;
/// No flaw of a head of probes moves an uncalibrated reading this far.
const MAX_RAW_ERROR: f64 = 0.9;
/// No coupler has a directivity or a source match under 6 dB.
const MAX_LEAK: f64 = 0.5;

/// The standards at one channel and frequency.
struct Bench<'a> {
    kit: &'a Kit,
    key: Key,
    head: Head,
    dark: Frame,
    standards: Vec<(Complex64, Pattern)>,
}

pub(super) fn calibrate(
    setup: &Setup,
    kit: &Kit,
    dark: Option<&Dark>,
    output: &Path,
    warnings: &mut Warnings,
) -> Result<Vec<Point>> {
    let measured = kit
        .standards
        .iter()
        .map(|s| captures::read(&s.capture, setup, output, warnings));
    let measured: Vec<_> = measured.collect::<Result<_>>()?;
    let point = |(key, standards): (Key, Vec<(Complex64, &Signature)>)| {
        let dark = dark.map_or(Ok(Frame::default()), |dark| dark.frame(key, &standards))?;
        let bench = Bench {
            kit,
            key,
            head: head_at(setup, key.frequency_hz())?,
            dark,
            standards: standards
                .iter()
                .map(|(gamma, s)| (*gamma, s.pattern(dark)))
                .collect(),
        };
        bench.check_signals(warnings)?;
        let fit = bench.fit(setup.sampling.is_none())?;
        bench.doubt(&fit, warnings);
        Ok(Point::of_head(
            key,
            bench.head.probes().map(|probes| probes.wavelength_mm()),
            fit,
        ))
    };
    kit.align(&measured)?.into_iter().map(point).collect()
}

impl Bench<'_> {
    fn check_signals(&self, warnings: &mut Warnings) -> Result<()> {
        for ((_, pattern), standard) in self.standards.iter().zip(&self.kit.standards) {
            let fault = |cause: String| {
                Error::file(
                    standard.capture.display(),
                    format_args!("{} {cause}", self.key),
                )
            };
            if pattern.error > MAX_NOISE {
                return Err(fault(
                    "is too weak or unsteady for a standard; raise the level".into(),
                ));
            }
            let incoherent = || {
                fault(format!(
                    "is modulated, and {:.2} % of its power is noise or comes back late; calibrate \
                     at the sensor, or with a steady carrier",
                    100.0 * pattern.incoherence
                ))
            };
            if pattern.incoherence > MAX_INCOHERENCE {
                return Err(incoherent());
            } else if pattern.incoherence > DOUBTFUL_INCOHERENCE {
                warnings.add("incoherent", || incoherent().to_string());
            }
        }
        Ok(())
    }

    fn fit(&self, has_demodulator: bool) -> Result<HeadFit> {
        let frames: Vec<_> = self
            .standards
            .iter()
            .map(|(gamma, p)| (*gamma, p.frame))
            .collect();
        let refuse = |error| self.kit.refusal(self.key, error);
        let fit = fit_linear(
            &self.head,
            &frames,
            self.dark,
            has_demodulator && self.is_steady(),
        )
        .map_err(refuse)?;
        let condition = fit.response.condition_number();
        match self.head.probes() {
            Some(probes) if condition > MAX_WORSENING * probes.condition_number() => {
                Err(refuse(CalibrationError::BlindHead(condition)))
            }
            _ => Ok(fit),
        }
    }

    fn is_steady(&self) -> bool {
        self.standards.iter().all(|standard| standard.1.is_mean)
    }

    /// Three standards fit any labels, so only what a head can be like shows that two were swapped.
    fn doubt(&self, fit: &HeadFit, warnings: &mut Warnings) {
        let key = self.key;
        if self.head.probes().is_none() {
            let [[forward, leak], [back, reflected]] =
                [fit.response.incident, fit.response.reflected]
                    .map(|frame| self.head.frame_waves(&frame));
            if leak.norm() > MAX_LEAK * reflected.norm() || back.norm() > MAX_LEAK * forward.norm()
            {
                warnings.add("label", || format!("{key}: the standards give a directivity or a source match under 6 dB; check their labels, and which input is which"));
            }
            return;
        }
        if !fit.imbalance_fitted {
            let advice = match self.is_steady() {
                true => "add a fourth that is out of line with them, such as an offset short",
                false => "it takes four, captured with a steady carrier",
            };
            warnings.add("imbalance", || format!("{key}: these standards do not reveal the demodulator's imbalance, so k stays 0; {advice}"));
        }
        if let Some(s) = self.standards.iter().position(|s| self.is_far_off(s)) {
            warnings.add("label", || {
                let (file, what) = (
                    self.kit.standards[s].capture.display(),
                    &self.kit.standards[s].what,
                );
                format!(
                    "{file}: uncalibrated, {key} reads nothing like {what}; check the label, \
                     probe_positions_mm and invert_q"
                )
            });
        }
    }

    fn is_far_off(&self, (gamma, pattern): &(Complex64, Pattern)) -> bool {
        let [a, b] = self
            .head
            .clone()
            .with_dark(self.dark)
            .frame_waves(&pattern.frame);
        !self.head.flags().contains(Flags::ILL_CONDITIONED)
            && (b / a - gamma).norm() > MAX_RAW_ERROR
    }
}
