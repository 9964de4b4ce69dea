//! The meter of one channel and frequency of a `switched` or `dual` capture, on any engine.

use quadprobe_engines::meter;
use quadprobe_golden::{Complex64, Diagnostics, Flags, Head, Meter, Topology};

use super::reading::{Key, Reading};
use super::rig::Rig;
use super::warnings::Warnings;
use crate::Result;

/// Whole frames, few enough to stay in the processor's first cache.
const BATCH_SAMPLES: usize = 512;
/// Rounding that moves Γ by more than the integer engines' own error is worth a warning, and
/// from ten times that it is worth a flag, unless the noise hides it.
const ROUNDING_WARNING: f64 = 1e-4;
const ROUNDING_FLAG: f64 = 1e-3;

/// What turns samples into Γ. All but the first agree bit for bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// The model in floating point
    #[default]
    Golden,
    /// Bit-accurate models of the core, and the firmware's solver
    Fixed,
    /// The generated Verilog in Verilator, and the firmware's solver
    Rtl,
    /// The generated Verilog and the firmware on its soft core, in Verilator
    Soc,
}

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
    wavelength_mm: f64,
    /// Whether the window has a sample that is not a whole count.
    fractional: bool,
}

impl FrameMeter {
    pub(super) fn new(rig: &Rig, head: &Head, engine: Engine) -> Result<Self> {
        let refuse = |cause| crate::Error::file(rig.setup.name(), cause);
        let integer = match engine {
            Engine::Golden => None,
            Engine::Fixed => Some(meter::Engine::Fixed),
            Engine::Rtl => Some(meter::Engine::Rtl),
            Engine::Soc => Some(meter::Engine::Soc),
        };
        let integer = match integer {
            Some(engine) => Some(meter::Meter::new(
                engine,
                &meter::settings(head, rig.method)?,
            )),
            None => None,
        };
        Ok(Self {
            golden: Meter::new(head, rig.method).map_err(refuse)?,
            integer,
            diagnostics: Diagnostics::new(head, rig.method).map_err(refuse)?,
            wavelength_mm: head.geometry().wavelength_mm(),
            fractional: false,
        })
    }

    /// Takes whole frames of I and Q in turn. `samples` is scratch space.
    pub(super) fn push(&mut self, values: &[f64], samples: &mut Vec<Complex64>) -> Result<()> {
        for batch in values.as_chunks().0.chunks(BATCH_SAMPLES) {
            samples.clear();
            samples.extend(batch.iter().map(|&[i, q]| Complex64::new(i, q)));
            self.golden.push(samples);
            self.diagnostics.push(samples);
        }
        // Without an integer engine this serves only a hint, for which one frame is enough.
        let watched = if self.integer.is_some() {
            values
        } else {
            &values[..4]
        };
        self.fractional |= watched.iter().any(|&value| value != value as i64 as f64);
        if let Some(meter) = &mut self.integer {
            meter.push(values)?;
        }
        Ok(())
    }

    /// The reading over the frames since the last one. There must have been some.
    pub(super) fn read(&mut self, rig: &Rig, key: Key, warnings: &mut Warnings) -> Result<Reading> {
        let results = self.golden.read().zip(self.diagnostics.read());
        let (exact, diagnosis) = results.expect("a window has frames");
        let diagnosis = diagnosis.given(&exact);
        let estimate = self
            .integer
            .as_mut()
            .map_or(Ok(exact), meter::Meter::read)?;
        let fractional = std::mem::take(&mut self.fractional);
        let rounding = if fractional {
            (estimate.gamma - exact.gamma).norm()
        } else {
            0.0
        };
        let swamped = rounding > ROUNDING_FLAG.max(3.0 * diagnosis.uncertainty);

        let advice = match rig.setup.full_scale {
            None => "if they are volts, give full_scale in the setup",
            Some(_) => "check full_scale, or use --engine golden",
        };
        if rounding > ROUNDING_WARNING.max(diagnosis.uncertainty) {
            warnings.add("rounding", || {
                format!("{key}: rounding the samples to counts moved Γ by {rounding:.1e}; {advice}")
            });
        } else if fractional
            && rig.setup.full_scale.is_none()
            && exact.flags.contains(Flags::WEAK_SIGNAL)
        {
            warnings.add("volts", || {
                format!("{key}: the samples are under 2 counts; {advice}")
            });
        }
        if diagnosis.phase_drift {
            warnings.add("drift", || {
                format!(
                    "{key}: the source's phase drifts; use a smaller --every, or another method"
                )
            });
        }
        if diagnosis.reversed {
            warnings.reversed(key);
        }

        let full_scale = full_scale_amplitude(rig.setup.topology == Topology::Dual);
        let dbfs = 20.0 * (estimate.incident / full_scale).log10();
        Ok(Reading {
            uncertainty: Some(diagnosis.uncertainty.hypot(rounding).min(1.0)),
            residual: Some(diagnosis.residual),
            incident: Some(estimate.incident),
            incident_dbfs: dbfs.is_finite().then_some(dbfs),
            wavelength_mm: Some(self.wavelength_mm),
            flags: estimate.flags | diagnosis.flags | Flags::WEAK_SIGNAL.when(swamped),
            ..Reading::new(key, estimate.gamma, rig.setup.reference_ohms)
        })
    }
}
