//! The VexRiscv and its RAM. A cache line of 8 words takes 9 clocks. Addresses with bit 31 set
//! leave as an [`Access`].

use super::bus::{ADDRESS_BITS, Access};
use super::ram::{ProgramRam, WORD_BITS};
use crate::primitives::*;

#[derive(LogicBlock, Default)]
pub struct Processor {
    /// An access to the core or to a peripheral.
    pub access: Signal<Out, Access>,
    /// Ends the access; high for one clock.
    pub answered: Signal<In, Bit>,
    /// The word that was read; level with `answered`.
    pub answer: Signal<In, Bits<32>>,
    cpu: VexRiscv,
    ram: ProgramRam,
    fetched: ResetReg<Bit>,
    transferred: ResetReg<Bit>,
    starting: ResetReg<Bit>,
    waiting: ResetReg<Bit>,
    for_ram: Signal<Local, Bit>,
    for_peripheral: Signal<Local, Bit>,
}

impl Logic for Processor {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("soc_processor: a VexRiscv on its RAM, with a port to the peripherals.");
        // While one word of a burst is acknowledged, the RAM is already asked for the next.
        // Wishbone's cycle type is 2 while the burst goes on.
        self.ram.fetch_address.next =
            self.cpu.fetch_address.val().get_bits::<WORD_BITS>(0) + self.fetched.q.val();
        self.fetched.d.next = self.cpu.fetch_strobe.val()
            && (!self.fetched.q.val() || self.cpu.fetch_cycle.val() == 2);
        self.cpu.fetch_ack.next = self.fetched.q.val();
        self.cpu.instruction.next = self.ram.instruction.val();

        self.for_ram.next = self.cpu.strobe.val() && !self.cpu.address.val().get_bit(29);
        self.ram.address.next =
            self.cpu.address.val().get_bits::<WORD_BITS>(0) + self.transferred.q.val();
        self.transferred.d.next =
            self.for_ram.val() && (!self.transferred.q.val() || self.cpu.cycle.val() == 2);
        self.ram.write_data.next = self.cpu.write_data.val();
        self.ram.write_lanes.next = 0.into();
        if self.for_ram.val() && self.cpu.write.val() && !self.transferred.q.val() {
            self.ram.write_lanes.next = self.cpu.lanes.val();
        }

        self.for_peripheral.next = self.cpu.strobe.val() && self.cpu.address.val().get_bit(29);
        self.starting.d.next = self.for_peripheral.val() && !self.waiting.q.val();
        self.waiting.d.next = self.for_peripheral.val() && !self.answered.val();
        self.access.next.start = self.starting.q.val();
        self.access.next.write = self.cpu.write.val();
        self.access.next.address = self.cpu.address.val().get_bits::<ADDRESS_BITS>(0) << 2;
        self.access.next.data = self.cpu.write_data.val();

        self.cpu.ack.next = self.transferred.q.val() || self.answered.val();
        if self.answered.val() {
            self.cpu.read_data.next = self.answer.val();
        } else {
            self.cpu.read_data.next = self.ram.read_data.val();
        }
    }
}

/// The two Wishbone ports of `VexRiscv.v`. Addresses count words. It takes no interrupt.
#[derive(LogicBlock, Default)]
struct VexRiscv {
    pub fetch_strobe: Signal<Out, Bit>,
    pub fetch_cycle: Signal<Out, Bits<3>>,
    pub fetch_address: Signal<Out, Bits<30>>,
    pub fetch_ack: Signal<In, Bit>,
    pub instruction: Signal<In, Bits<32>>,
    pub strobe: Signal<Out, Bit>,
    pub cycle: Signal<Out, Bits<3>>,
    pub address: Signal<Out, Bits<30>>,
    pub write: Signal<Out, Bit>,
    pub lanes: Signal<Out, Bits<4>>,
    pub write_data: Signal<Out, Bits<32>>,
    pub ack: Signal<In, Bit>,
    pub read_data: Signal<In, Bits<32>>,
}

impl Logic for VexRiscv {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.fetch_strobe.connect();
        self.fetch_cycle.connect();
        self.fetch_address.connect();
        self.strobe.connect();
        self.cycle.connect();
        self.address.connect();
        self.write.connect();
        self.lanes.connect();
        self.write_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let instance = "
VexRiscv cpu (
    .clk(clk), .reset(rst), .externalResetVector(32'd0),
    .timerInterrupt(1'b0), .softwareInterrupt(1'b0), .externalInterruptArray(32'd0),
    .iBusWishbone_STB(@fetch_strobe), .iBusWishbone_CTI(@fetch_cycle),
    .iBusWishbone_ADR(@fetch_address), .iBusWishbone_ACK(@fetch_ack),
    .iBusWishbone_DAT_MISO(@instruction), .iBusWishbone_ERR(1'b0),
    .iBusWishbone_CYC(), .iBusWishbone_WE(), .iBusWishbone_DAT_MOSI(), .iBusWishbone_SEL(),
    .iBusWishbone_BTE(),
    .dBusWishbone_STB(@strobe), .dBusWishbone_CTI(@cycle), .dBusWishbone_ADR(@address),
    .dBusWishbone_WE(@write), .dBusWishbone_SEL(@lanes), .dBusWishbone_DAT_MOSI(@write_data),
    .dBusWishbone_ACK(@ack), .dBusWishbone_DAT_MISO(@read_data), .dBusWishbone_ERR(1'b0),
    .dBusWishbone_CYC(), .dBusWishbone_BTE()
);";
        Verilog::Custom(instance.into())
    }
}
