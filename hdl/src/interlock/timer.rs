//! Timer: a tick every `limit` + 1 clocks, unless it is restarted. A lowered limit acts at once.

use crate::primitives::*;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Timer {
    /// The period in clocks, less one.
    pub limit: Signal<In, Bits<32>>,
    /// Starts the period again.
    pub restart: Signal<In, Bit>,
    /// A period has ended.
    pub tick: Signal<Out, Bit>,
    elapsed: ResetReg<Bits<32>>,
    in_period: Below<32>,
    ended: ResetReg<Bit>,
}

impl Logic for Timer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("timer: the period of a watchdog.");
        self.in_period.a.next = self.elapsed.q.val();
        self.in_period.b.next = self.limit.val();
        self.ended.d.next = !self.in_period.below.val() && !self.restart.val();
        if self.in_period.below.val() && !self.restart.val() {
            self.elapsed.d.next = self.elapsed.q.val() + 1;
        } else {
            self.elapsed.d.next = 0.into();
        }
        self.tick.next = self.ended.q.val();
    }
}
