//! The core's three buses, as the core sees them.

use crate::primitives::*;

/// Bits of a register address.
pub const ADDRESS_BITS: usize = 12;
/// Bits of a result.
pub const RECORD_BITS: usize = 320;

/// AXI4-Stream slave for samples.
#[derive(LogicInterface, Clone, Debug, Default)]
pub struct SampleStream {
    /// A sample, as `{Q, I}`: two signed 16-bit words.
    pub tdata: Signal<In, Bits<32>>,
    /// A sample is on offer.
    pub tvalid: Signal<In, Bit>,
    /// The sample is taken. High from the second clock after reset, for good.
    pub tready: Signal<Out, Bit>,
    /// The sample is its frame's last.
    pub tlast: Signal<In, Bit>,
    /// The sample's channel.
    pub tid: Signal<In, Channel>,
}

/// AXI4-Stream master for results.
#[derive(LogicInterface, Clone, Debug, Default)]
pub struct ResultStream {
    /// A result: four signed 64-bit values, the first lowest, then `RESULT_HEADER` and
    /// `RESULT_FRAMES`.
    pub tdata: Signal<Out, Bits<RECORD_BITS>>,
    /// A result is on offer, and stays unchanged until it is taken.
    pub tvalid: Signal<Out, Bit>,
    /// Takes the result. Tie it high if results are only read from the registers.
    pub tready: Signal<In, Bit>,
    /// Always high: a result is one beat.
    pub tlast: Signal<Out, Bit>,
    /// The result's channel.
    pub tid: Signal<Out, Channel>,
}

/// AXI4-Lite slave for registers.
#[derive(LogicInterface, Clone, Debug, Default)]
pub struct RegisterBus {
    /// The byte offset of the register to write.
    pub awaddr: Signal<In, Bits<ADDRESS_BITS>>,
    /// `awaddr` is on offer.
    pub awvalid: Signal<In, Bit>,
    /// `awaddr` is taken, in the same clock as `wdata`.
    pub awready: Signal<Out, Bit>,
    /// The word to write.
    pub wdata: Signal<In, Bits<32>>,
    /// The bytes to write. A write of fewer than all four is refused.
    pub wstrb: Signal<In, Bits<4>>,
    /// `wdata` and `wstrb` are on offer.
    pub wvalid: Signal<In, Bit>,
    /// They are taken, in the same clock as `awaddr`.
    pub wready: Signal<Out, Bit>,
    /// 0 (OKAY), or 2 (SLVERR) for a write that was refused.
    pub bresp: Signal<Out, Bits<2>>,
    /// The write has taken effect, or was refused.
    pub bvalid: Signal<Out, Bit>,
    /// Takes `bresp`.
    pub bready: Signal<In, Bit>,
    /// The byte offset of the register to read.
    pub araddr: Signal<In, Bits<ADDRESS_BITS>>,
    /// `araddr` is on offer.
    pub arvalid: Signal<In, Bit>,
    /// `araddr` is taken.
    pub arready: Signal<Out, Bit>,
    /// The word that was read.
    pub rdata: Signal<Out, Bits<32>>,
    /// 0 (OKAY), or 2 (SLVERR) for a read that was refused.
    pub rresp: Signal<Out, Bits<2>>,
    /// `rdata` and `rresp` are on offer.
    pub rvalid: Signal<Out, Bit>,
    /// Takes them.
    pub rready: Signal<In, Bit>,
}
