//! The kinds of hardware. Each is one row of the table here, which everything else consults.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::method::Method::{
    self, Amplitude, Analytic, Average, Coherent, Correlation, Fit, Phase, Power, Spectrometric,
};
use crate::names::{by_name, list};

/// Makes [`Topology`] and its table from one list, so that a row cannot be missing.
macro_rules! topologies {
    ($(#[doc = $summary:literal] $variant:ident { $($field:ident: $value:expr,)* })*) => {
        /// How probes and detectors are arranged.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Topology {
            $(#[doc = $summary] $variant,)*
        }

        impl Topology {
            /// Every topology.
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }

        const TABLE: &[Spec] = &[$(
            Spec { summary: $summary.trim_ascii(), $($field: $value,)* ..Spec::BLANK }
        ),*];
    };
}

topologies! {
    /// Four probes, an RF switch and one demodulator with a reference channel.
    Switched {
        name: "switched",
        sensor: Sensor::Probes,
        columns: &["i0", "q0", "i1", "q1", "i2", "q2", "i3", "q3"],
        frame_len: 4,
        methods: &[Coherent, Spectrometric, Phase, Average, Power, Correlation],
    }
    /// Four probes and two demodulators, each of which multiplies a pair of probes.
    Dual {
        name: "dual",
        sensor: Sensor::ProbePairs,
        columns: &["i1", "q1", "i2", "q2"],
        frame_len: 2,
        methods: &[Fit, Analytic],
    }
    /// One moving probe, with a demodulator or a scalar detector.
    Slide {
        name: "slide",
        sensor: Sensor::Sliding { probes: 1 },
        columns: &["position_mm", "i", "q"],
        scalar_columns: &["position_mm", "u"],
        methods: &[Fit, Amplitude, Phase, Average],
    }
    /// Two moving probes λ/4 apart, multiplied by one demodulator.
    SlidePair {
        name: "slide-pair",
        sensor: Sensor::Sliding { probes: 2 },
        columns: &["position_mm", "i", "q"],
        methods: &[Fit, Amplitude, Phase, Average],
    }
    /// Four or more fixed probes with scalar detectors.
    Diodes {
        name: "diodes",
        sensor: Sensor::Diodes,
        methods: &[Fit],
    }
    /// A directional coupler, which gives the forward and the reflected wave.
    Coupler {
        name: "coupler",
        sensor: Sensor::Arms { incident: [1.0, 0.0], reflected: [0.0, 1.0] },
        columns: &["fwd_i", "fwd_q", "refl_i", "refl_q"],
        real_columns: &["fwd", "refl"],
        frame_len: 2,
        methods: &[Power, Correlation, Coherent],
    }
    /// A voltage and a current sensor at one plane, with the current given as Z0·I.
    Vi {
        name: "vi",
        sensor: Sensor::Arms { incident: [1.0, 1.0], reflected: [1.0, -1.0] },
        columns: &["v_i", "v_q", "i_i", "i_q"],
        real_columns: &["v", "i"],
        frame_len: 2,
        methods: &[Power, Correlation, Coherent],
    }
}

/// What a topology is: its row of the table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// The name in a setup file.
    pub name: &'static str,
    /// The hardware, in a sentence.
    pub summary: &'static str,
    /// How the samples depend on the two waves.
    pub sensor: Sensor,
    /// A capture's columns: a position if the probe slides, then each sample's I and Q.
    pub columns: &'static [&'static str],
    /// The columns where a scalar detector may stand in for the demodulator.
    pub scalar_columns: &'static [&'static str],
    /// The columns where an ADC may sample the carrier itself.
    pub real_columns: &'static [&'static str],
    /// Complex samples in a frame; 1 for the bench topologies.
    pub frame_len: usize,
    /// The methods that apply, the default first.
    pub methods: &'static [Method],
}

/// How a topology's samples depend on the incident wave a and the reflected wave b.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sensor {
    /// Four fixed probes, each a·e^{jβl} + b·e^{−jβl}.
    Probes,
    /// The products of two pairs of fixed probes.
    ProbePairs,
    /// Two outputs at one plane, whatever the wavelength: a·`incident` + b·`reflected`.
    Arms {
        /// The frame that a unit incident wave gives.
        incident: [f64; 2],
        /// The frame that a unit reflected wave gives.
        reflected: [f64; 2],
    },
    /// One moving probe, or the product of two.
    Sliding {
        /// How many probes move together.
        probes: usize,
    },
    /// Fixed probes with scalar detectors, in the columns `u0`, `u1` and so on.
    Diodes,
}

impl Spec {
    const BLANK: Self = Self {
        name: "",
        summary: "",
        sensor: Sensor::Diodes,
        columns: &[],
        scalar_columns: &[],
        real_columns: &[],
        frame_len: 1,
        methods: &[],
    };

    /// Whether a [`Head`](crate::Head) describes it, so that the core and every engine measure it.
    pub const fn in_logic(&self) -> bool {
        self.is_linear() || matches!(self.sensor, Sensor::ProbePairs)
    }

    /// Whether a matrix of weights gives the two waves from a frame. Calibration goes into it.
    pub const fn is_linear(&self) -> bool {
        matches!(self.sensor, Sensor::Probes | Sensor::Arms { .. })
    }

    /// Whether it has two outputs at one plane, and so needs no positions and no wavelength.
    pub const fn has_arms(&self) -> bool {
        matches!(self.sensor, Sensor::Arms { .. })
    }

    /// Whether each row of a capture is at its own position.
    pub const fn is_sliding(&self) -> bool {
        matches!(self.sensor, Sensor::Sliding { .. })
    }

    /// Whether a demodulator multiplies two probes, so that the samples are powers.
    pub const fn multiplies(&self) -> bool {
        matches!(
            self.sensor,
            Sensor::ProbePairs | Sensor::Sliding { probes: 2 }
        )
    }

    /// How many `probe_positions_mm` a setup needs, if it needs any.
    pub const fn fixed_probes(&self) -> Option<RangeInclusive<usize>> {
        match self.sensor {
            Sensor::Probes | Sensor::ProbePairs => Some(4..=4),
            Sensor::Diodes => Some(4..=usize::MAX),
            Sensor::Arms { .. } | Sensor::Sliding { .. } => None,
        }
    }

    /// Whether `column` holds a demodulator's Q.
    pub fn is_quadrature(&self, column: &str) -> bool {
        self.columns.rchunks_exact(2).any(|pair| pair[1] == column)
    }
}

impl Topology {
    /// This topology's row of the table.
    pub const fn spec(self) -> &'static Spec {
        &TABLE[self as usize]
    }

    /// The name in a setup file.
    pub const fn name(self) -> &'static str {
        self.spec().name
    }

    /// The methods that apply, the default first.
    pub const fn methods(self) -> &'static [Method] {
        self.spec().methods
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

by_name!(Topology, "topology");
