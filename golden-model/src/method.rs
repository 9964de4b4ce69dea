//! The kinds of hardware, and the methods that apply to each.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// How probes and detectors are arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// Four probes, an RF switch and one demodulator with a reference channel.
    Switched,
    /// Four probes and two demodulators, each of which multiplies a pair of probes.
    Dual,
    /// One moving probe, with a demodulator or a scalar detector.
    Slide,
    /// Two moving probes λ/4 apart, multiplied by one demodulator.
    SlidePair,
    /// Four or more fixed probes with scalar detectors.
    Diodes,
}

/// A way from samples to Γ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Least squares for the incident and reflected waves.
    Coherent,
    /// Harmonics 1 and 4 of a pulse train of the probes' powers.
    Spectrometric,
    /// Phase differences along the line.
    Phase,
    /// The mean of the amplitude-based and the phase-based Γ.
    Average,
    /// Least squares over the detectors or the positions.
    Fit,
    /// The ratios Q/I of the two detectors.
    Analytic,
    /// The extremes of the standing wave.
    Amplitude,
}

/// The law of a scalar detector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Detector {
    /// The output follows the power, |z|².
    #[default]
    SquareLaw,
    /// The output follows the amplitude, |z|.
    Linear,
}

impl Detector {
    /// Every law.
    pub const ALL: &[Self] = &[Self::SquareLaw, Self::Linear];

    /// The name in a setup file.
    pub const fn name(self) -> &'static str {
        match self {
            Self::SquareLaw => "square-law",
            Self::Linear => "linear",
        }
    }

    /// The |z|² that an output stands for.
    pub(crate) fn power(self, output: f64) -> f64 {
        match self {
            Self::SquareLaw => output,
            Self::Linear => output * output,
        }
    }

    /// The output for a probe's |z|².
    pub(crate) fn output(self, power: f64) -> f64 {
        match self {
            Self::SquareLaw => power,
            Self::Linear => power.sqrt(),
        }
    }
}

impl Topology {
    /// Every topology.
    pub const ALL: &[Self] = &[
        Self::Switched,
        Self::Dual,
        Self::Slide,
        Self::SlidePair,
        Self::Diodes,
    ];

    /// The name in a setup file.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Switched => "switched",
            Self::Dual => "dual",
            Self::Slide => "slide",
            Self::SlidePair => "slide-pair",
            Self::Diodes => "diodes",
        }
    }

    /// The methods that apply, the default first.
    pub const fn methods(self) -> &'static [Method] {
        use Method::*;
        match self {
            Self::Switched => &[Coherent, Spectrometric, Phase, Average],
            Self::Dual => &[Fit, Analytic],
            Self::Slide | Self::SlidePair => &[Fit, Amplitude, Phase, Average],
            Self::Diodes => &[Fit],
        }
    }

    /// The method used when none is named.
    pub const fn default_method(self) -> Method {
        self.methods()[0]
    }

    /// Refuses a method that does not apply.
    pub fn check(self, method: Method) -> Result<()> {
        if self.methods().contains(&method) {
            return Ok(());
        }
        Err(Error::new(format!(
            "method {method} does not apply to topology {self}; use one of {}",
            list(self.methods())
        )))
    }
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Coherent,
        Self::Spectrometric,
        Self::Phase,
        Self::Average,
        Self::Fit,
        Self::Analytic,
        Self::Amplitude,
    ];

    /// The name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Coherent => "coherent",
            Self::Spectrometric => "spectrometric",
            Self::Phase => "phase",
            Self::Average => "average",
            Self::Fit => "fit",
            Self::Analytic => "analytic",
            Self::Amplitude => "amplitude",
        }
    }
}

/// `Display` and `FromStr` from a type's `name` and `ALL`.
macro_rules! by_name {
    ($type:ty, $kind:literal) => {
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                named($kind, Self::ALL, text)
            }
        }
    };
}

by_name!(Topology, "topology");
by_name!(Method, "method");
by_name!(Detector, "detector");

/// The one of `choices` that `text` names, in any letter case.
fn named<T: Copy + fmt::Display>(kind: &str, choices: &[T], text: &str) -> Result<T> {
    let is_named = |choice: &&T| choice.to_string().eq_ignore_ascii_case(text.trim());
    choices.iter().find(is_named).copied().ok_or_else(|| {
        let choices = list(choices);
        Error::new(format!("unknown {kind} {text:?}; use one of {choices}"))
    })
}

fn list<T: fmt::Display>(choices: &[T]) -> String {
    let names: Vec<_> = choices.iter().map(T::to_string).collect();
    names.join(", ")
}
