//! The ways from samples to Γ, and the laws of scalar detectors.

use crate::names::by_name;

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
    /// The ratio of the reflected to the incident power, as a wattmeter reads it.
    Power,
    /// The part of the reflected wave that follows the incident one.
    Correlation,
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
        Self::Power,
        Self::Correlation,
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
            Self::Power => "power",
            Self::Correlation => "correlation",
        }
    }

    /// Whether it starts from the two waves of each frame, which a head's weights give. Such a
    /// method takes a calibration, and probes at any spacing.
    pub const fn is_linear(self) -> bool {
        matches!(self, Self::Coherent) || self.uses_moments()
    }

    /// Whether it solves Σ|a|², Σ|b|² and Σb·conj(a), which modulation does not cancel.
    pub const fn uses_moments(self) -> bool {
        matches!(self, Self::Power | Self::Correlation)
    }
}

by_name!(Method, "method");
by_name!(Detector, "detector");
