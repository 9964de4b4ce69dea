//! The methods and the topologies, each as one row of a table.

use quadprobe_registers::Path;

/// How the line's signals reach the ADC. The order is that of the stored form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topology {
    /// Four probes in turn, through one demodulator.
    Switched,
    /// Two demodulators, each multiplying a pair of probes.
    Dual,
    /// A directional coupler: the forward and the reflected wave.
    Coupler,
    /// A voltage and a current sensor at one plane.
    Vi,
}

/// A way from samples to Γ. The order is that of the stored form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Least squares for the two waves.
    Coherent,
    /// Harmonics 1 and 4 of the probes' powers.
    Spectrometric,
    /// The phase differences of opposite probes.
    Phase,
    /// The mean of the spectrometric and the phase Γ.
    Average,
    /// Least squares on the two detectors.
    Fit,
    /// The ratios Q/I of the two detectors.
    Analytic,
    /// The ratio of the two waves' powers, at the angle of their correlation.
    Power,
    /// The correlation of the two waves, over the incident power.
    Correlation,
}

/// A topology, its name in a setup and in SCPI, its samples a frame, and its methods. All else that
/// tells one linear head from another is in the weights.
type TopologyRow = (
    Topology,
    &'static str,
    &'static str,
    usize,
    &'static [Method],
);

const TOPOLOGIES: &[TopologyRow] = {
    use Method::*;
    const ARMS: &[Method] = &[Power, Correlation, Coherent];
    const PROBES: &[Method] = &[Coherent, Spectrometric, Phase, Average, Power, Correlation];
    &[
        (Topology::Switched, "switched", "SWIT", 4, PROBES),
        (Topology::Dual, "dual", "DUAL", 2, &[Fit, Analytic]),
        (Topology::Coupler, "coupler", "COUP", 2, ARMS),
        (Topology::Vi, "vi", "VI", 2, ARMS),
    ]
};

/// A method, its name on the command line and in SCPI, and the paths whose records it reads: first
/// this many that it solves, then those against which it checks the reading.
type MethodRow = (Method, &'static str, &'static str, usize, &'static [Path]);

#[rustfmt::skip]
const METHODS: &[MethodRow] = {
    use Path::{Coherent, Dual, Peak, Phase, Power, Spectrometric};
    &[
        (Method::Coherent, "coherent", "COHerent", 1, &[Coherent, Power, Peak]),
        (Method::Spectrometric, "spectrometric", "SPECtrometric", 1, &[Spectrometric, Power, Peak, Coherent]),
        (Method::Phase, "phase", "PHASe", 1, &[Phase, Power, Peak, Coherent]),
        (Method::Average, "average", "AVERage", 2, &[Spectrometric, Phase, Power, Peak, Coherent]),
        (Method::Fit, "fit", "FIT", 1, &[Dual]),
        (Method::Analytic, "analytic", "ANALytic", 1, &[Dual]),
        (Method::Power, "power", "POWer", 2, &[Power, Peak, Coherent]),
        (Method::Correlation, "correlation", "CORRelation", 2, &[Power, Peak, Coherent]),
    ]
};

/// One column of a table, as a constant.
macro_rules! column {
    ($table:ident . $index:tt) => {
        &{
            let mut column = [$table[0].$index; $table.len()];
            let mut row = 0;
            while row < column.len() {
                assert!($table[row].0 as usize == row, "a row is out of order");
                column[row] = $table[row].$index;
                row += 1;
            }
            column
        }
    };
}

impl Topology {
    /// Every topology.
    pub const ALL: &[Topology] = column!(TOPOLOGIES.0);

    /// The name in a setup file.
    pub const fn name(self) -> &'static str {
        TOPOLOGIES[self as usize].1
    }

    pub(crate) const fn mnemonic(self) -> &'static str {
        TOPOLOGIES[self as usize].2
    }

    /// The number of samples in a frame.
    pub const fn frame_samples(self) -> usize {
        TOPOLOGIES[self as usize].3
    }

    /// The methods that apply, the default first.
    pub const fn methods(self) -> &'static [Method] {
        TOPOLOGIES[self as usize].4
    }

    /// Whether the waves are weighted sums of the samples. If not, the samples are powers.
    pub const fn is_linear(self) -> bool {
        self.methods()[0].is_linear()
    }

    /// The power of two that is 0 dBFS: in counts², or in counts where the samples are powers.
    pub(crate) const fn full_scale_exponent(self) -> i32 {
        if self.is_linear() { 30 } else { 15 }
    }
}

impl Method {
    /// Every method.
    pub const ALL: &[Method] = column!(METHODS.0);
    pub(crate) const MNEMONICS: &[&str] = column!(METHODS.2);
    /// The most records that a method reads.
    pub(crate) const MAX_RECORDS: usize = 5;

    /// The name that `--method` takes.
    pub const fn name(self) -> &'static str {
        METHODS[self as usize].1
    }

    /// The topology of four probes that the method belongs to.
    pub const fn topology(self) -> Topology {
        match self {
            Method::Fit | Method::Analytic => Topology::Dual,
            _ => Topology::Switched,
        }
    }

    /// The core's paths whose results the method solves.
    pub const fn paths(self) -> &'static [Path] {
        self.checked_paths().split_at(METHODS[self as usize].3).0
    }

    /// [`Self::paths`], followed by the paths whose results show when the reading is wrong.
    pub const fn checked_paths(self) -> &'static [Path] {
        METHODS[self as usize].4
    }

    /// Whether the method works on the waves, and so takes any geometry and a calibration.
    pub(crate) const fn is_linear(self) -> bool {
        matches!(self, Method::Coherent | Method::Power | Method::Correlation)
    }

    pub(crate) const fn is_filtered(self) -> bool {
        matches!(self.paths()[0], Path::Spectrometric)
    }
}
