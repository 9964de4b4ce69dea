//! Three-term calibration, of raw Touchstone sweeps and of the heads that are not linear.

use std::collections::BTreeMap;
use std::path::Path;

use quadprobe_golden::calibration::{Signature, fit_three_term};
use quadprobe_golden::{Complex64, Flags, Meter};

use super::captures;
use super::dark::{Dark, Frame};
use super::kit::Kit;
use crate::error::{Error, Result};
use crate::files::{Setup, Touchstone, refuse_overwrite};
use crate::measure::calibration::Point;
use crate::measure::reading::Key;
use crate::measure::rig::{Rig, head_at, wavelength_mm};
use crate::measure::rows::progress_bar;
use crate::measure::stream::{Options, Stream};
use crate::measure::warnings::Warnings;

/// From the standards' raw `sweeps`, which refer to one impedance.
pub(super) fn of_sweeps(kit: &Kit, sweeps: &[Touchstone]) -> Result<Vec<Point>> {
    let by_key = |sweep: &Touchstone| {
        sweep
            .points
            .iter()
            .map(|&(hz, raw)| (Key::new(0, Some(hz)), raw))
            .collect()
    };
    fit_readings(kit, &sweeps.iter().map(by_key).collect::<Vec<_>>(), None)
}

/// From the standards' captures. Only a head can have a `dark` one.
pub(super) fn of_captures(
    setup: &Setup,
    kit: &Kit,
    dark: Option<&Dark>,
    output: &Path,
    warnings: &mut Warnings,
) -> Result<Vec<Point>> {
    if kit.standards.len() == 3 {
        warnings.add("unchecked", || {
            "three terms correct what lies between the probes and the load, but unequal probes \
             only in part; a fourth standard shows what is left as the residual"
                .into()
        });
    }
    let paths = kit
        .standards
        .iter()
        .map(|standard| standard.capture.as_path());
    let Some(dark) = dark else {
        let measured = paths.map(|path| measure_capture(path, setup, output, warnings));
        return fit_readings(kit, &measured.collect::<Result<Vec<_>>>()?, Some(setup));
    };
    let measured = paths.map(|path| captures::read(path, setup, output, warnings));
    let measured: Vec<_> = measured.collect::<Result<_>>()?;
    let point = |(key, standards): (Key, Vec<_>)| {
        let dark = dark.frame(key, &standards)?;
        let readings = solve_means(setup, kit, key, &standards, dark)?;
        Ok(fit(kit, key, &readings, Some(setup))?.with_dark(Some(dark)))
    };
    kit.align(&measured)?.into_iter().map(point).collect()
}

fn fit_readings(
    kit: &Kit,
    measured: &[BTreeMap<Key, Complex64>],
    setup: Option<&Setup>,
) -> Result<Vec<Point>> {
    let point = |(key, standards): (Key, Vec<(_, &_)>)| {
        let readings: Vec<_> = standards
            .into_iter()
            .map(|(gamma, &raw)| (gamma, raw))
            .collect();
        fit(kit, key, &readings, setup)
    };
    kit.align(measured)?.into_iter().map(point).collect()
}

fn fit(
    kit: &Kit,
    key: Key,
    readings: &[(Complex64, Complex64)],
    setup: Option<&Setup>,
) -> Result<Point> {
    let fit = fit_three_term(readings).map_err(|error| kit.refusal(key, error))?;
    let wavelength_mm = setup.map(|setup| wavelength_mm(setup, key.frequency_hz()));
    Ok(Point::of_port(key, wavelength_mm.transpose()?, fit))
}

/// Each standard's Γ, with what its mean frame reads once `dark` is out of it.
fn solve_means(
    setup: &Setup,
    kit: &Kit,
    key: Key,
    standards: &[(Complex64, &Signature)],
    dark: Frame,
) -> Result<Vec<(Complex64, Complex64)>> {
    let head = head_at(setup, key.frequency_hz())?.with_dark(dark);
    let mut meter = Meter::new(&head, setup.topology.default_method()).map_err(Error::input)?;
    let reading = |(s, (gamma, signature)): (usize, &(Complex64, &Signature))| {
        meter.push(&signature.mean()[..head.frame_len()]);
        let estimate = meter.read().expect("a frame was pushed");
        check_level(&kit.standards[s].capture, key, estimate.flags)?;
        Ok((*gamma, estimate.gamma))
    };
    standards.iter().enumerate().map(reading).collect()
}

fn check_level(path: &Path, key: Key, flags: Flags) -> Result<()> {
    let faults = [
        (Flags::CLIPPED, "clipped"),
        (Flags::WEAK_SIGNAL, "too weak"),
    ];
    match faults.into_iter().find(|fault| flags.contains(fault.0)) {
        Some((_, fault)) => Err(Error::file(
            path.display(),
            format_args!("{key} is {fault} for a standard"),
        )),
        None => Ok(()),
    }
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
        check_level(path, reading.key(), reading.flags)?;
        raw.insert(reading.key(), reading.gamma);
    }
    Ok(raw)
}
