//! A buffer of consecutive raw samples, which fills from the start of a frame on request.

use quadprobe_registers::soc::tap;

use super::bus::{Access, Address, Beat};
use crate::primitives::*;

const INDEX_BITS: usize = tap::DEPTH.ilog2() as usize;
const COUNT_BITS: usize = INDEX_BITS + 1;

#[derive(LogicBlock)]
pub struct Tap {
    /// The processor's access.
    pub access: Signal<In, Access>,
    /// Zero unless the access is to this block.
    pub answer: Signal<Out, Bits<32>>,
    /// The samples.
    pub beat: Signal<In, Beat>,
    samples: Ram<Bits<32>, INDEX_BITS>,
    stored: ResetReg<Bits<COUNT_BITS>>,
    requested: ResetReg<Bit>,
    in_frame: ResetReg<Bit>,
    control_at: Address<{ tap::CONTROL }>,
    samples_at: Address<{ tap::SAMPLES }>,
}

impl Default for Tap {
    fn default() -> Self {
        Self {
            access: Signal::default(),
            answer: Signal::default(),
            beat: Signal::default(),
            samples: Ram::without_collisions(tap::DEPTH),
            stored: ResetReg::default(),
            requested: ResetReg::default(),
            in_frame: ResetReg::default(),
            control_at: Address::default(),
            samples_at: Address::default(),
        }
    }
}

impl Logic for Tap {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("soc_tap: keeps consecutive raw samples for the processor.");
        if self.beat.val().valid {
            self.in_frame.d.next = !self.beat.val().last;
        }
        self.samples.write.next = self.beat.val().valid
            && self.requested.q.val()
            && (self.stored.q.val().any() || !self.in_frame.q.val());
        self.samples.write_address.next = self.stored.q.val().get_bits::<INDEX_BITS>(0);
        self.samples.write_data.next = self.beat.val().data;
        if self.samples.write.val() {
            self.stored.d.next = self.stored.q.val() + 1;
            self.requested.d.next = !self.samples.write_address.val().all();
        }

        self.samples.read_address.next = self.access.val().address.get_bits::<INDEX_BITS>(2);
        self.answer.next = 0.into();
        if (self.access.val().address >> 12) == (self.samples_at.val() >> 12) {
            self.answer.next = self.samples.read_data.val();
        }
        if self.access.val().address == self.control_at.val() {
            self.answer.next = bit_cast::<32, COUNT_BITS>(self.stored.q.val());
            if self.access.val().start && self.access.val().write {
                self.stored.d.next = 0.into();
                self.requested.d.next = true;
            }
        }
    }
}
