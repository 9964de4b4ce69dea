//! UART: eight data bits, no parity, one stop bit, `bit_clocks` clocks a bit.

use crate::primitives::*;

/// Samples each bit once, in its middle.
#[derive(LogicBlock, Default)]
pub struct UartReceiver {
    /// Clocks in a bit.
    pub bit_clocks: Signal<In, Bits<16>>,
    /// The serial input, which idles high.
    pub line: Signal<In, Bit>,
    /// High for one clock: `data` has arrived.
    pub valid: Signal<Out, Bit>,
    /// The character.
    pub data: Signal<Out, Bits<8>>,
    /// High for one clock: a character had no stop bit.
    pub error: Signal<Out, Bit>,
    level: Delay<Bit, 2>,
    was_high: ResetReg<Bit>,
    /// 10 before the start bit is sampled, 1 before the stop bit, 0 when idle.
    bits_left: ResetReg<Bits<4>>,
    divider: Reg<Bits<16>>,
    shifted: Reg<Bits<8>>,
    at_stop_bit: Signal<Local, Bit>,
}

impl Logic for UartReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("board_uart_receiver: takes bytes from a serial line.");
        self.level.d.next = self.line.val();
        self.was_high.d.next = self.level.q.val();
        self.divider.d.next = self.divider.q.val() - 1;
        if self.bits_left.q.val() == 0 {
            self.divider.d.next = self.bit_clocks.val() >> 1;
            if self.was_high.q.val() && !self.level.q.val() {
                self.bits_left.d.next = 10.into();
            }
        } else if self.divider.q.val() == 1 {
            self.divider.d.next = self.bit_clocks.val();
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            self.shifted.d.next = self.shifted.q.val() >> 1;
            if self.level.q.val() {
                self.shifted.d.next = (self.shifted.q.val() >> 1) | 0x80;
                // A start bit that has gone by its middle was a glitch.
                if self.bits_left.q.val() == 10 {
                    self.bits_left.d.next = 0.into();
                }
            }
        }
        self.at_stop_bit.next = self.bits_left.q.val() == 1 && self.divider.q.val() == 1;
        self.valid.next = self.at_stop_bit.val() && self.level.q.val();
        self.error.next = self.at_stop_bit.val() && !self.level.q.val();
        self.data.next = self.shifted.q.val();
    }
}

/// Takes `data` in a clock with `valid` and `ready`.
#[derive(LogicBlock, Default)]
pub struct UartTransmitter {
    /// Clocks in a bit.
    pub bit_clocks: Signal<In, Bits<16>>,
    /// `data` is on offer.
    pub valid: Signal<In, Bit>,
    /// The character to send.
    pub data: Signal<In, Bits<8>>,
    /// It can take a character.
    pub ready: Signal<Out, Bit>,
    /// The serial output, which idles high.
    pub line: Signal<Out, Bit>,
    /// The bits to come, inverted, so that the zeros which shift in are the idle level.
    spaces: ResetReg<Bits<9>>,
    bits_left: ResetReg<Bits<4>>,
    divider: Reg<Bits<16>>,
}

impl Logic for UartTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("board_uart_transmitter: puts bytes on a serial line.");
        self.line.next = !self.spaces.q.val().get_bit(0);
        self.ready.next = self.bits_left.q.val() == 0;
        self.divider.d.next = self.divider.q.val() - 1;
        if self.ready.val() {
            self.divider.d.next = self.bit_clocks.val();
            if self.valid.val() {
                self.spaces.d.next = !(bit_cast::<9, 8>(self.data.val()) << 1);
                self.bits_left.d.next = 10.into();
            }
        } else if self.divider.q.val() == 1 {
            self.divider.d.next = self.bit_clocks.val();
            self.spaces.d.next = self.spaces.q.val() >> 1;
            self.bits_left.d.next = self.bits_left.q.val() - 1;
        }
    }
}
