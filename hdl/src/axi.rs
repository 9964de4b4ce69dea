//! The core's three buses, as the core sees them.

use crate::primitives::*;

/// Bits of a register address.
pub const ADDRESS_BITS: usize = 12;
/// Bits of a result.
pub const RECORD_BITS: usize = 320;

/// AXI4-Stream slave for samples.
#[derive(LogicInterface, Clone, Debug, Default)]
pub struct SampleStream {
    pub tdata: Signal<In, Bits<32>>,
    pub tvalid: Signal<In, Bit>,
    pub tready: Signal<Out, Bit>,
    pub tlast: Signal<In, Bit>,
    pub tid: Signal<In, Channel>,
}

/// AXI4-Stream master for results.
#[derive(LogicInterface, Clone, Debug, Default)]
pub struct ResultStream {
    pub tdata: Signal<Out, Bits<RECORD_BITS>>,
    pub tvalid: Signal<Out, Bit>,
    pub tready: Signal<In, Bit>,
    pub tlast: Signal<Out, Bit>,
    pub tid: Signal<Out, Channel>,
}

/// AXI4-Lite slave for registers.
#[derive(LogicInterface, Clone, Debug, Default)]
pub struct RegisterBus {
    pub awaddr: Signal<In, Bits<ADDRESS_BITS>>,
    pub awvalid: Signal<In, Bit>,
    pub awready: Signal<Out, Bit>,
    pub wdata: Signal<In, Bits<32>>,
    pub wstrb: Signal<In, Bits<4>>,
    pub wvalid: Signal<In, Bit>,
    pub wready: Signal<Out, Bit>,
    pub bresp: Signal<Out, Bits<2>>,
    pub bvalid: Signal<Out, Bit>,
    pub bready: Signal<In, Bit>,
    pub araddr: Signal<In, Bits<ADDRESS_BITS>>,
    pub arvalid: Signal<In, Bit>,
    pub arready: Signal<Out, Bit>,
    pub rdata: Signal<Out, Bits<32>>,
    pub rresp: Signal<Out, Bits<2>>,
    pub rvalid: Signal<Out, Bit>,
    pub rready: Signal<In, Bit>,
}
