//! Event counter that stops at 2³² − 1. Latency 1 clock.

use rust_hdl_core::prelude::*;

use super::kernel::comment;
use super::register::ResetReg;

/// Adds up to three events a clock.
#[derive(LogicBlock, Default)]
pub struct Counter {
    /// Events in this clock.
    pub events: Signal<In, Bits<2>>,
    /// Events since reset.
    pub count: Signal<Out, Bits<32>>,
    /// The top bit is set by the first carry, and stays.
    total: ResetReg<Bits<33>>,
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("counter: counts events, and stops at its maximum.");
        if self.total.q.val().get_bit(32) {
            self.count.next = 0xffff_ffff_u32.to_bits();
        } else {
            self.total.d.next = self.total.q.val() + bit_cast::<33, 2>(self.events.val());
            self.count.next = self.total.q.val().get_bits::<32>(0);
        }
    }
}
