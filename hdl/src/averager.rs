//! Averager: the result of a path that sums four values over each window.
//!
//! In: four signed values a frame. Out: a result for each closing frame; exact. Latency 2 clocks;
//! one frame every 2 clocks.

use crate::accumulator::{self, Accumulator};
use crate::packer::Packer;
use crate::primitives::*;
use crate::signals::{RecordBits, Window};

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Averager<const IN: usize, const SUM: usize> {
    /// `window` and `values` are those of a good frame.
    pub done: Signal<In, Bit>,
    /// The frame's channel and its place in the averaging window.
    pub window: Signal<In, Window>,
    /// What the frame adds to the sum with this number.
    pub values: [Signal<In, Signed<IN>>; 4],
    /// High for one clock: `record` is a result.
    pub valid: Signal<Out, Bit>,
    /// The sums of the window that has just closed.
    pub record: Signal<Out, RecordBits>,
    sums: [Accumulator<IN, SUM>; 4],
    closing: Strobe<{ accumulator::LATENCY }>,
    closed: Delay<Window, { accumulator::LATENCY }>,
    packer: Packer,
}

impl<const IN: usize, const SUM: usize> Averager<IN, SUM> {
    pub fn new(channels: usize) -> Self {
        Self {
            sums: std::array::from_fn(|_| Accumulator::new(channels)),
            ..Self::default()
        }
    }
}

impl<const IN: usize, const SUM: usize> Logic for Averager<IN, SUM> {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("averager: sums four values over each window, and yields the result.");
        for n in 0..4 {
            self.sums[n].valid.next = self.done.val();
            self.sums[n].channel.next = self.window.val().channel;
            self.sums[n].first.next = self.window.val().first;
            self.sums[n].value.next = self.values[n].val();
            self.packer.values[n].next = signed_bit_cast(self.sums[n].sum.val());
        }
        self.closing.d.next = self.done.val() && self.window.val().close;
        self.closed.d.next = self.window.val();
        self.packer.window.next = self.closed.q.val();
        self.valid.next = self.closing.q.val();
        self.record.next = self.packer.record.val();
    }
}
