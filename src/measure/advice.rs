//! The warnings that go with a head's reading: what was seen, and what to do about it.

use quadprobe_golden::{Diagnosis, Estimate, Flags, Method, Suspect};

use super::reading::Key;
use super::rig::Rig;
use super::warnings::Warnings;

/// Rounding that moves Γ by more than the integer engines' own error is worth a warning.
const ROUNDING_WARNING: f64 = 1e-4;
/// No 16-bit I and Q give an amplitude over this.
const LARGEST_AMPLITUDE: f64 = 32_768.0 * std::f64::consts::SQRT_2;

/// Warns of samples that are not on the scale of 16-bit counts. If some were fractions, `rounding` is
/// how far making them whole moved Γ.
pub(super) fn on_scale(
    rig: &Rig,
    key: Key,
    exact: &Estimate,
    rounding: Option<f64>,
    uncertainty: f64,
    warnings: &mut Warnings,
) {
    let unscaled = rig.setup.full_scale.is_none();
    let advice = match (unscaled, &rig.setup.sampling) {
        (true, None) => "if they are volts, give full_scale in the setup",
        _ => "check full_scale, or use --engine golden",
    };
    match rounding {
        Some(moved) if moved > ROUNDING_WARNING.max(uncertainty) => warnings.add("rounding", || {
            format!("{key}: rounding the samples to counts moved Γ by {moved:.1e}; {advice}")
        }),
        Some(_) if unscaled && exact.flags.contains(Flags::WEAK_SIGNAL) => warnings.add("volts", || {
            format!("{key}: the samples are under 2 counts; if they are volts, give full_scale in the setup")
        }),
        _ if exact.incident > LARGEST_AMPLITUDE => warnings.add("wide", || {
            format!("{key}: the samples are past 16 bits; set full_scale to the largest that the ADC can give")
        }),
        _ => {}
    }
}

/// Warns of what the diagnostics found in the window that starts at `first_frame`.
pub(super) fn on_signal(
    rig: &Rig,
    key: Key,
    first_frame: u64,
    diagnosis: &Diagnosis,
    warnings: &mut Warnings,
) {
    let mut warn = |kind, text: &str| warnings.add(kind, || format!("{key}: {text}"));
    let has_arms = rig.setup.topology.spec().has_arms();
    if diagnosis.phase_drift {
        warn(
            "drift",
            "the source's phase drifts; use a smaller --every, or --method power",
        );
    } else if diagnosis.flags.contains(Flags::MODULATED) {
        warn(
            "modulated",
            "the signal is modulated or off frequency; use --method power",
        );
    }
    if diagnosis.flags.contains(Flags::INCOHERENT) && rig.method == Method::Correlation {
        warn(
            "incoherent",
            "the reflection does not follow the forward wave, so correlation reads low; use --method power",
        );
    }
    if diagnosis.reversed && has_arms {
        warn(
            "reversed",
            "more comes back than goes in; if the load is passive, check the order and the signs of the columns",
        );
    } else if diagnosis.reversed {
        warnings.reversed(key);
    }
    if let Some(worst) = diagnosis.worst {
        warnings.add("unsteady", || {
            let (frame, size) = (first_frame + worst.index, worst.gamma.norm());
            format!("{key}: Γ moved; frame {frame} reflected most, with |Γ| = {size:.3} at the sensor; use a smaller --every")
        });
    }
    if let Some(suspect) = diagnosis.suspect {
        warnings.add(kind(suspect), || {
            format!("{key}: {}", describe(suspect, diagnosis.implied_error, rig))
        });
    }
}

fn kind(suspect: Suspect) -> &'static str {
    match suspect {
        Suspect::Offset { .. } => "offset",
        Suspect::Frequency { .. } => "frequency",
        Suspect::Turning => "turning",
        Suspect::Misfit => "misfit",
        Suspect::Still { .. } => "still",
        Suspect::NoDark => "dark",
    }
}

fn describe(suspect: Suspect, error: f64, rig: &Rig) -> String {
    const DARK: &str = "record the source off, and use `quadprobe calibrate --dark`";
    match suspect {
        Suspect::Offset { counts } => {
            format!(
                "the residual fits a DC offset of {counts:.0} counts, which would move Γ by {error:.3}; \
                 {DARK}; if that finds none, the probes are unequal or misplaced"
            )
        }
        Suspect::Frequency { ratio } => format!(
            "the probes fit {ratio:.3} times the stated frequency, which moves Γ by {error:.3}; check \
             frequency_hz, the wavelength and probe_positions_mm"
        ),
        Suspect::Turning => format!(
            "the phase turns from probe to probe, which moves Γ by {error:.3}; tune the demodulator \
             to the source, raise the frame rate, or calibrate"
        ),
        Suspect::Misfit => format!(
            "the residual implies an error in Γ of about {error:.2}; check the probes, or calibrate"
        ),
        Suspect::Still { word } => {
            let spec = rig.setup.topology.spec();
            let column = match rig.setup.sampling {
                Some(_) => spec.real_columns[word / 2],
                None => spec.columns[word],
            };
            format!("{column} never changes while other columns do; check that its input is alive")
        }
        Suspect::NoDark => format!("at this level a DC offset would pass for a signal; {DARK}"),
    }
}
