//! `a + b` or `a − b`, one bit wider than its operands, so exact. Latency 1 clock.

use crate::primitives::*;

/// The circuit.
#[derive(LogicBlock, Default)]
pub(super) struct Butterfly<const IN: usize, const OUT: usize> {
    /// The first operand.
    pub a: Signal<In, Signed<IN>>,
    /// The operand that is added or subtracted.
    pub b: Signal<In, Signed<IN>>,
    /// Chooses `a − b`.
    pub subtract: Signal<In, Bit>,
    /// The result for the previous clock's operands.
    pub sum: Signal<Out, Signed<OUT>>,
    /// One adder does both, as −b = !b + 1.
    addend: Signal<Local, Bits<OUT>>,
    total: Reg<Bits<OUT>>,
}

impl<const IN: usize, const OUT: usize> Logic for Butterfly<IN, OUT> {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("butterfly: adds or subtracts.");
        if self.subtract.val() {
            self.addend.next = !unsigned_cast(signed_bit_cast(self.b.val()));
        } else {
            self.addend.next = unsigned_cast(signed_bit_cast(self.b.val()));
        }
        self.total.d.next = self.addend.val()
            + unsigned_cast(signed_bit_cast::<OUT, IN>(self.a.val()))
            + self.subtract.val();
        self.sum.next = signed_cast(self.total.q.val());
    }
}
