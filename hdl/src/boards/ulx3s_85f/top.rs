//! The top of the ULX3S-85F. Its ports are the pins of `pins.lpf`.

use crate::peripherals::adc::AdcReader;
use crate::peripherals::clock::{Pll, ResetTimer};
use crate::peripherals::sequencer::Sequencer;
use crate::peripherals::uart::{UartReceiver, UartTransmitter};
use crate::primitives::*;
use crate::soc::Soc;

const CRYSTAL_HZ: u32 = 25_000_000;
pub(super) const CLOCK_HZ: u32 = 50_000_000;

#[derive(LogicBlock, Default)]
pub struct Ulx3s {
    /// The crystal.
    pub clk_25mhz: Signal<In, Bit>,
    /// Button 0: low restarts the board.
    pub reset_n: Signal<In, Bit>,
    /// From the USB serial port.
    pub uart_rx: Signal<In, Bit>,
    /// To the USB serial port.
    pub uart_tx: Signal<Out, Bit>,
    /// The AD7606's RESET.
    pub adc_reset: Signal<Out, Bit>,
    /// Its CONVST A and CONVST B.
    pub adc_convst: Signal<Out, Bit>,
    /// Its CS.
    pub adc_cs_n: Signal<Out, Bit>,
    /// Its RD/SCLK.
    pub adc_sclk: Signal<Out, Bit>,
    /// Its BUSY.
    pub adc_busy: Signal<In, Bit>,
    /// Its DOUTA.
    pub adc_douta: Signal<In, Bit>,
    /// Its DOUTB.
    pub adc_doutb: Signal<In, Bit>,
    /// The number of the probe that the switch selects.
    pub probe: Signal<Out, Bits<2>>,
    /// High lets the source run.
    pub permit: Signal<Out, Bit>,
    /// The firmware's lamps.
    pub led_status: Signal<Out, Bits<6>>,
    /// The permit again.
    pub led_permit: Signal<Out, Bit>,
    /// The PLL is locked.
    pub led_locked: Signal<Out, Bit>,
    /// The ESP32's GPIO0. High keeps it from loading a bitstream of its own into the FPGA.
    pub wifi_gpio0: Signal<Out, Bit>,
    /// The same, where boards of version 3.1 have it.
    pub wifi_gpio0_v31: Signal<Out, Bit>,
    clk: Signal<Local, Bit>,
    rst: Signal<Local, Bit>,
    pll: Pll<CRYSTAL_HZ, CLOCK_HZ>,
    reset_timer: ResetTimer,
    reader: AdcReader,
    sequencer: Sequencer,
    receiver: UartReceiver,
    transmitter: UartTransmitter,
    soc: Soc,
}

impl Logic for Ulx3s {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("ulx3s: the instrument on a ULX3S-85F.");
        self.pll.crystal.next = self.clk_25mhz.val();
        self.clk.next = self.pll.clock.val();
        self.reset_timer.may_run.next = self.pll.locked.val() && self.reset_n.val();
        self.rst.next = self.reset_timer.in_reset.val();
        self.soc.clock_hz.next = self.pll.clock_hz.val();

        self.reader.step_clocks.next = self.pll.adc_step_clocks.val();
        self.adc_reset.next = self.reader.reset.val();
        self.adc_convst.next = self.reader.convst.val();
        self.adc_cs_n.next = self.reader.cs_n.val();
        self.adc_sclk.next = self.reader.sclk.val();
        self.reader.busy.next = self.adc_busy.val();
        self.reader.douta.next = self.adc_douta.val();
        self.reader.doutb.next = self.adc_doutb.val();

        self.sequencer.schedule.next = self.soc.schedule.val();
        self.reader.convert.next = self.sequencer.convert.val();
        self.sequencer.converted.next = self.reader.converted.val();
        self.sequencer.read.next = self.reader.read.val();
        self.sequencer.words_a.next = self.reader.words_a.val();
        self.sequencer.words_b.next = self.reader.words_b.val();
        self.probe.next = self.sequencer.probe.val();
        self.soc.beat.next = self.sequencer.beat.val();

        self.receiver.bit_clocks.next = self.pll.bit_clocks.val();
        self.receiver.line.next = self.uart_rx.val();
        self.soc.in_valid.next = self.receiver.valid.val();
        self.soc.in_byte.next = self.receiver.data.val();
        self.soc.in_error.next = self.receiver.error.val();

        self.transmitter.bit_clocks.next = self.pll.bit_clocks.val();
        self.transmitter.valid.next = self.soc.out_valid.val();
        self.transmitter.data.next = self.soc.out_byte.val();
        self.soc.out_ready.next = self.transmitter.ready.val();
        self.uart_tx.next = self.transmitter.line.val();

        // Without a clock the interlock could not lower its permit, so this gate has no register.
        self.permit.next = self.soc.permit.val() && self.pll.locked.val();
        self.led_status.next = self.soc.lamps.val();
        self.led_permit.next = self.permit.val();
        self.led_locked.next = self.pll.locked.val();
        self.wifi_gpio0.next = true;
        self.wifi_gpio0_v31.next = true;
    }
}
