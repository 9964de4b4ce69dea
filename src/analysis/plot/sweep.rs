//! The standing wave of a sweep, beside its least-squares fit.

use num_complex::Complex64;
use quadprobe_golden::bench::{Signal, Solution, Sweep};

use super::Chart;
use super::chart::extent;

const CURVE_POINTS: u32 = 1500;

/// The size of the samples along the line, and their phase if they have one.
pub(crate) fn standing_wave(sweep: &Sweep, solution: &Solution) -> Vec<Chart> {
    let span_mm = extent(sweep.points().iter().map(|point| point.0));
    let step_mm = (span_mm.end - span_mm.start) / f64::from(CURVE_POINTS);
    let along = || (0..=CURVE_POINTS).map(|n| span_mm.start + f64::from(n) * step_mm);
    let chart = |title: &str, y_label: &str, value: &dyn Fn(f64, Complex64) -> f64| {
        let measured = sweep.points().iter().map(|&(l, z)| (l, value(l, z)));
        Chart::new(title, "distance from the load, mm", y_label)
            .points("measured", measured)
            .line(
                "least-squares fit",
                along().map(|l| (l, value(l, solution.fitted(l)))),
            )
    };

    let (rho, angle) = solution.estimate.gamma.to_polar();
    let ratio = match solution.estimate.vswr() {
        Some(vswr) => format!("VSWR {vswr:.2}"),
        None => "full reflection".into(),
    };
    let (angle_deg, wavelength_mm) = (angle.to_degrees(), solution.wavelength_mm);
    let title = format!("|Γ| = {rho:.3} at {angle_deg:.1}°, {ratio}, λ = {wavelength_mm:.1} mm");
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
