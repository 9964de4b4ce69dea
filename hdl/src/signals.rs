//! The bundles that travel between the core's blocks. rust-hdl allows no `Signed` in a bundle, so
//! a reader applies `signed_cast`.

use crate::formats::{FRAMES_BITS, GAMMA_LIMIT_BITS, SAMPLE_BITS, TRACE_BITS, WEIGHT_BITS};
use crate::primitives::*;

/// A sample and its place in the frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Slot {
    pub i: Bits<SAMPLE_BITS>,
    pub q: Bits<SAMPLE_BITS>,
    pub probe: Bits<2>,
}

/// A good frame's place in its channel's averaging window.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Window {
    pub channel: Channel,
    /// The first frame since a commit or a write of `ENABLE`: filters start from rest.
    pub restart: Bit,
    /// The window's first frame. Every restart is one.
    pub first: Bit,
    /// The window's last frame, which yields a result. The fields below go into that result.
    pub close: Bit,
    pub clipped: Bit,
    pub bad_frame: Bit,
    pub overrun: Bit,
    pub saturated: Bit,
    pub tag: Bits<8>,
    pub serial: Bits<8>,
    pub frames: Bits<FRAMES_BITS>,
}

/// A result, laid out as `m_axis_tdata`. The result stream fills in the header's path.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct RecordBits {
    pub value0: Bits<64>,
    pub value1: Bits<64>,
    pub value2: Bits<64>,
    pub value3: Bits<64>,
    pub header: Bits<32>,
    pub frames: Bits<32>,
}

/// One set of weights. Each channel has two: one in use and one to load.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Bank {
    pub half: Bit,
    pub channel: Channel,
}

/// Where the weights for a sample lie: a probe within a [`Bank`].
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct WeightAddress {
    pub probe: Bits<2>,
    pub half: Bit,
    pub channel: Channel,
}

/// The copy of the staged weights into a channel's spare bank.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Load {
    /// A copy is under way. It rises at least two clocks before the first `write`.
    pub active: Bit,
    /// Store `weight` as element `element` of the matrix.
    pub write: Bit,
    pub element: Bits<5>,
    pub weight: Bits<WEIGHT_BITS>,
    /// Store the offsets and the tag, and swap the banks.
    pub finish: Bit,
    pub tag: Bits<8>,
}

/// One channel's interlock limits, as in the `LIMIT` registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Limits {
    pub gamma: Bits<GAMMA_LIMIT_BITS>,
    pub reflected: Bits<32>,
    pub gate: Bits<32>,
    pub frames: Bits<16>,
}

/// One-clock strobes from writes of the command registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Commands {
    pub commit_limits: Bit,
    pub arm: Bit,
    pub disarm: Bit,
    pub clear: Bit,
    pub snapshot: Bit,
    pub trace_restart: Bit,
    pub trace_trigger: Bit,
    pub trace_freeze: Bit,
}

/// One channel's interlock, as in the `INTERLOCK` register.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct InterlockStatus {
    pub permit: Bit,
    pub armed: Bit,
    pub vswr: Bit,
    pub reflected: Bit,
    pub clipped: Bit,
    pub stalled: Bit,
}

/// The trace buffer, as in its read-only registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct TraceStatus {
    pub triggered: Bit,
    pub frozen: Bit,
    pub after: Bits<TRACE_BITS>,
    pub head: Bits<TRACE_BITS>,
    pub stored: Bits<TRACE_BITS>,
    pub sample: Bits<32>,
    pub channel: Channel,
}
