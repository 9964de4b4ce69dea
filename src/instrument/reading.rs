//! One reading of an instrument.

use num_complex::Complex64;
use quadprobe_golden::{Estimate, Flags};
use serde::Serialize;

/// One measurement of the load.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reading {
    pub(crate) gamma: Complex64,
    /// `None` where there is no signal at all, or no full scale to compare it with.
    pub(crate) incident_dbfs: Option<f64>,
    pub(crate) flags: Flags,
    pub(crate) details: Details,
    pub(crate) watts: Watts,
}

/// What only some methods give, and no firmware of version 0.1. Powers are at the sensor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Details {
    /// The standard uncertainty of Γ.
    pub(crate) uncertainty: Option<f64>,
    pub(crate) coherence: Option<f64>,
    pub(crate) reflected_dbfs: Option<f64>,
    /// The incident power of the strongest frame.
    pub(crate) peak_dbfs: Option<f64>,
    /// |Γ| of the frame that reflected most.
    pub(crate) worst_gamma_mag: Option<f64>,
    pub(crate) residual: Option<f64>,
    pub(crate) peak_reflected_dbfs: Option<f64>,
}

/// The mean and the peak power of both waves, where the power at full scale is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Watts {
    pub(crate) forward_w: Option<f64>,
    pub(crate) reflected_w: Option<f64>,
    pub(crate) peak_forward_w: Option<f64>,
    pub(crate) peak_reflected_w: Option<f64>,
}

impl Reading {
    pub(crate) fn new(gamma: Complex64, incident_dbfs: Option<f64>, flags: Flags) -> Self {
        Self {
            gamma,
            incident_dbfs,
            flags,
            details: Details::default(),
            watts: Watts::default(),
        }
    }

    /// From the texts of Γ's parts, the level and the flags, and those of `DETails?` if any.
    pub(super) fn parse([re, im, level, flags]: [&str; 4], details: &[&str]) -> Option<Self> {
        let part = |text| quantity(text)?.filter(|part| part.abs() <= MAX_GAMMA_PART);
        let mut reading = Self::new(
            Complex64::new(part(re)?, part(im)?),
            quantity(level)?,
            Flags::from_bits(flags.parse::<u16>().ok()?.into()),
        );
        if !details.is_empty() {
            reading.details = Details::parse(details)?;
        }
        Some(reading)
    }

    /// With watts, if the forward power that reads 0 dBFS is known.
    pub(crate) fn in_watts(self, full_scale_dbm: Option<f64>) -> Self {
        let watts = |dbfs: Option<f64>| Some(10f64.powf((dbfs? + full_scale_dbm? - 30.0) / 10.0));
        // Without any signal there is no level, and no power either.
        let silence = self.incident_dbfs.is_none().then_some(f64::NEG_INFINITY);
        let watts = Watts {
            forward_w: watts(self.incident_dbfs.or(silence)),
            reflected_w: watts(self.reflected_dbfs().or(silence)),
            peak_forward_w: watts(self.details.peak_dbfs),
            peak_reflected_w: watts(self.details.peak_reflected_dbfs),
        };
        Self { watts, ..self }
    }

    /// Γ, unless it means nothing yet: with no signal it reads 0, which looks like a perfect match.
    pub(crate) fn usable_gamma(&self) -> Option<Complex64> {
        let void = [Flags::WEAK_SIGNAL, Flags::SETTLING]
            .iter()
            .any(|&flag| self.flags.contains(flag));
        (!void).then_some(self.gamma)
    }

    pub(crate) fn uncertainty(&self) -> Option<f64> {
        self.usable_gamma().and(self.details.uncertainty)
    }

    /// |Γ| of the worst frame, where that stands out from the noise of the others.
    pub(crate) fn worst_gamma_mag(&self) -> Option<f64> {
        let stands_out = self.usable_gamma().is_some() && self.flags.contains(Flags::UNSTEADY);
        self.details.worst_gamma_mag.filter(|_| stands_out)
    }

    /// Minus infinity for a perfect match.
    pub(crate) fn reflected_dbfs(&self) -> Option<f64> {
        let implied = || Some(self.incident_dbfs? + 20.0 * self.usable_gamma()?.norm().log10());
        self.details.reflected_dbfs.or_else(implied)
    }

    /// For the figures that follow from Γ alone.
    pub(crate) fn estimate(&self) -> Estimate {
        Estimate::new(self.gamma, 0.0, self.flags)
    }
}

impl Details {
    fn parse(texts: &[&str]) -> Option<Self> {
        let values: Option<Vec<_>> = texts.iter().copied().map(quantity).collect();
        let [
            uncertainty,
            coherence,
            reflected_dbfs,
            peak_dbfs,
            worst_gamma_mag,
            residual,
            peak_reflected_dbfs,
        ] = values?.try_into().ok()?;
        Some(Self {
            uncertainty,
            coherence,
            reflected_dbfs,
            peak_dbfs,
            worst_gamma_mag,
            residual,
            peak_reflected_dbfs,
        })
    }
}

/// The range of the solver's words. One damaged line in 256 passes its checksum.
const MAX_GAMMA_PART: f64 = 128.0;
const MAX_QUANTITY: f64 = 2048.0;
/// SCPI's "not a number", and its minus infinity, which is the level of no signal at all.
const ABSENT: [f64; 2] = [9.91e37, -9.9e37];

/// A level or a ratio, which may be absent. The outer `None` is for a text that is neither.
pub(crate) fn quantity(text: &str) -> Option<Option<f64>> {
    match text.parse().ok()? {
        value if ABSENT.contains(&value) => Some(None),
        value => (f64::abs(value) <= MAX_QUANTITY).then_some(Some(value)),
    }
}
