//! The bundles of the interlock.

use crate::formats::{
    BLANKING_BITS, CAUSES, COUNT_BITS, FAULT_BITS, FRAME_WORDS, GAMMA_LIMIT_BITS, SMOOTHING_BITS,
};
use crate::primitives::*;

/// The limits that every interlock has, as in the `LIMIT` registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Limits {
    /// The largest allowed |Γ|², times 2¹⁷.
    pub gamma: Bits<GAMMA_LIMIT_BITS>,
    /// The largest allowed reflected power.
    pub reflected: Bits<32>,
    /// The power from which a wave counts.
    pub gate: Bits<32>,
    /// The count that trips.
    pub frames: Bits<COUNT_BITS>,
}

/// The limits that only the full interlock has.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct ExtraLimits {
    /// The smoothing's time constant, as a power of two.
    pub smoothing: Bits<SMOOTHING_BITS>,
    /// Frames that are not judged at an edge.
    pub blanking: Bits<BLANKING_BITS>,
    /// Good frames that take 1 off a count.
    pub recovery: Bits<COUNT_BITS>,
    /// The reflected-power limit's own count; 0 shares the other.
    pub reflected_frames: Bits<COUNT_BITS>,
    /// Equal words in a row that trip; 0 is off.
    pub stuck: Bits<COUNT_BITS>,
    /// The residual's largest share of the power, times 2¹⁷; 0 is off.
    pub check: Bits<GAMMA_LIMIT_BITS>,
}

/// The limits that a comparator tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Thresholds {
    /// The largest allowed |Γ|², times 2¹⁷.
    pub gamma: Bits<GAMMA_LIMIT_BITS>,
    /// The largest allowed reflected power.
    pub reflected: Bits<32>,
    /// The power from which a wave counts.
    pub gate: Bits<32>,
}

/// What a comparator finds in a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Findings {
    /// The ratio of the powers is over its limit.
    pub mismatched: Bit,
    /// The incident power reaches the gate.
    pub source_on: Bit,
    /// Either power reaches the gate.
    pub powered: Bit,
    /// The reflected power is over its limit.
    pub too_strong: Bit,
}

/// What the interlock is told of a frame, besides its waves.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Frame {
    /// The frame's channel.
    pub channel: Channel,
    /// A sample is clipped.
    pub clipped: Bit,
    /// All weights of the reflected wave are zero.
    pub unweighted: Bit,
    /// All check weights are zero.
    pub unchecked: Bit,
    /// The words that equal those of the frame before.
    pub repeats: Bits<FRAME_WORDS>,
}

/// What a judge makes of a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Verdict {
    /// No limit was exceeded, even once: the permit may rise.
    pub harmless: Bit,
    /// Trip on the VSWR limit.
    pub vswr: Bit,
    /// Trip on the reflected-power limit.
    pub reflected: Bit,
    /// Trip on a clipped sample.
    pub clipped: Bit,
    /// Trip on a stuck input.
    pub stuck: Bit,
    /// Trip on the self-check.
    pub self_check: Bit,
    /// Trip for want of weights.
    pub no_weights: Bit,
}

/// What trips every armed channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Alarms {
    /// A fault input is high.
    pub external: Bit,
    /// The host's watchdog has run out.
    pub host: Bit,
}

/// The registers behind the [`Alarms`].
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Supervision {
    /// The fault inputs that are obeyed.
    pub fault_mask: Bits<FAULT_BITS>,
    /// The period of the host's watchdog; 0 is off.
    pub host_timeout: Bits<32>,
    /// A strobe that restarts that watchdog.
    pub host_alive: Bit,
}

/// What software can see of the interlock's surroundings.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Surroundings {
    /// Clocks since reset.
    pub now: Bits<64>,
    /// The fault inputs.
    pub inputs: Bits<FAULT_BITS>,
}

/// The latest trip that came while no channel was tripped.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct FaultRecord {
    /// Its causes, in the order of `INTERLOCK`.
    pub causes: Bits<CAUSES>,
    /// Its channel.
    pub channel: Channel,
    /// The fault inputs that were high and obeyed.
    pub inputs: Bits<FAULT_BITS>,
    /// Its time, in clocks since reset.
    pub stamp: Bits<64>,
}

/// One channel's interlock.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct InterlockStatus {
    /// The permit pin.
    pub permit: Bit,
    /// It is armed.
    pub armed: Bit,
    /// Limits have been committed since reset.
    pub limited: Bit,
    /// The causes of its first fault, in the order of `INTERLOCK`.
    pub causes: Bits<CAUSES>,
}
