//! Three-term calibration, of raw Touchstone sweeps and of the heads that are not linear.

use std::collections::BTreeMap;
use std::path::Path;

use quadprobe_golden::calibration::fit_three_term;
use quadprobe_golden::{Complex64, Flags};

use super::kit::Kit;
use crate::error::{Error, Result};
use crate::files::{Setup, Touchstone, refuse_overwrite};
use crate::measure::calibration::Point;
use crate::measure::reading::Key;
use crate::measure::rig::{Rig, wavelength_mm};
use crate::measure::rows::progress_bar;
use crate::measure::stream::{Options, Stream};
use crate::measure::warnings::Warnings;

/// Keeps the calibration file small enough to be read back.
const MAX_POINTS: usize = 131_072;

/// `setup` is that of the standards' captures, or `None` for raw sweeps.
pub(super) fn calibrate(
    setup: Option<&Setup>,
    kit: &Kit,
    output: &Path,
    warnings: &mut Warnings,
) -> Result<Vec<Point>> {
    let measure = |path: &Path| match setup {
        Some(setup) => measure_capture(path, setup, output, warnings),
        None => read_sweep(path),
    };
    let paths = kit
        .standards
        .iter()
        .map(|standard| standard.capture.as_path());
    let measured: Vec<_> = paths.map(measure).collect::<Result<_>>()?;
    if setup.is_some() && kit.standards.len() == 3 {
        warnings.add("unchecked", || {
            "three terms correct what lies between the probes and the load, but unequal probes \
             only in part; a fourth standard shows what is left as the residual"
                .into()
        });
    }
    let point = |(key, standards): (Key, Vec<_>)| {
        let fit = fit_three_term(&standards).map_err(|error| kit.refusal(key, error))?;
        Ok(Point {
            channel: key.channel,
            frequency_hz: key.frequency_hz(),
            wavelength_mm: setup
                .map(|setup| wavelength_mm(setup, key.frequency_hz()))
                .transpose()?,
            residual: fit.residual,
            condition: fit.condition,
            head: None,
            three_term: Some(fit.terms.into()),
        })
    };
    kit.align(&measured)?.into_iter().map(point).collect()
}

fn read_sweep(path: &Path) -> Result<BTreeMap<Key, Complex64>> {
    let points = Touchstone::read(path)?.points.into_iter();
    if points.len() > MAX_POINTS {
        let cause = format!("more than the limit of {MAX_POINTS} points in a calibration");
        return Err(Error::file(path.display(), cause));
    }
    Ok(points
        .map(|(hz, raw)| (Key::new(0, Some(hz)), raw))
        .collect())
}

fn measure_capture(
    path: &Path,
    setup: &Setup,
    output: &Path,
    warnings: &mut Warnings,
) -> Result<BTreeMap<Key, Complex64>> {
    // A matched load shows no wavelength to fit.
    if let Ok(None) = setup.wavelength_mm_at(setup.frequency_hz) {
        return Err(Error::file(
            setup.name(),
            "a calibration needs wavelength_mm",
        ));
    }
    let rig = Rig::new(setup.clone(), None, None)?;
    let mut stream = Stream::open(path, rig, Options::default(), progress_bar(), warnings)?;
    refuse_overwrite(output, &stream.rows.paths())?;
    let mut raw = BTreeMap::new();
    while let Some(reading) = stream.next(warnings)? {
        for (flag, fault) in [
            (Flags::CLIPPED, "clipped"),
            (Flags::WEAK_SIGNAL, "too weak"),
        ] {
            if reading.flags.contains(flag) {
                let cause = format!("{} is {fault} for a standard", reading.key());
                return Err(Error::file(path.display(), cause));
            }
        }
        raw.insert(reading.key(), reading.gamma);
    }
    Ok(raw)
}
