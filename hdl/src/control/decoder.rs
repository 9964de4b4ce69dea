//! Address decoder, built from the register map.
//!
//! `register` follows `address` by 1 clock and `refused` by 2.

use quadprobe_registers::{Access, MAP, Register, channel};

use crate::axi::ADDRESS_BITS;
use crate::primitives::*;

/// An address as a `u32`, so that a kernel can match it against the register map's constants.
pub(super) trait AddressBits {
    fn to_bits(self) -> u32;
}

impl AddressBits for Bits<ADDRESS_BITS> {
    fn to_bits(self) -> u32 {
        self.to_u32()
    }
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Decoder {
    pub address: Signal<In, Bits<ADDRESS_BITS>>,
    pub data: Signal<In, Bits<32>>,
    pub writing: Signal<In, Bit>,
    /// The address of the register, or of the array's first element.
    pub register: Signal<Out, Bits<ADDRESS_BITS>>,
    /// Nothing is there, it cannot be written, or it would select a channel that the core lacks.
    pub refused: Signal<Out, Bit>,
    channels: Parameter<Bits<7>>,
    /// For each register, its address and the address bits that do not pick an element or a byte.
    bases: Vec<Parameter<Bits<ADDRESS_BITS>>>,
    masks: Vec<Parameter<Bits<ADDRESS_BITS>>>,
    arrays: Vec<Parameter<Bit>>,
    writables: Vec<Parameter<Bit>>,
    base: Reg<Bits<ADDRESS_BITS>>,
    mapped: Reg<Bit>,
    writable: Reg<Bit>,
    absent_channel: Reg<Bit>,
    refusal: Reg<Bit>,
}

impl Decoder {
    pub fn new(channels: usize) -> Self {
        fn each<T>(value: impl Fn(&Register) -> T) -> Vec<T> {
            MAP.iter().map(value).collect()
        }
        Self {
            channels: channels.into(),
            bases: each(|r| (r.address as usize).into()),
            masks: each(|r| ((1 << ADDRESS_BITS) - 4 * r.count).into()),
            arrays: each(|r| Parameter::new(r.count > 1)),
            writables: each(|r| Parameter::new(r.access != Access::ReadOnly)),
            ..Self::default()
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("decoder: finds the register at an address, and refuses bad accesses.");
        self.base.d.next = self.address.val() & 0xffc;
        self.mapped.d.next = false;
        self.writable.d.next = false;
        for n in 0..self.bases.len() {
            if self.address.val() & self.masks[n].val() == self.bases[n].val() {
                self.mapped.d.next = true;
                if self.arrays[n].val() {
                    self.base.d.next = self.bases[n].val();
                }
                if self.writables[n].val() {
                    self.writable.d.next = true;
                }
            }
        }
        self.absent_channel.d.next =
            bit_cast::<7, 6>(self.data.val().get_bits::<6>(channel::INDEX.shift))
                >= self.channels.val();

        if self.writing.val() {
            self.refusal.d.next = !self.writable.q.val()
                || self.base.q.val().to_bits() == channel::ADDRESS && self.absent_channel.q.val();
        } else {
            self.refusal.d.next = !self.mapped.q.val();
        }
        self.register.next = self.base.q.val();
        self.refused.next = self.refusal.q.val();
    }
}
