//! The bundles of samples, weights, results and commands.

use crate::formats::{FRAMES_BITS, SAMPLE_BITS, TRACE_BITS, WEIGHT_BITS};
use crate::primitives::*;

/// A sample and its place in the frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Slot {
    /// The in-phase part, signed.
    pub i: Bits<SAMPLE_BITS>,
    /// The quadrature part, signed.
    pub q: Bits<SAMPLE_BITS>,
    /// The place, from 0.
    pub probe: Bits<2>,
}

/// A good frame's place in its channel's averaging window.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Window {
    /// The frame's channel.
    pub channel: Channel,
    /// The first frame since a commit or a write of `ENABLE`: filters start from rest.
    pub restart: Bit,
    /// The window's first frame. Every restart is one.
    pub first: Bit,
    /// The window's last frame, which yields a result. The fields below go into that result.
    pub close: Bit,
    /// A sample of the window was clipped.
    pub clipped: Bit,
    /// A frame was discarded during the window.
    pub bad_frame: Bit,
    /// The spectrometric path skipped a frame.
    pub overrun: Bit,
    /// A resonator saturated.
    pub saturated: Bit,
    /// The moments have been divided by 2²⁰.
    pub rescaled: Bit,
    /// The tag of the weights.
    pub tag: Bits<8>,
    /// Windows closed since the restart.
    pub serial: Bits<8>,
    /// Frames in the window so far.
    pub frames: Bits<FRAMES_BITS>,
}

/// A result, laid out as `m_axis_tdata`. The result stream fills in the header's path.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct RecordBits {
    /// The first value, signed.
    pub value0: Bits<64>,
    /// The second value, signed.
    pub value1: Bits<64>,
    /// The third value, signed.
    pub value2: Bits<64>,
    /// The fourth value, signed.
    pub value3: Bits<64>,
    /// As `RESULT_HEADER`.
    pub header: Bits<32>,
    /// The window's length.
    pub frames: Bits<32>,
}

/// One set of weights. Each channel has two: one in use and one to load.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Bank {
    /// Which of the two.
    pub half: Bit,
    /// Their channel.
    pub channel: Channel,
}

/// Where the weights for a sample lie: a probe within a [`Bank`].
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct WeightAddress {
    /// The sample's place in its frame.
    pub probe: Bits<2>,
    /// Which of the channel's two banks.
    pub half: Bit,
    /// The channel.
    pub channel: Channel,
}

/// The copy of the staged weights into a channel's spare bank.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Load {
    /// A copy is under way. It rises at least two clocks before the first `write`.
    pub active: Bit,
    /// Store `weight` as element `element` of the matrix.
    pub write: Bit,
    /// The weight's index, as in `WEIGHT`.
    pub element: Bits<5>,
    /// The weight, signed.
    pub weight: Bits<WEIGHT_BITS>,
    /// Store the offsets and the tag, and swap the banks.
    pub finish: Bit,
    /// The commit's tag.
    pub tag: Bits<8>,
}

/// One-clock strobes from writes of the command registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Commands {
    /// Load the limits.
    pub commit_limits: Bit,
    /// Arm the interlock.
    pub arm: Bit,
    /// Disarm it.
    pub disarm: Bit,
    /// Clear its fault.
    pub clear: Bit,
    /// Copy the latest result.
    pub snapshot: Bit,
    /// Empty the trace buffer.
    pub trace_restart: Bit,
    /// Trigger it.
    pub trace_trigger: Bit,
    /// Stop it now.
    pub trace_freeze: Bit,
}

/// The trace buffer, as in its read-only registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct TraceStatus {
    /// Triggered since the restart.
    pub triggered: Bit,
    /// Recording has stopped.
    pub frozen: Bit,
    /// Frames stored since the trigger.
    pub after: Bits<TRACE_BITS>,
    /// The next slot to be written.
    pub head: Bits<TRACE_BITS>,
    /// Frames stored.
    pub stored: Bits<TRACE_BITS>,
    /// The addressed sample.
    pub sample: Bits<32>,
    /// The addressed slot's channel.
    pub channel: Channel,
}

/// What can raise the interrupt, laid out as `IRQ_STATUS`.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Events {
    /// A result is ready.
    pub result: Bit,
    /// An interlock tripped.
    pub trip: Bit,
    /// A result did not reach the stream.
    pub dropped: Bit,
    /// A frame was discarded.
    pub bad_frame: Bit,
}
