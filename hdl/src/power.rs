//! Power detector: `u = i² + q²`, for each probe of a frame.
//!
//! In: one sample (two Q1.15) a clock. Out: the frame's four `Power` (UQ2.30) side by side, exact;
//! cannot overflow. Latency 4 clocks from the frame's last sample; 2 multipliers.

use crate::formats::{Iq, POWER_BITS, Power, SAMPLE_BITS};
use crate::primitives::*;
use crate::signals::Slot;

/// Clocks from a frame's last sample to its powers, which stay for one clock at least.
pub const LATENCY: usize = 4;

/// The model.
#[inline]
pub fn power(sample: Iq) -> Power {
    sample.i.wide_mul(sample.i).unsigned_abs() + sample.q.wide_mul(sample.q).unsigned_abs()
}

type Squarer = Multiplier<Signed<SAMPLE_BITS>, Signed<SAMPLE_BITS>, Signed<POWER_BITS>>;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct PowerDetector {
    /// `slot` is a sample, of a good frame or not.
    pub valid: Signal<In, Bit>,
    /// The sample and its probe.
    pub slot: Signal<In, Slot>,
    /// The latest power of the probe with this number (UQ2.30).
    pub powers: [Signal<Out, Bits<POWER_BITS>>; 4],
    i: Replica<Signed<SAMPLE_BITS>>,
    q: Replica<Signed<SAMPLE_BITS>>,
    square_i: Squarer,
    square_q: Squarer,
    sum: Reg<Bits<POWER_BITS>>,
    sum_valid: Strobe<{ LATENCY - 1 }>,
    sum_probe: Delay<Bits<2>, { LATENCY - 1 }>,
    held: [Reg<Bits<POWER_BITS>>; 4],
}

impl Logic for PowerDetector {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("power: the squared magnitude of each sample of a frame.");
        self.i.d.next = signed_cast(self.slot.val().i);
        self.q.d.next = signed_cast(self.slot.val().q);
        self.square_i.a.next = self.i.q.val();
        self.square_i.b.next = self.i.q.val();
        self.square_q.a.next = self.q.q.val();
        self.square_q.b.next = self.q.q.val();
        self.sum.d.next =
            unsigned_cast(self.square_i.product.val()) + unsigned_cast(self.square_q.product.val());
        self.sum_valid.d.next = self.valid.val();
        self.sum_probe.d.next = self.slot.val().probe;
        for probe in 0..4 {
            if self.sum_valid.q.val() && self.sum_probe.q.val().index() == probe {
                self.held[probe].d.next = self.sum.q.val();
            }
            self.powers[probe].next = self.held[probe].q.val();
        }
    }
}
