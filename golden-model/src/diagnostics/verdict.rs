//! What the diagnostics say of a window, and the limits that several of them share.

use num_complex::Complex64;

use crate::estimate::Estimate;
use crate::flags::Flags;
use crate::method::Method;

/// The standard uncertainty of Γ above which a reading is flagged as weak.
pub(crate) const WEAK_UNCERTAINTY: f64 = 0.05;
/// Unequal and misplaced probes leave a residual of a few percent until they are calibrated. A dead
/// probe leaves 0.41 at a match, and 0.14 or more up to a VSWR of 3.5.
pub(crate) const RAW_RESIDUAL_LIMIT: f64 = 0.1;
/// Standard deviations of the residual's own noise that are allowed on top of the limit.
pub(crate) const NOISE_MARGIN: f64 = 6.0;
/// Within this many standard deviations of a full reflection, a method that is singular there says so.
pub(crate) const SINGULAR_MARGIN: f64 = 4.0;
/// What rounding alone can leave in the residual, however many frames are averaged.
pub(super) const ROUNDING_COUNTS: f64 = 1.0;
/// A departure from the typical frame's Γ that is under this is not worth counting.
const LEAST_DEPARTURE: f64 = 1e-3;

/// The verdict on one window of frames.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The RMS of |Γ̂ − Γ| that the frames' scatter and their rounding to counts imply, at most 1.
    /// It leaves out the head's systematic errors.
    pub uncertainty: f64,
    /// The share of the signal's amplitude that no standing wave explains, from 0 to 1.
    pub residual: f64,
    /// The source's phase moved, so the coherent method's means have partly cancelled.
    pub phase_drift: bool,
    /// The reflected wave is much the stronger, as when Q has the wrong sign.
    pub reversed: bool,
    /// Flags to be added to the reading's own.
    pub flags: Flags,
    /// The frame that reflected most, if the window is [unsteady](Flags::UNSTEADY).
    pub worst: Option<WorstFrame>,
    /// A fault of the hardware or the setup that deserves a warning, whether it is flagged or not.
    #[doc(hidden)]
    pub suspect: Option<Suspect>,
    /// The error in Γ that the suspect would cause, where the residual tells it.
    #[doc(hidden)]
    pub implied_error: f64,
    pub(super) typical: Option<Typical>,
}

/// The frame of a window that reflected the most power.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WorstFrame {
    /// Its place in the window, from 0.
    pub index: u64,
    /// Its own Γ.
    pub gamma: Complex64,
}

/// What the samples suggest is wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Suspect {
    /// The residual is that of a DC offset of so many counts.
    Offset { counts: f64 },
    /// The residual is that of a source at `ratio` times its stated frequency.
    Frequency { ratio: f64 },
    /// The residual is that of a signal whose phase turns while the switch goes round.
    Turning,
    /// The residual has no pattern that is known, so its implied error is a rough one.
    Misfit,
    /// One of a frame's words, I0, Q0 and so on from 0, never changes while others do.
    Still { word: usize },
    /// `dual` is at a level where a DC offset matters, and has no dark calibration.
    NoDark,
}

/// What a method that ignores the source's phase would read if every frame were the typical one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Typical {
    pub(super) method: Method,
    pub(super) gamma: Complex64,
    pub(super) incident: f64,
    /// The departure from `gamma` that shows the resonators lagging. Over a long window the load may
    /// have changed long ago, so there is none.
    pub(super) lag_limit: Option<f64>,
}

impl Diagnosis {
    /// The verdict once the window's `estimate` is known, for faults that the scatter does not show.
    /// A source that was off for part of the window spoils the mean of the phases, one that is off
    /// at its end leaves the resonators only noise, and a change of load takes them time to follow.
    pub fn given(mut self, estimate: &Estimate) -> Self {
        let has_started = !estimate.flags.contains(Flags::SETTLING);
        let Some(typical) = self.typical.filter(|_| has_started) else {
            return self;
        };
        if typical.method != Method::Phase {
            self.uncertainty *= (typical.incident / estimate.incident).max(1.0);
        }
        let departure = (estimate.gamma - typical.gamma).norm();
        if typical.method == Method::Spectrometric {
            self.flags |=
                Flags::SETTLING.when(typical.lag_limit.is_some_and(|most| departure > most));
        } else if departure > 3.0 * self.uncertainty + LEAST_DEPARTURE {
            self.uncertainty = self.uncertainty.hypot(departure);
        }
        self.uncertainty = self.uncertainty.min(1.0);
        self.flags |= Flags::WEAK_SIGNAL.when(self.uncertainty > WEAK_UNCERTAINTY);
        self
    }
}
