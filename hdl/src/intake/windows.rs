//! Averaging windows: counts each channel's frames, and gathers the flags of its next result.
//!
//! Latency 2 clocks; one frame every 2 clocks.

use quadprobe_registers::result_header;

use crate::formats::FRAMES_BITS;
use crate::primitives::*;
use crate::signals::Window;

/// Clocks from a frame to its place in the window.
pub const LATENCY: usize = 2;

/// The model, for one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct WindowModel {
    pub frames: u32,
    pub closed: bool,
    flags: u32,
    serial: u8,
}

impl WindowModel {
    /// Adds a frame with the header bits `flags` to a window of `length` frames.
    #[inline]
    pub fn add(&mut self, restart: bool, flags: u32, length: u32) {
        if restart || self.closed {
            let serial = if restart {
                0
            } else {
                self.serial.wrapping_add(1)
            };
            *self = Self {
                serial,
                ..Self::default()
            };
        }
        self.frames += 1;
        self.flags |= flags;
        self.closed = self.frames >= length;
    }

    /// The window's flags and sequence number, as header bits.
    #[inline]
    pub fn header(&self) -> u32 {
        self.flags | result_header::SEQUENCE.put(self.serial.into())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Progress {
    frames: Bits<FRAMES_BITS>,
    closed: Bit,
    clipped: Bit,
    bad_frame: Bit,
    serial: Bits<8>,
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Windows {
    /// The `AVERAGE` register.
    pub length: Signal<In, Bits<FRAMES_BITS>>,
    /// The other inputs describe a good frame.
    pub valid: Signal<In, Bit>,
    /// The frame's channel.
    pub channel: Signal<In, Channel>,
    /// The frame starts a new window, and the open one is abandoned.
    pub restart: Signal<In, Bit>,
    /// The frame has a clipped sample.
    pub clipped: Signal<In, Bit>,
    /// A frame of the channel was discarded since its last good one.
    pub bad_frame: Signal<In, Bit>,
    /// The tag of the frame's weights.
    pub tag: Signal<In, Bits<8>>,
    /// The frame's place in its window, 2 clocks after `valid`.
    pub window: Signal<Out, Window>,
    store: Ram<Progress, 6>,
    /// How many frames come before a window's last.
    lead: Reg<Bits<FRAMES_BITS>>,
    counting: ResetReg<Bit>,
    frame_channel: Reg<Channel>,
    frame_restart: Reg<Bit>,
    frame_tag: Reg<Bits<8>>,
    past: Reg<Progress>,
    unfilled: Below<FRAMES_BITS>,
    present: Signal<Local, Progress>,
    placed: Reg<Window>,
}

impl Windows {
    pub fn new(channels: usize) -> Self {
        Self {
            store: Ram::unregistered(channels),
            ..Self::default()
        }
    }
}

impl Logic for Windows {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("windows: places each frame in the averaging window of its channel.");
        self.lead.d.next = self.length.val() - 1;
        if self.length.val() == 0 {
            self.lead.d.next = 0.into();
        }

        self.counting.d.next = self.valid.val();
        self.frame_channel.d.next = self.channel.val();
        self.frame_restart.d.next = self.restart.val();
        self.frame_tag.d.next = self.tag.val();
        self.store.read_address.next = self.channel.val();
        self.past.d.next.closed = self.store.read_data.val().closed;
        self.past.d.next.serial = self.store.read_data.val().serial;
        if self.restart.val() || self.store.read_data.val().closed {
            self.past.d.next.frames = 0.into();
            self.past.d.next.clipped = self.clipped.val();
            self.past.d.next.bad_frame = self.bad_frame.val();
        } else {
            self.past.d.next.frames = self.store.read_data.val().frames;
            self.past.d.next.clipped = self.clipped.val() || self.store.read_data.val().clipped;
            self.past.d.next.bad_frame =
                self.bad_frame.val() || self.store.read_data.val().bad_frame;
        }

        self.present.next.frames = self.past.q.val().frames + 1;
        self.unfilled.a.next = self.past.q.val().frames;
        self.unfilled.b.next = self.lead.q.val();
        self.present.next.closed = !self.unfilled.below.val();
        self.present.next.clipped = self.past.q.val().clipped;
        self.present.next.bad_frame = self.past.q.val().bad_frame;
        if self.frame_restart.q.val() {
            self.present.next.serial = 0.into();
        } else {
            self.present.next.serial = self.past.q.val().serial + self.past.q.val().closed;
        }
        self.store.write.next = self.counting.q.val();
        self.store.write_address.next = self.frame_channel.q.val();
        self.store.write_data.next = self.present.val();

        self.placed.d.next.channel = self.frame_channel.q.val();
        self.placed.d.next.restart = self.frame_restart.q.val();
        self.placed.d.next.first = self.frame_restart.q.val() || self.past.q.val().closed;
        self.placed.d.next.close = self.present.val().closed;
        self.placed.d.next.clipped = self.present.val().clipped;
        self.placed.d.next.bad_frame = self.present.val().bad_frame;
        self.placed.d.next.tag = self.frame_tag.q.val();
        self.placed.d.next.serial = self.present.val().serial;
        self.placed.d.next.frames = self.present.val().frames;
        self.window.next = self.placed.q.val();
    }
}
