//! The down-converter's registers and its taps, behind an AXI4-Lite port.
//!
//! Only `CONTROL` can be written while conversion runs, so no frame mixes two settings. A write
//! that stops it is answered once the last frame has left the arithmetic.

use quadprobe_registers::Register;
use quadprobe_registers::downconverter::{MAGIC, clip_level, control, frame, id, tap};

use super::cells::TapStore;
use super::taps::{TAP_BITS, Taps};
use crate::axi::{ADDRESS_BITS, RegisterBus};
use crate::control::axi_lite::AxiLite;
use crate::primitives::*;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Registers {
    /// The bus.
    pub s_axil: RegisterBus,
    /// Conversion has stopped, and no frame is left in the arithmetic.
    pub drained: Signal<In, Bit>,
    /// The sample whose taps are wanted.
    pub place: Signal<In, Bits<8>>,
    /// Its factors into I and into Q, two clocks later.
    pub taps: [Signal<Out, Signed<TAP_BITS>>; 2],
    /// `CONTROL.ENABLE`.
    pub enable: Signal<Out, Bit>,
    /// `FRAME.LAST`.
    pub last: Signal<Out, Bits<8>>,
    /// `FRAME.SHIFT`.
    pub shift: Signal<Out, Bits<4>>,
    /// `CLIP_LEVEL.LEVEL`.
    pub clip_level: Signal<Out, Bits<15>>,
    port: AxiLite,
    magic: Parameter<Bits<32>>,
    id_address: Parameter<Bits<ADDRESS_BITS>>,
    control_address: Parameter<Bits<ADDRESS_BITS>>,
    frame_address: Parameter<Bits<ADDRESS_BITS>>,
    clip_address: Parameter<Bits<ADDRESS_BITS>>,
    tap_address: Parameter<Bits<ADDRESS_BITS>>,
    word_address: Signal<Local, Bits<ADDRESS_BITS>>,
    at_id: Reg<Bit>,
    at_control: Reg<Bit>,
    at_frame: Reg<Bit>,
    at_clip: Reg<Bit>,
    at_tap: Reg<Bit>,
    at_setting: Signal<Local, Bit>,
    too_short: Reg<Bit>,
    refusal: Reg<Bit>,
    answer: Reg<Bits<32>>,
    control_word: ResetReg<Bit>,
    frame_word: ResetReg<Bits<12>>,
    clip_word: ResetReg<Bits<15>>,
    stores: [TapStore; 2],
}

impl Registers {
    /// With `built_in`, the registers reset to those settings and the taps power up with them.
    pub fn new(built_in: Option<&Taps>) -> Self {
        let address = |register: Register| (register.address as usize).into();
        let reset = |register: Register, chosen: Option<u32>| {
            u64::from(chosen.or(register.reset).unwrap_or(0))
        };
        let store = |part: usize| {
            let taps = built_in.iter().flat_map(|taps| &taps.words);
            TapStore::new(taps.map(|tap| tap::VALUE.put(tap[part] as u32)).collect())
        };
        let level = built_in.map(|taps| taps.clip_level.into());
        Self {
            magic: (MAGIC as usize).into(),
            id_address: address(id::REGISTER),
            control_address: address(control::REGISTER),
            frame_address: address(frame::REGISTER),
            clip_address: address(clip_level::REGISTER),
            tap_address: address(tap::REGISTER),
            control_word: ResetReg::new(built_in.is_some()),
            frame_word: ResetReg::new(
                reset(frame::REGISTER, built_in.map(Taps::frame_word)).into(),
            ),
            clip_word: ResetReg::new(reset(clip_level::REGISTER, level).into()),
            stores: [store(0), store(1)],
            ..Self::default()
        }
    }
}

impl Logic for Registers {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("downconverter_registers: the settings and the taps.");
        RegisterBus::link(&mut self.s_axil, &mut self.port.s_axil);
        self.word_address.next = self.port.address.val() & 0xffc;
        self.at_id.d.next = self.word_address.val() == self.id_address.val();
        self.at_control.d.next = self.word_address.val() == self.control_address.val();
        self.at_frame.d.next = self.word_address.val() == self.frame_address.val();
        self.at_clip.d.next = self.word_address.val() == self.clip_address.val();
        self.at_tap.d.next = self.word_address.val() & 0x800 == self.tap_address.val();
        self.too_short.d.next = self.port.data.val().get_bits::<8>(0) == 0;

        self.at_setting.next = self.at_frame.q.val() || self.at_clip.q.val() || self.at_tap.q.val();
        if self.port.writing.val() {
            self.refusal.d.next = !self.at_control.q.val()
                && (!self.at_setting.val()
                    || self.control_word.q.val()
                    || self.at_frame.q.val() && self.too_short.q.val());
        } else {
            self.refusal.d.next =
                !(self.at_id.q.val() || self.at_control.q.val() || self.at_setting.val());
        }
        self.port.refused.next = self.refusal.q.val();
        self.port.busy.next = !self.control_word.q.val() && !self.drained.val();
        self.port.oversized.next = false;

        self.answer.d.next = 0.into();
        if self.at_id.q.val() {
            self.answer.d.next = self.magic.val();
        }
        if self.at_control.q.val() {
            self.answer.d.next = bits_flag(self.control_word.q.val());
        }
        if self.at_frame.q.val() {
            self.answer.d.next = bits_word(self.frame_word.q.val());
        }
        if self.at_clip.q.val() {
            self.answer.d.next = bits_word(self.clip_word.q.val());
        }
        self.port.read_data.next = self.answer.q.val();

        if self.port.write.val() && self.at_control.q.val() {
            self.control_word.d.next = self.port.data.val().get_bit(0);
        }
        if self.port.write.val() && self.at_frame.q.val() {
            self.frame_word.d.next = self.port.data.val().get_bits::<12>(0);
        }
        if self.port.write.val() && self.at_clip.q.val() {
            self.clip_word.d.next = self.port.data.val().get_bits::<15>(0);
        }
        for n in 0..2 {
            self.stores[n].write.next = self.port.write.val()
                && self.at_tap.q.val()
                && self.port.address.val().get_bits::<1>(2).index() == n;
            self.stores[n].write_address.next = self.port.address.val().get_bits::<8>(3);
            self.stores[n].write_data.next = self.port.data.val().get_bits::<TAP_BITS>(0);
            self.stores[n].read_address.next = self.place.val();
            self.taps[n].next = self.stores[n].read_data.val();
        }

        self.enable.next = self.control_word.q.val();
        self.last.next = self.frame_word.q.val().get_bits::<8>(0);
        self.shift.next = self.frame_word.q.val().get_bits::<4>(8);
        self.clip_level.next = self.clip_word.q.val();
    }
}
