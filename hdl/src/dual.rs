//! Dual-detector path: the sums of I1, Q1, I2 and Q2 over each window.
//!
//! In: one sample (two Q1.15) a clock, two to a frame. Out: exact sums. Latency 2 clocks.

use crate::averager::Averager;
use crate::formats::{FRAMES_BITS, Iq, SAMPLE_BITS};
use crate::primitives::*;
use crate::signals::{RecordBits, Slot, Window};

/// The model: one frame's four summands.
#[inline]
pub fn values(first: Iq, second: Iq) -> [i64; 4] {
    [first.i, first.q, second.i, second.q].map(|part| part.to_bits().into())
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct DualPath {
    /// `slot` is a sample, of a good frame or not.
    pub valid: Signal<In, Bit>,
    /// The sample and its probe.
    pub slot: Signal<In, Slot>,
    /// `slot` is the second sample of a good frame, which `window` describes.
    pub done: Signal<In, Bit>,
    /// The frame's channel and its place in the averaging window.
    pub window: Signal<In, Window>,
    /// High for one clock: `record` is a result.
    pub valid_record: Signal<Out, Bit>,
    /// The sums of the window that has just closed.
    pub record: Signal<Out, RecordBits>,
    previous: Reg<Slot>,
    averager: Averager<SAMPLE_BITS, { SAMPLE_BITS + FRAMES_BITS }>,
}

impl DualPath {
    pub fn new(channels: usize) -> Self {
        Self {
            averager: Averager::new(channels),
            ..Self::default()
        }
    }
}

impl Logic for DualPath {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("dual: sums the outputs of the two detectors over each window.");
        if self.valid.val() {
            self.previous.d.next = self.slot.val();
        }
        self.averager.done.next = self.done.val();
        self.averager.window.next = self.window.val();
        self.averager.values[0].next = signed_cast(self.previous.q.val().i);
        self.averager.values[1].next = signed_cast(self.previous.q.val().q);
        self.averager.values[2].next = signed_cast(self.slot.val().i);
        self.averager.values[3].next = signed_cast(self.slot.val().q);
        self.valid_record.next = self.averager.valid.val();
        self.record.next = self.averager.record.val();
    }
}
