//! The processor, the core and the peripherals on one bus.

use quadprobe_registers::soc::{self, leds, sequencer};

use super::bridge::Bridge;
use super::bus::{Access, Address, Beat, Mask};
use super::byte_port::BytePort;
use super::processor::Processor;
use super::tap::Tap;
use crate::primitives::*;

const LAMPS: usize = leds::COUNT;

/// The registers of [`sequencer`], for whatever makes the frames.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Schedule {
    /// Start frames. A frame that has begun is finished.
    pub run: Bit,
    /// A frame is two samples from one conversion, not four probes in turn.
    pub dual: Bit,
    /// Negate Q.
    pub invert_q: Bit,
    /// Clocks from the start of a frame to the start of the next.
    pub frame_clocks: Bits<32>,
    /// Clocks from moving the probe switch to starting the conversion.
    pub settle_clocks: Bits<24>,
}

#[derive(LogicBlock, Default)]
pub struct Soc {
    /// What the firmware is told of `clk`.
    pub clock_hz: Signal<In, Bits<32>>,
    /// The samples.
    pub beat: Signal<In, Beat>,
    /// The sequencer's registers.
    pub schedule: Signal<Out, Schedule>,
    /// Offers `in_byte` for one clock. It is lost unless `in_ready`.
    pub in_valid: Signal<In, Bit>,
    /// A byte for the processor.
    pub in_byte: Signal<In, Bits<8>>,
    /// A byte was lost on the way here.
    pub in_error: Signal<In, Bit>,
    /// There is room for a byte.
    pub in_ready: Signal<Out, Bit>,
    /// `out_byte` is on offer.
    pub out_valid: Signal<Out, Bit>,
    /// A byte from the processor.
    pub out_byte: Signal<Out, Bits<8>>,
    /// Takes it.
    pub out_ready: Signal<In, Bit>,
    /// The lamps that the firmware sets.
    pub lamps: Signal<Out, Bits<LAMPS>>,
    /// The interlock's permit.
    pub permit: Signal<Out, Bit>,
    processor: Processor,
    bridge: Bridge,
    bytes: BytePort,
    tap: Tap,
    control: Control,
    answered: ResetReg<Bit>,
    answer: Reg<Bits<32>>,
}

impl Logic for Soc {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("soc: a VexRiscv, the core and the peripherals.");
        self.bridge.access.next = self.processor.access.val();
        self.bytes.access.next = self.processor.access.val();
        self.tap.access.next = self.processor.access.val();
        self.control.access.next = self.processor.access.val();
        // The peripherals answer at once, and so does an address that has none.
        if self.bridge.selected.val() {
            self.answered.d.next = self.bridge.answered.val();
            self.answer.d.next = self.bridge.answer.val();
        } else {
            self.answered.d.next = self.processor.access.val().start;
            self.answer.d.next =
                self.bytes.answer.val() | self.tap.answer.val() | self.control.answer.val();
        }
        self.processor.answered.next = self.answered.q.val();
        self.processor.answer.next = self.answer.q.val();

        self.bridge.beat.next = self.beat.val();
        self.tap.beat.next = self.beat.val();
        self.permit.next = self.bridge.permit.val();

        self.control.clock_hz.next = self.clock_hz.val();
        self.control.frame_ends.next = self.beat.val().valid && self.beat.val().last;
        self.schedule.next = self.control.schedule.val();
        self.lamps.next = self.control.lamps.val();

        self.bytes.in_valid.next = self.in_valid.val();
        self.bytes.in_byte.next = self.in_byte.val();
        self.bytes.in_error.next = self.in_error.val();
        self.in_ready.next = self.bytes.in_ready.val();
        self.out_valid.next = self.bytes.out_valid.val();
        self.out_byte.next = self.bytes.out_byte.val();
        self.bytes.out_ready.next = self.out_ready.val();
    }
}

/// The peripherals that are plain registers.
#[derive(LogicBlock, Default)]
struct Control {
    /// The processor's access.
    pub access: Signal<In, Access>,
    /// Zero unless the access is to this block.
    pub answer: Signal<Out, Bits<32>>,
    /// What the firmware is told of `clk`.
    pub clock_hz: Signal<In, Bits<32>>,
    /// A frame ends, and is counted.
    pub frame_ends: Signal<In, Bit>,
    /// The sequencer's registers.
    pub schedule: Signal<Out, Schedule>,
    /// The lamps that the firmware sets.
    pub lamps: Signal<Out, Bits<LAMPS>>,
    cycles: ResetReg<Bits<32>>,
    frames: ResetReg<Bits<32>>,
    lit: ResetReg<Bits<LAMPS>>,
    planned: ResetReg<Schedule>,
    clock_hz_at: Address<{ soc::CLOCK_HZ }>,
    cycles_at: Address<{ soc::CYCLES }>,
    frames_at: Address<{ soc::FRAMES }>,
    lamps_at: Address<{ leds::ADDRESS }>,
    sequencer_at: Address<{ sequencer::CONTROL }>,
    frame_clocks_at: Address<{ sequencer::FRAME_CLOCKS }>,
    settle_clocks_at: Address<{ sequencer::SETTLE_CLOCKS }>,
    run_mask: Mask<{ sequencer::RUN }>,
    dual_mask: Mask<{ sequencer::DUAL }>,
    invert_q_mask: Mask<{ sequencer::INVERT_Q }>,
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("soc_control: the counters, the lamps and the sequencer's registers.");
        self.cycles.d.next = self.cycles.q.val() + 1;
        self.frames.d.next = self.frames.q.val() + self.frame_ends.val();
        self.schedule.next = self.planned.q.val();
        self.lamps.next = self.lit.q.val();

        if self.access.val().address == self.clock_hz_at.val() {
            self.answer.next = self.clock_hz.val();
        } else if self.access.val().address == self.cycles_at.val() {
            self.answer.next = self.cycles.q.val();
        } else if self.access.val().address == self.frames_at.val() {
            self.answer.next = self.frames.q.val();
        } else {
            self.answer.next = 0.into();
        }

        if self.access.val().start && self.access.val().write {
            if self.access.val().address == self.lamps_at.val() {
                self.lit.d.next = self.access.val().data.get_bits::<LAMPS>(0);
            } else if self.access.val().address == self.sequencer_at.val() {
                self.planned.d.next.run = (self.access.val().data & self.run_mask.val()).any();
                self.planned.d.next.dual = (self.access.val().data & self.dual_mask.val()).any();
                self.planned.d.next.invert_q =
                    (self.access.val().data & self.invert_q_mask.val()).any();
            } else if self.access.val().address == self.frame_clocks_at.val() {
                self.planned.d.next.frame_clocks = self.access.val().data;
            } else if self.access.val().address == self.settle_clocks_at.val() {
                self.planned.d.next.settle_clocks = self.access.val().data.get_bits::<24>(0);
            }
        }
    }
}
