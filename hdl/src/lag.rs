//! Lag: the good frames of the intake, some clocks later.

use crate::primitives::*;
use crate::signals::Slot;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Lag<const CLOCKS: usize> {
    /// `slot` holds a sample.
    pub valid: Signal<In, Bit>,
    /// The sample ends a good frame.
    pub done: Signal<In, Bit>,
    /// The sample.
    pub slot: Signal<In, Slot>,
    /// The frame's channel, with `done`.
    pub channel: Signal<In, Channel>,
    /// `valid`, later.
    pub late_valid: Signal<Out, Bit>,
    /// `done`, later.
    pub late_done: Signal<Out, Bit>,
    /// `slot`, later.
    pub late_slot: Signal<Out, Slot>,
    /// `channel`, later.
    pub late_channel: Signal<Out, Channel>,
    valids: Strobe<CLOCKS>,
    dones: Strobe<CLOCKS>,
    slots: Delay<Slot, CLOCKS>,
    channels: Delay<Channel, CLOCKS>,
}

impl<const CLOCKS: usize> Logic for Lag<CLOCKS> {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("lag: delays the frames on their way to the trace buffer.");
        self.valids.d.next = self.valid.val();
        self.dones.d.next = self.done.val();
        self.slots.d.next = self.slot.val();
        self.channels.d.next = self.channel.val();
        self.late_valid.next = self.valids.q.val();
        self.late_done.next = self.dones.q.val();
        self.late_slot.next = self.slots.q.val();
        self.late_channel.next = self.channels.q.val();
    }
}
