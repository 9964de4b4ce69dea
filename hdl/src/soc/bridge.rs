//! The core on the processor's bus: one AXI4-Lite transfer at a time. The result stream is unused,
//! because the firmware takes snapshots.

use quadprobe_registers::soc::CORE;

use super::bus::{Access, Address, Beat};
use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub struct Bridge {
    /// The processor's access.
    pub access: Signal<In, Access>,
    /// The access is to the core.
    pub selected: Signal<Out, Bit>,
    /// High for one clock: the core has answered.
    pub answered: Signal<Out, Bit>,
    /// The word that was read.
    pub answer: Signal<Out, Bits<32>>,
    /// The samples.
    pub beat: Signal<In, Beat>,
    /// The interlock's permit.
    pub permit: Signal<Out, Bit>,
    core: CoreInstance,
    offering_address: ResetReg<Bit>,
    offering_data: ResetReg<Bit>,
    offering_read: ResetReg<Bit>,
    base: Address<CORE>,
}

impl Logic for Bridge {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("soc_bridge: the core, behind a bridge to its AXI4-Lite port.");
        self.selected.next = (self.access.val().address >> 12) == (self.base.val() >> 12);
        if self.core.awready.val() {
            self.offering_address.d.next = false;
        }
        if self.core.wready.val() {
            self.offering_data.d.next = false;
        }
        if self.core.arready.val() {
            self.offering_read.d.next = false;
        }
        if self.access.val().start && self.selected.val() {
            self.offering_address.d.next = self.access.val().write;
            self.offering_data.d.next = self.access.val().write;
            self.offering_read.d.next = !self.access.val().write;
        }
        self.core.address.next = self.access.val().address.get_bits::<12>(0);
        self.core.wdata.next = self.access.val().data;
        self.core.awvalid.next = self.offering_address.q.val();
        self.core.wvalid.next = self.offering_data.q.val();
        self.core.arvalid.next = self.offering_read.q.val();
        self.answered.next = self.core.bvalid.val() || self.core.rvalid.val();
        self.answer.next = self.core.rdata.val();

        self.core.tvalid.next = self.beat.val().valid;
        self.core.tlast.next = self.beat.val().last;
        self.core.tdata.next = self.beat.val().data;
        self.permit.next = self.core.permit.val();
    }
}

/// A `quadprobe_core` of one channel, through the ports that any user's design has.
#[derive(LogicBlock, Default)]
struct CoreInstance {
    pub tvalid: Signal<In, Bit>,
    pub tlast: Signal<In, Bit>,
    pub tdata: Signal<In, Bits<32>>,
    pub address: Signal<In, Bits<12>>,
    pub awvalid: Signal<In, Bit>,
    pub awready: Signal<Out, Bit>,
    pub wdata: Signal<In, Bits<32>>,
    pub wvalid: Signal<In, Bit>,
    pub wready: Signal<Out, Bit>,
    pub bvalid: Signal<Out, Bit>,
    pub arvalid: Signal<In, Bit>,
    pub arready: Signal<Out, Bit>,
    pub rdata: Signal<Out, Bits<32>>,
    pub rvalid: Signal<Out, Bit>,
    pub permit: Signal<Out, Bit>,
}

impl Logic for CoreInstance {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.awready.connect();
        self.wready.connect();
        self.bvalid.connect();
        self.arready.connect();
        self.rdata.connect();
        self.rvalid.connect();
        self.permit.connect();
    }

    fn hdl(&self) -> Verilog {
        let instance = "
quadprobe_core core (
    .clk(clk), .rst(rst), .irq(), .permit(@permit),
    .s_axis_tdata(@tdata), .s_axis_tvalid(@tvalid), .s_axis_tready(), .s_axis_tlast(@tlast),
    .s_axis_tid(6'd0),
    .m_axis_tdata(), .m_axis_tvalid(), .m_axis_tready(1'b1), .m_axis_tlast(), .m_axis_tid(),
    .s_axil_awaddr(@address), .s_axil_awvalid(@awvalid), .s_axil_awready(@awready),
    .s_axil_wdata(@wdata), .s_axil_wstrb(4'hf), .s_axil_wvalid(@wvalid), .s_axil_wready(@wready),
    .s_axil_bresp(), .s_axil_bvalid(@bvalid), .s_axil_bready(1'b1),
    .s_axil_araddr(@address), .s_axil_arvalid(@arvalid), .s_axil_arready(@arready),
    .s_axil_rdata(@rdata), .s_axil_rresp(), .s_axil_rvalid(@rvalid), .s_axil_rready(1'b1)
);";
        Verilog::Custom(instance.into())
    }
}
