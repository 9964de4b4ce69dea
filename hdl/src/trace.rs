//! Trace buffer: a ring of the latest good frames of all channels, which a trigger stops.
//!
//! Samples go into the slot at the head, which moves on when their frame turns out good. So one
//! slot never holds a stored frame. One sample a clock; a read takes 3 clocks.

use quadprobe_registers::{trace_address, trace_command, trace_position, trace_status};

use crate::formats::{Iq, TRACE_BITS};
use crate::primitives::*;
use crate::signals::{Commands, Slot, TraceStatus};

/// The model.
#[derive(Clone, Debug)]
pub struct TraceModel {
    slots: Vec<([Iq; 4], u8)>,
    head: usize,
    stored: usize,
    /// Frames stored since the trigger.
    after: Option<usize>,
    frozen: bool,
    /// The `TRACE_AFTER` register.
    wanted_after: usize,
}

impl TraceModel {
    #[inline]
    pub fn new(slots: usize, wanted_after: u32) -> Self {
        Self {
            slots: vec![Default::default(); slots],
            head: 0,
            stored: 0,
            after: None,
            frozen: false,
            wanted_after: wanted_after as usize,
        }
    }

    #[inline]
    pub fn store(&mut self, channel: usize, frame: &[Iq]) {
        if self.frozen {
            return;
        }
        let last_slot = self.slots.len() - 1;
        let slot = &mut self.slots[self.head];
        slot.0[..frame.len()].copy_from_slice(frame);
        slot.1 = channel as u8;
        self.head = (self.head + 1) & last_slot;
        self.stored = last_slot.min(self.stored + 1);
        if let Some(after) = &mut self.after {
            *after += 1;
            self.freeze_when_due();
        }
    }

    #[inline]
    pub fn trigger(&mut self) {
        self.after.get_or_insert(0);
        self.freeze_when_due();
    }

    #[inline]
    pub fn set_after(&mut self, frames: u32) {
        self.wanted_after = frames as usize;
        self.freeze_when_due();
    }

    /// Obeys a write of `word` to `TRACE_COMMAND`.
    #[inline]
    pub fn command(&mut self, word: u32) {
        if trace_command::RESTART.is_set(word) {
            (self.head, self.stored, self.after, self.frozen) = (0, 0, None, false);
            return;
        }
        self.frozen |= trace_command::FREEZE.is_set(word);
        if trace_command::TRIGGER.is_set(word) {
            self.trigger();
        }
    }

    #[inline]
    fn freeze_when_due(&mut self) {
        let due = self.wanted_after.min(self.slots.len() - 2);
        self.frozen |= self.after.is_some_and(|after| after >= due);
    }

    /// The `TRACE_STATUS` register.
    #[inline]
    pub fn status(&self) -> u32 {
        trace_status::TRIGGERED.put(self.after.is_some().into())
            | trace_status::FROZEN.put(self.frozen.into())
            | trace_status::AFTER.put(self.after.unwrap_or(0) as u32)
    }

    /// The `TRACE_POSITION` register.
    #[inline]
    pub fn position(&self) -> u32 {
        trace_position::HEAD.put(self.head as u32) | trace_position::STORED.put(self.stored as u32)
    }

    /// The sample and the channel that a value of `TRACE_ADDRESS` selects.
    #[inline]
    pub fn read(&self, address: u32) -> (Iq, u8) {
        let slot = trace_address::SLOT.get(address) as usize % self.slots.len();
        let (frame, channel) = self.slots[slot];
        (frame[trace_address::PROBE.get(address) as usize], channel)
    }
}

/// A sample's place in the buffer, laid out as `TRACE_ADDRESS`.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct TraceAddress {
    probe: Bits<2>,
    slot: Bits<TRACE_BITS>,
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Trace {
    /// The commands, of which it obeys its own three.
    pub commands: Signal<In, Commands>,
    /// The `TRACE_AFTER` register.
    pub wanted_after: Signal<In, Bits<TRACE_BITS>>,
    /// The `TRACE_ADDRESS` register.
    pub address: Signal<In, Bits<{ TRACE_BITS + 2 }>>,
    /// `slot` is a sample, of a good frame or not.
    pub valid: Signal<In, Bit>,
    /// The sample and its probe.
    pub slot: Signal<In, Slot>,
    /// `slot` ends a good frame.
    pub done: Signal<In, Bit>,
    /// The frame's channel.
    pub channel: Signal<In, Channel>,
    /// A channel tripped; level with the `done` of the frame that caused it.
    pub trip: Signal<In, Bit>,
    /// What the read-only registers show.
    pub status: Signal<Out, TraceStatus>,
    last_slot: Parameter<Bits<TRACE_BITS>>,
    most_after: Parameter<Bits<TRACE_BITS>>,
    samples: Ram<Bits<32>, { TRACE_BITS + 2 }>,
    channels: Ram<Channel, TRACE_BITS>,
    /// A block RAM answers late in the clock, so its words need flip-flops that can stay beside it.
    sample_read: Reg<Bits<32>>,
    channel_read: Reg<Channel>,
    place: Signal<Local, TraceAddress>,
    storing: Signal<Local, Bit>,
    /// The open frame has been written from its first sample.
    whole: ResetReg<Bit>,
    state: ResetReg<TraceStatus>,
}

impl Trace {
    pub fn new(slots: usize) -> Self {
        Self {
            last_slot: (slots - 1).into(),
            most_after: (slots - 2).into(),
            samples: Ram::without_collisions(4 * slots),
            channels: Ram::without_collisions(slots),
            ..Self::default()
        }
    }
}

impl Logic for Trace {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("trace: keeps the frames before and after a trip.");
        self.place.next.slot = self.state.q.val().head;
        self.place.next.probe = self.slot.val().probe;
        self.storing.next = self.done.val() && self.whole.q.val() && !self.state.q.val().frozen;
        self.samples.write.next = self.valid.val() && !self.state.q.val().frozen;
        self.samples.write_address.next = self.place.val().into();
        self.samples.write_data.next =
            bit_cast::<32, 16>(self.slot.val().q) << 16 | bit_cast::<32, 16>(self.slot.val().i);
        self.channels.write.next = self.storing.val();
        self.channels.write_address.next = self.state.q.val().head;
        self.channels.write_data.next = self.channel.val();
        self.samples.read_address.next = self.address.val();
        self.channels.read_address.next = self
            .address
            .val()
            .get_bits::<TRACE_BITS>(trace_address::SLOT.shift);
        self.sample_read.d.next = self.samples.read_data.val();
        self.channel_read.d.next = self.channels.read_data.val();
        self.state.d.next.sample = self.sample_read.q.val();
        self.state.d.next.channel = self.channel_read.q.val();

        if self.valid.val() && self.slot.val().probe == 0 {
            self.whole.d.next = true;
        }
        if self.storing.val() {
            self.state.d.next.head = (self.state.q.val().head + 1) & self.last_slot.val();
            if self.state.q.val().stored != self.last_slot.val() {
                self.state.d.next.stored = self.state.q.val().stored + 1;
            }
            if self.state.q.val().triggered {
                self.state.d.next.after = self.state.q.val().after + 1;
            }
        }
        if self.trip.val() || self.commands.val().trace_trigger {
            self.state.d.next.triggered = true;
        }
        if self.commands.val().trace_freeze
            || self.state.q.val().triggered
                && (self.state.q.val().after >= self.wanted_after.val()
                    || self.state.q.val().after == self.most_after.val())
        {
            self.state.d.next.frozen = true;
        }
        if self.commands.val().trace_restart {
            self.whole.d.next = false;
            self.state.d.next.triggered = false;
            self.state.d.next.frozen = false;
            self.state.d.next.after = 0.into();
            self.state.d.next.head = 0.into();
            self.state.d.next.stored = 0.into();
        }
        self.status.next = self.state.q.val();
    }
}
