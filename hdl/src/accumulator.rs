//! Averaging: the sum of one value over each channel's window. The solver divides.
//!
//! In: a signed value of `IN` bits a frame. Out: its exact sum so far, which is `FRAMES_BITS` wider
//! and so cannot overflow. Latency 2 clocks; one frame every 2 clocks; no multiplier.

use crate::formats::FRAMES_BITS;
use crate::primitives::*;

/// Clocks from a frame to its sum.
pub const LATENCY: usize = 2;

/// The model, for the four values of one path on one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sums(pub [i64; 4]);

impl Sums {
    /// Adds a frame's values, from zero if it is the `first` of its window.
    #[inline]
    pub fn add(&mut self, first: bool, values: [i64; 4]) {
        for (sum, value) in self.0.iter_mut().zip(values) {
            *sum = value + if first { 0 } else { *sum };
        }
    }
}

/// The circuit, for one value on all channels.
#[derive(LogicBlock, Default)]
pub struct Accumulator<const IN: usize, const SUM: usize> {
    /// `channel`, `first` and `value` are those of a frame.
    pub valid: Signal<In, Bit>,
    /// The frame's channel.
    pub channel: Signal<In, Channel>,
    /// The frame opens a window, so its sum starts from zero.
    pub first: Signal<In, Bit>,
    /// What the frame adds.
    pub value: Signal<In, Signed<IN>>,
    /// The channel's sum with that value in it, 2 clocks after `valid`.
    pub sum: Signal<Out, Signed<SUM>>,
    channel_mask: Parameter<Channel>,
    sums: Ram<Signed<SUM>, 6>,
    adding: ResetReg<Bit>,
    storing: Strobe<1>,
    held_channel: Reg<Channel>,
    held_value: Reg<Signed<IN>>,
    /// The sum of `held_channel`. So a core of one channel never reads the RAM, and loses it.
    total: Reg<Signed<SUM>>,
}

impl<const IN: usize, const SUM: usize> Accumulator<IN, SUM> {
    pub fn new(channels: usize) -> Self {
        const { assert!(SUM == IN + FRAMES_BITS) };
        Self {
            channel_mask: channel_mask(channels),
            sums: Ram::unregistered(channels),
            ..Self::default()
        }
    }
}

impl<const IN: usize, const SUM: usize> Logic for Accumulator<IN, SUM> {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("accumulator: sums one value over the window of each channel.");
        self.sums.read_address.next = self.channel.val();
        self.adding.d.next = self.valid.val();
        self.held_value.d.next = self.value.val();
        if self.adding.q.val() {
            self.total.d.next = self.total.q.val() + signed_bit_cast(self.held_value.q.val());
        }
        if self.valid.val() {
            self.held_channel.d.next = self.channel.val();
            if ((self.channel.val() ^ self.held_channel.q.val()) & self.channel_mask.val()).any() {
                self.total.d.next = self.sums.read_data.val();
            }
        }
        // Last, so that synthesis uses the flip-flops' own clear.
        if self.valid.val() && self.first.val() {
            self.total.d.next = 0.into();
        }

        self.storing.d.next = self.adding.q.val();
        self.sums.write.next = self.storing.q.val();
        self.sums.write_address.next = self.held_channel.q.val();
        self.sums.write_data.next = self.total.q.val();
        self.sum.next = self.total.q.val();
    }
}
