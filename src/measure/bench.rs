//! Second opinions on a bench method's solution, for mistakes in the setup.

use quadprobe_golden::bench::{Solution, Sweep};
use quadprobe_golden::{Flags, Method};

use super::reading::Key;
use super::rig::wavelength_mm;
use super::warnings::Warnings;
use crate::files::Setup;

/// A sweep that leaves less than this has the right wavelength, and none is searched for.
const SOUND_RESIDUAL: f64 = 0.005;
/// The change of Γ from which a better wavelength is worth a flag.
const SIGNIFICANT_SHIFT: f64 = 0.01;

/// Warns of what the samples say against the setup, whatever the topology.
pub(super) fn check_signal(key: Key, sweep: &Sweep, solution: &Solution, warnings: &mut Warnings) {
    let estimate = solution.estimate;
    if estimate.flags.contains(Flags::ILL_CONDITIONED) {
        warnings.add("geometry", || {
            format!("{key}: the probe positions are ill-conditioned")
        });
    }
    if solution.reversed && solution.residual < 0.5 {
        warnings.reversed(key);
    }
    if estimate.incident == 0.0 && sweep.points().iter().all(|point| point.1.re < 0.0) {
        warnings.add("polarity", || {
            format!("{key}: the outputs are negative; give them a scale of -1 under [columns]")
        });
    }
}

/// Flags a sweep that fits another wavelength much better than the one that it was given.
pub(super) fn check_given_wavelength(
    key: Key,
    sweep: &Sweep,
    solution: &mut Solution,
    warnings: &mut Warnings,
) {
    if solution.residual < SOUND_RESIDUAL {
        return;
    }
    let fit = |wavelength_mm| sweep.measure(Method::Fit, wavelength_mm, None).ok();
    let Some((given, best)) = fit(Some(solution.wavelength_mm)).zip(fit(None)) else {
        return;
    };
    let shift = (best.estimate.gamma - given.estimate.gamma).norm();
    if best.residual < given.residual / 2.0 && shift > SIGNIFICANT_SHIFT.max(3.0 * best.uncertainty)
    {
        solution.estimate.flags |= Flags::SELF_CHECK;
        warnings.add("wavelength", || {
            format!(
                "{key}: the sweep fits a wavelength of {:.2} mm much better than the setup's {:.2}",
                best.wavelength_mm, given.wavelength_mm
            )
        });
    }
}

/// Warns of steps so long that a fitted wavelength may be an alias, which fits just as well.
pub(super) fn check_steps(key: Key, sweep: &Sweep, setup: &Setup, warnings: &mut Warnings) {
    let step_mm = sweep.step_mm();
    if let Ok(expected_mm) = wavelength_mm(setup, key.frequency_hz())
        && step_mm > expected_mm / 4.0
    {
        warnings.add("steps", || {
            format!(
                "{key}: steps of {step_mm:.2} mm are over a quarter of the {expected_mm:.2} mm \
                 that the frequency implies, so the fitted wavelength may be an alias; take \
                 shorter steps, or give wavelength_mm"
            )
        });
    }
}
