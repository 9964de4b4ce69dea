//! First fault: the channel, causes and time of the latest trip that came while none was tripped.
//!
//! Time is a count of clocks since reset; its 64 bits never wrap in practice. Latency 1 clock.

use quadprobe_registers::first_fault;

use super::causes::CausesOf;
use crate::formats::{CAUSES, FAULT_BITS};
use crate::primitives::*;
use crate::signals::FaultRecord;

/// The model of `FIRST_FAULT`, given the causes as `INTERLOCK` has them.
#[inline]
pub fn word(channel: usize, causes: u32, inputs: u32) -> u32 {
    causes | first_fault::CHANNEL.put(channel as u32) | first_fault::INPUTS.put(inputs)
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct FirstFault {
    /// The channels with a latched fault.
    pub tripped: Signal<In, Channels>,
    /// For each cause, the channels whose first fault had it.
    pub causes: [Signal<In, Channels>; CAUSES],
    /// The fault inputs that are high and obeyed, a clock ahead of `tripped`.
    pub inputs: Signal<In, Bits<FAULT_BITS>>,
    /// Clocks since reset.
    pub now: Signal<Out, Bits<64>>,
    /// The record.
    pub record: Signal<Out, FaultRecord>,
    /// The channels' numbers, highest first.
    numbers: Vec<Parameter<Channel>>,
    clocks: ResetReg<Bits<64>>,
    was_tripped: ResetReg<Bit>,
    held_inputs: Reg<Bits<FAULT_BITS>>,
    lowest: Signal<Local, Channel>,
    picked: CausesOf,
    kept: ResetReg<FaultRecord>,
}

impl FirstFault {
    pub fn new(channels: usize) -> Self {
        Self {
            numbers: (0..channels).rev().map(Parameter::from).collect(),
            ..Self::default()
        }
    }
}

impl Logic for FirstFault {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("first_fault: which channel tripped first, why and when.");
        self.clocks.d.next = self.clocks.q.val() + 1;
        self.was_tripped.d.next = self.tripped.val().any();
        self.held_inputs.d.next = self.inputs.val();
        self.lowest.next = 0.into();
        for n in 0..self.numbers.len() {
            if self.tripped.val().get_bit(self.numbers[n].val().index()) {
                self.lowest.next = self.numbers[n].val();
            }
        }
        self.picked.channel.next = self.lowest.val();
        for cause in 0..9 {
            self.picked.causes[cause].next = self.causes[cause].val();
        }
        if self.tripped.val().any() && !self.was_tripped.q.val() {
            self.kept.d.next.channel = self.lowest.val();
            self.kept.d.next.causes = self.picked.word.val();
            self.kept.d.next.inputs = self.held_inputs.q.val();
            self.kept.d.next.stamp = self.clocks.q.val();
        }
        self.now.next = self.clocks.q.val();
        self.record.next = self.kept.q.val();
    }
}
