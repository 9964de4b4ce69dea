//! The bundles that travel between the core's blocks. rust-hdl allows no `Signed` in a bundle, so
//! a reader applies `signed_cast`.

use crate::formats::{FRAMES_BITS, SAMPLE_BITS};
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
