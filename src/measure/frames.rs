//! The meter of one channel and frequency of a head's capture, on any engine.

use quadprobe_engines::meter;
use quadprobe_golden::{Complex64, Diagnostics, Estimate, Flags, Head, Meter};

use super::advice;
use super::engine::Engine;
use super::reading::{Key, Reading};
use super::real::core_gain;
use super::rig::Rig;
use super::run::Run;
use super::warnings::Warnings;
use crate::error::{Error, Result};

/// Whole frames, few enough to stay in the processor's first cache.
const BATCH_SAMPLES: usize = 512;
/// Rounding that moves Γ by ten times the integer engines' own error is worth a flag, unless the
/// noise hides it.
const ROUNDING_FLAG: f64 = 1e-3;

/// The incident amplitude that fills the ADC, through a detector that `squares` it or does not.
pub(super) fn full_scale_amplitude(squares: bool) -> f64 {
    const COUNTS: f64 = 32_768.0;
    if squares { COUNTS.sqrt() } else { COUNTS }
}

pub(super) struct FrameMeter {
    /// Beside an integer engine, it shows what rounding the samples did.
    golden: Meter,
    integer: Option<meter::Meter>,
    diagnostics: Diagnostics,
    /// Only probes have one, and only they leave a residual.
    wavelength_mm: Option<f64>,
    /// Whether the window has a sample that is not a whole count.
    fractional: bool,
}

impl FrameMeter {
    pub(super) fn new(rig: &Rig, head: &Head, engine: Engine) -> Result<Self> {
        let refuse = |cause| Error::file(rig.setup.name(), cause);
        let integer = engine.integer().map(|engine| -> Result<_> {
            let mut settings = meter::settings(head, rig.method)?;
            settings.clip_level = rig.setup.clip_counts;
            let adapted = core_gain(&rig.setup).map(|gain| gain.adapt(&settings));
            Ok(meter::Meter::new(engine, &adapted.unwrap_or(settings)))
        });
        let golden = Meter::new(head, rig.method).map_err(refuse)?;
        Ok(Self {
            golden: golden.clipping_at(rig.setup.clip_counts.into()),
            integer: integer.transpose()?,
            diagnostics: Diagnostics::new(head, rig.method).map_err(refuse)?,
            wavelength_mm: head.probes().map(|probes| probes.wavelength_mm()),
            fractional: false,
        })
    }

    /// Takes whole frames. `samples` is scratch space.
    pub(super) fn push(&mut self, run: Run, samples: &mut Vec<Complex64>) -> Result<()> {
        for batch in run.values.as_chunks().0.chunks(BATCH_SAMPLES) {
            samples.clear();
            samples.extend(batch.iter().map(|&[i, q]| Complex64::new(i, q)));
            self.golden.push(samples);
            self.diagnostics.push(samples);
        }
        // Without an integer engine this serves only a hint, for which one frame is enough.
        let watched = if self.integer.is_some() {
            run.values
        } else {
            &run.values[..4]
        };
        self.fractional |= watched.iter().any(|&value| value != value as i64 as f64);
        if let Some(meter) = &mut self.integer {
            meter.push(run.counts)?;
        }
        Ok(())
    }

    /// The reading over the frames since the last one, which start at `first_frame`. There must
    /// have been some.
    pub(super) fn read(
        &mut self,
        rig: &Rig,
        key: Key,
        first_frame: u64,
        warnings: &mut Warnings,
    ) -> Result<Reading> {
        let results = self.golden.read().zip(self.diagnostics.read());
        let (exact, diagnosis) = results.expect("a window has frames");
        let diagnosis = diagnosis.given(&exact);
        let estimate = self
            .integer
            .as_mut()
            .map_or(Ok(exact), meter::Meter::read)?;
        let fractional = std::mem::take(&mut self.fractional);
        let rounding = fractional.then(|| (estimate.gamma - exact.gamma).norm());
        // The down-converter marks a clipped frame by spoiling it, which is no fault of the scale.
        let blamed = rounding.filter(|_| !estimate.flags.contains(Flags::CLIPPED));
        advice::on_scale(rig, key, &exact, blamed, diagnosis.uncertainty, warnings);
        advice::on_signal(rig, key, first_frame, &diagnosis, warnings);

        let rounding = rounding.unwrap_or(0.0);
        let swamped = blamed > Some(ROUNDING_FLAG.max(3.0 * diagnosis.uncertainty));
        let mut reading = Reading {
            uncertainty: Some(diagnosis.uncertainty.hypot(rounding).min(1.0)),
            residual: self.wavelength_mm.map(|_| diagnosis.residual),
            wavelength_mm: self.wavelength_mm,
            worst_frame: diagnosis.worst.map(|worst| first_frame + worst.index),
            worst_gamma: diagnosis.worst.map(|worst| worst.gamma),
            flags: estimate.flags | diagnosis.flags | Flags::WEAK_SIGNAL.when(swamped),
            ..Reading::new(key, estimate.gamma, rig.setup.reference_ohms)
        };
        add_levels(&mut reading, &estimate, rig);
        Ok(reading)
    }
}

/// The waves' levels, against the ADC's full scale and in watts.
fn add_levels(reading: &mut Reading, estimate: &Estimate, rig: &Rig) {
    let full_scale = full_scale_amplitude(rig.setup.topology.spec().multiplies());
    let dbfs = 20.0 * (estimate.incident / full_scale).log10();
    reading.incident = Some(estimate.incident);
    reading.incident_dbfs = dbfs.is_finite().then_some(dbfs);
    reading.coherence = estimate.powers.map(|powers| powers.coherence);

    let Some(dbm) = rig.setup.full_scale_dbm else {
        return;
    };
    let watts = |amplitude: f64| 10f64.powf(dbm / 10.0 - 3.0) * (amplitude / full_scale).powi(2);
    let by_gamma = estimate.incident * estimate.gamma.norm();
    reading.forward_w = Some(watts(estimate.incident));
    reading.reflected_w = Some(watts(
        estimate.powers.map_or(by_gamma, |powers| powers.reflected),
    ));
    reading.peak_forward_w = estimate.powers.map(|powers| watts(powers.peak));
    reading.peak_reflected_w = estimate.powers.map(|powers| watts(powers.peak_reflected));
}
