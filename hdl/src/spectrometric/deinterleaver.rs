//! Turns the four interleaved lanes of the pulse train back into whole frames, one slot a clock.
//!
//! A frame comes out 51 clocks after its `starting` interval, which is as soon as the last slot of
//! the last lane allows.

use super::formats::FILTERED_BITS;
use crate::primitives::*;

/// Clocks from `starting` to `valid`.
pub const LATENCY: usize = 51;

/// Both resonators' outputs for one slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Outputs {
    /// The output of the resonator at harmonic 1 (Q9.19).
    pub first: Bits<FILTERED_BITS>,
    /// The output of the resonator at harmonic 4 (Q9.19).
    pub fourth: Bits<FILTERED_BITS>,
    /// One of the two saturated.
    pub saturated: Bit,
}

/// The circuit.
#[derive(LogicBlock)]
pub struct Deinterleaver {
    /// The pulse train's place in its schedule, delayed to be level with `interleaved`.
    pub step: Signal<In, Bits<6>>,
    /// High for the 16 clocks in which a frame is at probe 0; level with `interleaved`.
    pub starting: Signal<In, Bit>,
    /// One slot of one lane, in every clock.
    pub interleaved: Signal<In, Outputs>,
    /// `ordered` is a slot of a frame. The 16 of a frame come without a gap.
    pub valid: Signal<Out, Bit>,
    /// The slots of each frame in turn.
    pub ordered: Signal<Out, Outputs>,
    /// Addressed by lane, then slot.
    slots: Ram<Outputs, 6>,
    lane: Signal<Local, Bits<2>>,
    slot: Signal<Local, Bits<4>>,
    reading: Strobe<LATENCY>,
    /// A block RAM takes most of a clock to answer.
    read: Reg<Outputs>,
}

impl Default for Deinterleaver {
    fn default() -> Self {
        Self {
            step: Signal::default(),
            starting: Signal::default(),
            interleaved: Signal::default(),
            valid: Signal::default(),
            ordered: Signal::default(),
            slots: Ram::without_collisions(64),
            lane: Signal::default(),
            slot: Signal::default(),
            reading: Strobe::default(),
            read: Reg::default(),
        }
    }
}

impl Logic for Deinterleaver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("deinterleaver: turns four interleaved frames into one after the other.");
        self.lane.next = self.step.val().get_bits::<2>(0);
        self.slot.next =
            self.step.val().get_bits::<4>(2) - (bit_cast::<4, 2>(self.lane.val()) << 2);
        self.slots.write.next = true;
        self.slots.write_address.next =
            bit_cast::<6, 2>(self.lane.val()) << 4 | bit_cast::<6, 4>(self.slot.val());
        self.slots.write_data.next = self.interleaved.val();
        // Lane 3 starts at step 51 and ends at 111, so its slot 15, address 63, is read at 112.
        self.slots.read_address.next = self.step.val() - 49;
        self.reading.d.next = self.starting.val();
        self.valid.next = self.reading.q.val();
        self.read.d.next = self.slots.read_data.val();
        self.ordered.next = self.read.q.val();
    }
}
