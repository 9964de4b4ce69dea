//! Outside faults: the fault inputs and the watchdog on the host, which trip every armed channel.
//!
//! The inputs may be asynchronous. One that stays high for 2 clocks is seen; latency 3 clocks.

use super::timer::Timer;
use crate::formats::FAULT_BITS;
use crate::primitives::*;
use crate::signals::{Alarms, Supervision};

/// Clocks from a fault input to its alarm.
pub const LATENCY: usize = 3;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Outside {
    /// The fault inputs; high is a fault.
    pub fault: Signal<In, Bits<FAULT_BITS>>,
    /// The mask, and the host's watchdog.
    pub supervision: Signal<In, Supervision>,
    /// The channels that are armed and have not tripped.
    pub watched: Signal<In, Channels>,
    /// The inputs, in this clock's domain.
    pub inputs: Signal<Out, Bits<FAULT_BITS>>,
    /// The inputs that are high and obeyed, level with `alarms`.
    pub obeyed: Signal<Out, Bits<FAULT_BITS>>,
    /// What trips every channel now.
    pub alarms: Signal<Out, Alarms>,
    synchronised: Delay<Bits<FAULT_BITS>, { LATENCY - 1 }>,
    masked: Reg<Bits<FAULT_BITS>>,
    idle: Reg<Bit>,
    host: Timer,
}

impl Logic for Outside {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("outside: the fault inputs, and the watchdog on the host.");
        self.synchronised.d.next = self.fault.val();
        self.masked.d.next = self.synchronised.q.val() & self.supervision.val().fault_mask;
        self.inputs.next = self.synchronised.q.val();
        self.obeyed.next = self.masked.q.val();
        self.alarms.next.external = self.masked.q.val().any();

        self.idle.d.next = !self.watched.val().any() || self.supervision.val().host_timeout == 0;
        self.host.limit.next = self.supervision.val().host_timeout;
        self.host.restart.next = self.idle.q.val() || self.supervision.val().host_alive;
        self.alarms.next.host = self.host.tick.val();
    }
}
