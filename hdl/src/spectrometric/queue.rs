//! Frames that wait for the resonators.
//!
//! The queue holds one frame of every channel, and 16 at least. A frame that finds it full is
//! skipped, and its channel's frames then carry `overrun` up to the next result. A skipped restart
//! passes to the channel's next frame. Latency 1 clock.

use crate::formats::POWER_BITS;
use crate::primitives::*;
use crate::signals::Window;

/// Bits of a frame's powers.
pub const FRAME_BITS: usize = 4 * POWER_BITS;

/// The frames that the queue holds. A RAM in LUTs has 16 words, however few are used.
pub const fn capacity(channels: usize) -> usize {
    if channels > 16 { channels } else { 16 }
}

/// A frame for the resonators.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Frame {
    /// The four powers (UQ2.30), probe 0 lowest.
    pub powers: Bits<FRAME_BITS>,
    /// The frame's channel and its place in the averaging window.
    pub window: Window,
}

/// What a channel's skipped frames leave to its next one.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Owed {
    restart: Bit,
    overrun: Bit,
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct FrameQueue {
    /// `window` and `powers` are those of a good frame.
    pub done: Signal<In, Bit>,
    /// The frame's channel and its place in the averaging window.
    pub window: Signal<In, Window>,
    /// The power of the probe with this number (UQ2.30).
    pub powers: [Signal<In, Bits<POWER_BITS>>; 4],
    /// Removes `head`.
    pub taken: Signal<In, Bit>,
    /// There is a `head`.
    pub offered: Signal<Out, Bit>,
    /// The oldest frame.
    pub head: Signal<Out, Frame>,
    /// The frame of the clock before was a closing one, and was skipped.
    pub lost: Signal<Out, Bit>,
    frames: Fifo<Frame>,
    owed: Ram<Owed, 6>,
    amended: Signal<Local, Window>,
    losing: Strobe<1>,
}

impl FrameQueue {
    pub fn new(channels: usize) -> Self {
        Self {
            frames: Fifo::new(capacity(channels)),
            owed: Ram::unregistered(channels),
            ..Self::default()
        }
    }
}

impl Logic for FrameQueue {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("frame_queue: frames that wait for the resonators.");
        self.owed.read_address.next = self.window.val().channel;
        self.amended.next = self.window.val();
        self.amended.next.restart = self.window.val().restart || self.owed.read_data.val().restart;
        self.amended.next.overrun = !self.window.val().restart && self.owed.read_data.val().overrun;

        self.frames.push.next = self.done.val() && !self.frames.full.val();
        self.frames.tail.next.window = self.amended.val();
        self.frames.tail.next.powers = bit_cast::<FRAME_BITS, POWER_BITS>(self.powers[0].val())
            | bit_cast::<FRAME_BITS, POWER_BITS>(self.powers[1].val()) << 32
            | bit_cast::<FRAME_BITS, POWER_BITS>(self.powers[2].val()) << 64
            | bit_cast::<FRAME_BITS, POWER_BITS>(self.powers[3].val()) << 96;
        self.frames.pop.next = self.taken.val();
        self.offered.next = !self.frames.empty.val();
        self.head.next = self.frames.head.val();

        self.owed.write.next = self.done.val();
        self.owed.write_address.next = self.window.val().channel;
        self.owed.write_data.next.restart = self.frames.full.val() && self.amended.val().restart;
        self.owed.write_data.next.overrun =
            self.frames.full.val() || (self.amended.val().overrun && !self.window.val().close);
        self.losing.d.next = self.done.val() && self.frames.full.val() && self.window.val().close;
        self.lost.next = self.losing.q.val();
    }
}
