//! AXI4-Lite slave: turns bus transactions into accesses of the registers, one at a time.
//!
//! Reads and writes take turns when both wait. A write is answered only after it has taken effect,
//! so software needs no busy flag. Every output is a register.

use crate::axi::{ADDRESS_BITS, RegisterBus};
use crate::primitives::*;

/// Clocks from `address` to `refused` and `read_data`.
pub const DECODE: usize = 2;
/// Clocks from `write` until `busy` shows what the write set going.
const SETTLE: usize = 2;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct AxiLite {
    /// The bus.
    pub s_axil: RegisterBus,
    /// The byte offset of the access. It stays until the transaction is answered.
    pub address: Signal<Out, Bits<ADDRESS_BITS>>,
    /// The word of a write. It stays as long as `address`.
    pub data: Signal<Out, Bits<32>>,
    /// The access is a write. It stays as long as `address`.
    pub writing: Signal<Out, Bit>,
    /// Carry out the write.
    pub write: Signal<Out, Bit>,
    /// The access is not allowed.
    pub refused: Signal<In, Bit>,
    /// The data is too large for its register, and becomes all ones; level with `refused`.
    pub oversized: Signal<In, Bit>,
    /// The value of the register at `address`, 2 clocks after it.
    pub read_data: Signal<In, Bits<32>>,
    /// The write is still taking effect, so its answer must wait.
    pub busy: Signal<In, Bit>,
    open: ResetReg<Bit>,
    is_write: ResetReg<Bit>,
    take_write: ResetReg<Bit>,
    take_read: ResetReg<Bit>,
    held_address: Reg<Bits<ADDRESS_BITS>>,
    held_data: Reg<Bits<32>>,
    partial: Reg<Bit>,
    write_decoded: Strobe<DECODE>,
    read_decoded: Strobe<DECODE>,
    strobe: ResetReg<Bit>,
    written: Strobe<SETTLE>,
    settling: ResetReg<Bit>,
    failed: Reg<Bit>,
    write_answered: ResetReg<Bit>,
    read_answered: ResetReg<Bit>,
    answer: Reg<Bits<32>>,
}

impl Logic for AxiLite {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("axi_lite: the AXI4-Lite slave in front of the registers.");
        self.take_write.d.next = false;
        self.take_read.d.next = false;
        if !self.open.q.val() {
            self.held_data.d.next = self.s_axil.wdata.val();
            self.partial.d.next = !self.s_axil.wstrb.val().all();
            if self.s_axil.awvalid.val()
                && self.s_axil.wvalid.val()
                && !(self.s_axil.arvalid.val() && self.is_write.q.val())
            {
                self.open.d.next = true;
                self.is_write.d.next = true;
                self.take_write.d.next = true;
                self.held_address.d.next = self.s_axil.awaddr.val();
            } else if self.s_axil.arvalid.val() {
                self.open.d.next = true;
                self.is_write.d.next = false;
                self.take_read.d.next = true;
                self.held_address.d.next = self.s_axil.araddr.val();
            }
        }

        self.write_decoded.d.next = self.take_write.q.val();
        self.strobe.d.next =
            self.write_decoded.q.val() && !self.refused.val() && !self.partial.q.val();
        self.written.d.next = self.write_decoded.q.val();
        if self.write_decoded.q.val() {
            self.failed.d.next = self.refused.val() || self.partial.q.val();
            if self.oversized.val() {
                self.held_data.d.next = 0xffff_ffff_u32.to_bits();
            }
        }
        self.settling.d.next = self.written.q.val() || self.settling.q.val() && self.busy.val();
        if self.settling.q.val() && !self.busy.val() {
            self.write_answered.d.next = true;
        }

        self.read_decoded.d.next = self.take_read.q.val();
        if self.read_decoded.q.val() {
            self.failed.d.next = self.refused.val();
            self.answer.d.next = self.read_data.val();
            self.read_answered.d.next = true;
        }

        if self.write_answered.q.val() && self.s_axil.bready.val()
            || self.read_answered.q.val() && self.s_axil.rready.val()
        {
            self.write_answered.d.next = false;
            self.read_answered.d.next = false;
            self.open.d.next = false;
        }

        self.address.next = self.held_address.q.val();
        self.data.next = self.held_data.q.val();
        self.writing.next = self.is_write.q.val();
        self.write.next = self.strobe.q.val();
        self.s_axil.awready.next = self.take_write.q.val();
        self.s_axil.wready.next = self.take_write.q.val();
        self.s_axil.arready.next = self.take_read.q.val();
        self.s_axil.bvalid.next = self.write_answered.q.val();
        self.s_axil.rvalid.next = self.read_answered.q.val();
        self.s_axil.rdata.next = self.answer.q.val();
        // 0 is OKAY and 2 is SLVERR.
        self.s_axil.bresp.next = bit_cast::<2, 1>(self.failed.q.val().into()) << 1;
        self.s_axil.rresp.next = bit_cast::<2, 1>(self.failed.q.val().into()) << 1;
    }
}
