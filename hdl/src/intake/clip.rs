//! Clip detector: whether |I| or |Q| of any sample of a frame has reached a level.
//!
//! In: one sample a clock. Out: the answer for the frame so far. Latency 3 clocks.

use crate::formats::{Iq, SAMPLE_BITS};
use crate::primitives::*;
use crate::signals::Slot;

/// Clocks from a frame's last sample to its answer.
pub const LATENCY: usize = 3;

/// The model. `level` is in counts.
#[inline]
pub fn clipped(frame: &[Iq], level: u16) -> bool {
    let peak = |sample: &Iq| sample.i.unsigned_abs().max(sample.q.unsigned_abs());
    frame.iter().any(|sample| peak(sample).to_bits() >= level)
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct ClipDetector {
    /// `slot` is a sample, of a good frame or not.
    pub valid: Signal<In, Bit>,
    /// The sample and its probe. Probe 0 starts a frame.
    pub slot: Signal<In, Slot>,
    /// The |I| or |Q|, in counts, from which a sample is clipped.
    pub level: Signal<In, Bits<15>>,
    /// A sample of the frame is clipped, of those up to 3 clocks ago.
    pub clipped: Signal<Out, Bit>,
    parts: [Signal<Local, Bits<SAMPLE_BITS>>; 2],
    magnitudes: [Reg<Bits<SAMPLE_BITS>>; 2],
    in_range: [Below<SAMPLE_BITS>; 2],
    reached: [Reg<Bit>; 2],
    reached_valid: Strobe<2>,
    reached_first: Delay<Bit, 2>,
    any: Reg<Bit>,
}

impl Logic for ClipDetector {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("clip: whether any sample of a frame has reached the clip level.");
        self.parts[0].next = self.slot.val().i;
        self.parts[1].next = self.slot.val().q;
        for n in 0..2 {
            if self.parts[n].val().get_bit(15) {
                self.magnitudes[n].d.next = !self.parts[n].val() + 1;
            } else {
                self.magnitudes[n].d.next = self.parts[n].val();
            }
            self.in_range[n].a.next = self.magnitudes[n].q.val();
            self.in_range[n].b.next = bit_cast::<SAMPLE_BITS, 15>(self.level.val());
            self.reached[n].d.next = !self.in_range[n].below.val();
        }
        self.reached_valid.d.next = self.valid.val();
        self.reached_first.d.next = self.slot.val().probe == 0;
        if self.reached_valid.q.val() {
            self.any.d.next = self.reached[0].q.val()
                || self.reached[1].q.val()
                || self.any.q.val() && !self.reached_first.q.val();
        }
        self.clipped.next = self.any.q.val();
    }
}
