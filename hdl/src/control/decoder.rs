//! Address decoder, built from the register map.
//!
//! `selected` follows `address` by 1 clock and `refused` by 2. Each register has a select line of
//! its own, so that no comparison stands between a flip-flop and the 32 that it enables.

use quadprobe_registers::{Access, MAP, Register, channel};

use super::line::{self, Lines};
use crate::axi::ADDRESS_BITS;
use crate::primitives::*;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Decoder {
    pub address: Signal<In, Bits<ADDRESS_BITS>>,
    pub data: Signal<In, Bits<32>>,
    pub writing: Signal<In, Bit>,
    /// The line of the register, or of the array, at the address.
    pub selected: Signal<Out, Lines>,
    /// Nothing is there, it cannot be written, or it would select a channel that the core lacks.
    pub refused: Signal<Out, Bit>,
    channels: Parameter<Bits<7>>,
    /// For each register, its address and the address bits that do not pick an element or a byte.
    bases: Vec<Parameter<Bits<ADDRESS_BITS>>>,
    masks: Vec<Parameter<Bits<ADDRESS_BITS>>>,
    writable: Parameter<Lines>,
    /// Element `n` has the lines of the registers from `n` on.
    found: Vec<Signal<Local, Lines>>,
    lines: Reg<Lines>,
    absent_channel: Reg<Bit>,
    refusal: Reg<Bit>,
}

impl Decoder {
    pub fn new(channels: usize) -> Self {
        fn each<T>(value: impl Fn(&Register) -> T) -> Vec<T> {
            MAP.iter().map(value).collect()
        }
        let own_line = |register: &Register| 1 << line::of(register.address);
        let writable = MAP.iter().filter(|r| r.access != Access::ReadOnly);
        Self {
            channels: channels.into(),
            bases: each(|r| (r.address as usize).into()),
            masks: each(|r| ((1 << ADDRESS_BITS) - 4 * r.count).into()),
            writable: writable.map(own_line).sum::<usize>().into(),
            found: (0..=MAP.len()).map(|_| Signal::default()).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("decoder: finds the register at an address, and refuses bad accesses.");
        for n in 0..self.bases.len() {
            // The next round overrides this zero, but for the end of the chain.
            self.found[n + 1].next = 0.into();
            self.found[n].next = self.found[n + 1].val().replace_bit(
                n,
                self.address.val() & self.masks[n].val() == self.bases[n].val(),
            );
        }
        self.lines.d.next = self.found[0].val();
        self.absent_channel.d.next =
            bit_cast::<7, 6>(self.data.val().get_bits::<6>(channel::INDEX.shift))
                >= self.channels.val();

        if self.writing.val() {
            self.refusal.d.next = !(self.lines.q.val() & self.writable.val()).any()
                || self.lines.q.val().get_bit(line::CHANNEL) && self.absent_channel.q.val();
        } else {
            self.refusal.d.next = !self.lines.q.val().any();
        }
        self.selected.next = self.lines.q.val();
        self.refused.next = self.refusal.q.val();
    }
}
