//! Address decoder, built from the register map.
//!
//! `selected` follows `address` by 1 clock and the other outputs by 2. Each register has a select line of
//! its own, so that no comparison stands between a flip-flop and the 32 that it enables.

use quadprobe_registers::{Access, MAP, Register, channel};

use super::line::{self, Lines};
use crate::axi::ADDRESS_BITS;
use crate::parameters::CoreParameters;
use crate::primitives::*;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Decoder {
    /// The byte offset of the access.
    pub address: Signal<In, Bits<ADDRESS_BITS>>,
    /// The word of a write.
    pub data: Signal<In, Bits<32>>,
    /// The access is a write.
    pub writing: Signal<In, Bit>,
    /// The line of the register, or of the array, at the address.
    pub selected: Signal<Out, Lines>,
    /// Nothing is there, it cannot be written, or it would select a channel that the core lacks.
    pub refused: Signal<Out, Bit>,
    /// The register saturates, and `data` is too large for it.
    pub oversized: Signal<Out, Bit>,
    channels: Parameter<Bits<7>>,
    /// For each register, its address and the address bits that do not pick an element or a byte.
    bases: Vec<Parameter<Bits<ADDRESS_BITS>>>,
    masks: Vec<Parameter<Bits<ADDRESS_BITS>>>,
    /// For each register that saturates, the bits above its field.
    excess: Vec<Parameter<Bits<32>>>,
    present: Parameter<Lines>,
    writable: Parameter<Lines>,
    /// Element `n` has the lines of the registers from `n` on.
    found: Vec<Signal<Local, Lines>>,
    too_large: Reg<Bit>,
    lines: Reg<Lines>,
    absent_channel: Reg<Bit>,
    refusal: Reg<Bit>,
}

impl Decoder {
    pub fn new(parameters: CoreParameters) -> Self {
        fn each<T>(value: impl Fn(&Register) -> T) -> Vec<T> {
            MAP.iter().map(value).collect()
        }
        fn lines(chosen: impl Fn(&&Register) -> bool) -> Parameter<Lines> {
            let own_line = |register: &Register| 1 << line::of(register.address);
            Parameter::new(
                MAP.iter()
                    .filter(chosen)
                    .map(own_line)
                    .sum::<u64>()
                    .to_bits(),
            )
        }
        let exists = |register: &Register| register.exists_in(parameters.config_word());
        let excess = |r: &Register| {
            if r.saturates && exists(r) {
                !r.mask()
            } else {
                0
            }
        };
        Self {
            channels: parameters.channels().into(),
            bases: each(|r| (r.address as usize).into()),
            masks: each(|r| ((1 << ADDRESS_BITS) - 4 * r.count).into()),
            excess: each(|r| Parameter::new(excess(r).to_bits())),
            present: lines(|r| exists(r)),
            writable: lines(|r| r.access != Access::ReadOnly),
            found: (0..=MAP.len()).map(|_| Signal::default()).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Decoder {
    // The printer decides a condition only if all of it is constant.
    #[allow(clippy::collapsible_if)]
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
        self.lines.d.next = self.found[0].val() & self.present.val();
        self.too_large.d.next = false;
        for n in 0..self.excess.len() {
            if self.excess[n].val() != 0 {
                if self.lines.q.val().get_bit(n) && (self.data.val() & self.excess[n].val()).any() {
                    self.too_large.d.next = true;
                }
            }
        }
        self.oversized.next = self.too_large.q.val();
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
