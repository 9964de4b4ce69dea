//! The standing wave of a sweep, beside its least-squares fit.

use num_complex::Complex64;
use quadprobe_golden::bench::{Signal, Solution, Sweep};
use quadprobe_golden::{Estimate, Flags};

use super::chart::{Chart, extent};

const CURVE_POINTS: u32 = 1500;

/// A load in a few words.
pub(crate) fn caption(estimate: &Estimate) -> String {
    let (rho, angle) = estimate.gamma.to_polar();
    let ratio = match estimate.vswr() {
        Some(vswr) => format!("VSWR {vswr:.2}"),
        None => "full reflection".into(),
    };
    format!("|Γ| = {rho:.3} at {:.1}°, {ratio}", angle.to_degrees())
}

/// The size of the samples along the line, and their phase if they have one.
pub(crate) fn standing_wave(sweep: &Sweep, solution: &Solution) -> Vec<Chart> {
    let span_mm = extent(sweep.points().iter().map(|point| point.0));
    let step_mm = (span_mm.end - span_mm.start) / f64::from(CURVE_POINTS);
    let along = || (0..=CURVE_POINTS).map(|n| span_mm.start + f64::from(n) * step_mm);
    let doubts = solution.estimate.flags.without(Flags::FULL_REFLECTION);
    let legend = match doubts.names().collect::<Vec<_>>().join(", ") {
        flags if flags.is_empty() => "measured".into(),
        flags => format!("measured ({flags})"),
    };
    let chart = |title: &str, y_label: &str, value: &dyn Fn(f64, Complex64) -> f64| {
        let measured = sweep.points().iter().map(|&(l, z)| (l, value(l, z)));
        Chart::new(title, "distance from the load, mm", y_label)
            .points(&legend, measured)
            .line(
                "least-squares fit",
                along().map(|l| (l, value(l, solution.fitted(l)))),
            )
    };

    let (load, wavelength_mm) = (caption(&solution.estimate), solution.wavelength_mm);
    let title = format!("{load}, λ = {wavelength_mm:.1} mm");
    if sweep.signal() == Signal::Power {
        return vec![chart(&title, "detected power", &|_, u| u.re)];
    }
    let deviation_deg = |l, z| solution.phase_deviation(l, z).to_degrees();
    vec![
        chart(&title, "|I + jQ|", &|_, z| z.norm()),
        chart(
            "Phase, less that of a matched line",
            "degrees",
            &deviation_deg,
        ),
    ]
}
