//! Calibrates a `switched` head from the mean frames of its captures.

use std::collections::BTreeMap;
use std::path::Path;

use quadprobe_golden::calibration::{CalibrationError, HeadFit, fit_head};
use quadprobe_golden::{Complex64, Flags, Head, Meter, Method};

use super::kit::Kit;
use crate::error::{Error, Result};
use crate::files::{Setup, refuse_overwrite};
use crate::measure::calibration::Point;
use crate::measure::reading::{Key, nearest};
use crate::measure::rig::head_at;
use crate::measure::rows::{Rows, progress_bar};
use crate::measure::run::Run;
use crate::measure::warnings::Warnings;

type Frame = [Complex64; 4];

/// The largest standard error of a standard's mean frame, as a part of that frame.
const MAX_NOISE: f64 = 0.02;
/// The most that a dark frame may vary from probe to probe, as a part of a standard's frame.
const MAX_DARK_SIGNAL: f64 = 0.2;
/// A fitted head this many times worse than its geometry has seen one load twice.
const MAX_WORSENING: f64 = 20.0;
/// No flaw of a head moves an uncalibrated reading this far.
const MAX_RAW_ERROR: f64 = 0.9;

/// The sums of one channel and frequency of a capture.
#[derive(Clone, Copy, Default)]
struct Sums {
    frames: f64,
    samples: Frame,
    energy: f64,
    clipped: bool,
}

impl Sums {
    fn push(&mut self, run: Run) {
        self.clipped |= run.clipped || run.values.iter().any(|&value| value.abs() >= 32_766.5);
        for frame in run.values.as_chunks::<8>().0 {
            self.frames += 1.0;
            for (sum, &[i, q]) in self.samples.iter_mut().zip(frame.as_chunks().0) {
                *sum += Complex64::new(i, q);
                self.energy += i * i + q * q;
            }
        }
    }

    fn mean(&self) -> Frame {
        self.samples.map(|sum| sum / self.frames)
    }

    /// The standard error of the mean frame's norm.
    fn noise(&self) -> f64 {
        let variance = self.energy / self.frames - distance(self.mean(), Frame::default()).powi(2);
        (variance.max(0.0) / self.frames).sqrt()
    }
}

fn distance(a: Frame, b: Frame) -> f64 {
    (0..4).map(|n| (a[n] - b[n]).norm_sqr()).sum::<f64>().sqrt()
}

pub(super) fn calibrate(
    setup: &Setup,
    kit: &Kit,
    dark: Option<&Path>,
    output: &Path,
    warnings: &mut Warnings,
) -> Result<Vec<Point>> {
    let mut read = |path: &Path| read(path, setup, output, warnings);
    let measured: Result<Vec<_>> = kit.standards.iter().map(|s| read(&s.capture)).collect();
    let dark = dark
        .map(|path| read(path).map(|sums| (path, sums)))
        .transpose()?;
    let mut points = Vec::new();
    for (key, standards) in kit.align(&measured?)? {
        let head = head_at(setup, key.frequency_hz())?;
        let dark = match &dark {
            Some((path, sums)) => dark_frame(path, sums, key, &standards)?,
            None => Frame::default(),
        };
        let fit = fit(&head, kit, key, &standards, dark)?;
        if !fit.imbalance_fitted {
            warnings.add("imbalance", || {
                format!(
                    "{key}: these standards do not reveal the demodulator's imbalance, so k stays \
                     0; add a fourth that is out of line with them, such as an offset short"
                )
            });
        }
        if let Some(s) = standards.iter().position(|s| is_far_off(&head, s, dark)) {
            warnings.add("label", || {
                let (file, what) = (kit.standards[s].capture.display(), &kit.standards[s].what);
                format!(
                    "{file}: uncalibrated, {key} reads nothing like {what}; check the label, \
                     probe_positions_mm and invert_q"
                )
            });
        }
        points.push(Point {
            channel: key.channel,
            frequency_hz: key.frequency_hz(),
            wavelength_mm: Some(head.geometry().wavelength_mm()),
            residual: fit.residual,
            condition: fit.condition,
            head: Some(fit.response.into()),
            three_term: None,
        });
    }
    Ok(points)
}

fn read(
    path: &Path,
    setup: &Setup,
    output: &Path,
    warnings: &mut Warnings,
) -> Result<BTreeMap<Key, Sums>> {
    let mut rows = Rows::open(path, setup, progress_bar())?;
    refuse_overwrite(output, &rows.paths())?;
    let mut sums = BTreeMap::<_, Sums>::new();
    let mut add = |run: Run| {
        sums.entry(run.key).or_default().push(run);
        Ok(())
    };
    while rows.advance(&mut add)? {}
    warnings.extend(rows.capture.warnings());
    match sums.iter().find(|entry| entry.1.clipped) {
        Some((key, _)) => Err(Error::file(
            path.display(),
            format_args!("the ADC clipped on {key}; lower the level and capture it again"),
        )),
        None => Ok(sums),
    }
}

/// The dark frame at the same frequency, or else over all of the channel's frequencies.
fn dark_frame(
    path: &Path,
    dark: &BTreeMap<Key, Sums>,
    key: Key,
    standards: &[(Complex64, Sums)],
) -> Result<Frame> {
    let sums = nearest(dark, key).copied().unwrap_or_else(|| {
        let of_channel = dark.iter().filter(|entry| entry.0.channel == key.channel);
        of_channel.fold(Sums::default(), |total, (_, sums)| Sums {
            frames: total.frames + sums.frames,
            samples: std::array::from_fn(|n| total.samples[n] + sums.samples[n]),
            ..total
        })
    });
    if sums.frames == 0.0 {
        return Err(Error::file(
            path.display(),
            format_args!("it has no channel {}", key.channel),
        ));
    }
    let frame = sums.mean();
    let common = [frame.iter().sum::<Complex64>() / 4.0; 4];
    let strongest = standards
        .iter()
        .map(|s| distance(s.1.mean(), common))
        .fold(0.0, f64::max);
    if distance(frame, common) > MAX_DARK_SIGNAL * strongest {
        let cause = format!("it is not dark on {key}; capture it with the source off");
        return Err(Error::file(path.display(), cause));
    }
    Ok(frame)
}

fn fit(
    head: &Head,
    kit: &Kit,
    key: Key,
    standards: &[(Complex64, Sums)],
    dark: Frame,
) -> Result<HeadFit> {
    let is_noisy = |(_, sums): &(_, Sums)| sums.noise() > MAX_NOISE * distance(sums.mean(), dark);
    if let Some(s) = standards.iter().position(is_noisy) {
        return Err(Error::file(
            kit.standards[s].capture.display(),
            format_args!("{key} is too weak or unsteady for a standard; raise the level"),
        ));
    }
    let means: Vec<_> = standards
        .iter()
        .map(|(gamma, sums)| (*gamma, sums.mean()))
        .collect();
    let fit = fit_head(&means, dark).map_err(|error| kit.refusal(key, error))?;
    let condition = fit.response.condition_number();
    if condition > MAX_WORSENING * head.geometry().condition_number() {
        return Err(kit.refusal(key, CalibrationError::BlindHead(condition)));
    }
    Ok(fit)
}

/// Three standards fit any labels, so only the stated geometry can show that two were swapped.
fn is_far_off(head: &Head, (gamma, sums): &(Complex64, Sums), dark: Frame) -> bool {
    let frame: Frame = std::array::from_fn(|n| sums.mean()[n] - dark[n]);
    let raw = Meter::new(head, Method::Coherent)
        .ok()
        .and_then(|mut meter| {
            meter.push(&frame);
            meter.read()
        });
    raw.is_some_and(|raw| {
        !raw.flags.contains(Flags::ILL_CONDITIONED) && (raw.gamma - gamma).norm() > MAX_RAW_ERROR
    })
}
