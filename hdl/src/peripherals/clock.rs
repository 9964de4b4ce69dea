//! The PLL, and the reset that follows it.

use super::timing::Timing;
use crate::primitives::*;

/// The one module that a simulation replaces.
pub const CLOCK_MODULE: &str = "quadprobe_board_clock";

/// The middle of the oscillator's range.
const VCO_HZ: u32 = 600_000_000;

/// The ECP5's PLL, and the constants of the clock's [`Timing`].
#[derive(LogicBlock, Default)]
pub struct Pll<const CRYSTAL_HZ: u32, const CLOCK_HZ: u32> {
    /// The board's oscillator.
    pub crystal: Signal<In, Bit>,
    /// The clock of the whole design.
    pub clock: Signal<Out, Bit>,
    /// `clock` is stable.
    pub locked: Signal<Out, Bit>,
    /// That clock's frequency.
    pub clock_hz: Signal<Out, Bits<32>>,
    /// Clocks in a bit of the UART.
    pub bit_clocks: Signal<Out, Bits<16>>,
    /// Clocks in half a period of the ADC's SCLK.
    pub adc_step_clocks: Signal<Out, Bits<8>>,
}

impl<const CRYSTAL_HZ: u32, const CLOCK_HZ: u32> Logic for Pll<CRYSTAL_HZ, CLOCK_HZ> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.clock.connect();
        self.locked.connect();
        self.clock_hz.connect();
        self.bit_clocks.connect();
        self.adc_step_clocks.connect();
    }

    fn hdl(&self) -> Verilog {
        let Timing {
            clock_hz,
            bit_clocks,
            adc_step_clocks,
        } = Timing::new(CLOCK_HZ, Timing::BAUD);
        const { assert!(CLOCK_HZ.is_multiple_of(CRYSTAL_HZ)) };
        let (multiplier, divider) = (clock_hz / CRYSTAL_HZ, VCO_HZ / clock_hz);
        let phase = divider / 2 - 1;
        let code = format!(
            r#"// board_clock: the PLL, and the dividers that go with its frequency.
(* ICP_CURRENT = "12", LPF_RESISTOR = "8", MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
EHXPLLL #(
    .CLKI_DIV(1), .CLKFB_DIV({multiplier}), .FEEDBK_PATH("CLKOP"),
    .CLKOP_ENABLE("ENABLED"), .CLKOP_DIV({divider}), .CLKOP_CPHASE({phase}), .CLKOP_FPHASE(0)
) pll (
    .CLKI(crystal), .CLKOP(clock), .CLKFB(clock), .LOCK(locked), .RST(1'b0), .STDBY(1'b0),
    .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1), .PHASESTEP(1'b1), .PHASELOADREG(1'b1),
    .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0)
);
assign clock_hz = 32'd{clock_hz};
assign bit_clocks = 16'd{bit_clocks};
assign adc_step_clocks = 8'd{adc_step_clocks};"#
        );
        Verilog::Wrapper(Wrapper {
            code,
            cores: String::new(),
        })
    }
}

/// Holds `in_reset` from power-up until `may_run`, which may be asynchronous, has been high for
/// 128 clocks.
#[derive(LogicBlock, Default)]
pub struct ResetTimer {
    /// Low while the design must stay in reset.
    pub may_run: Signal<In, Bit>,
    /// The reset, synchronous and active high.
    pub in_reset: Signal<Out, Bit>,
    synchroniser: Delay<Bit, 2>,
    clocks: Reg<Bits<8>>,
}

impl Logic for ResetTimer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("board_reset: a synchronous reset from power-up, the PLL and the button.");
        self.synchroniser.d.next = self.may_run.val();
        self.in_reset.next = !self.clocks.q.val().get_bit(7);
        if !self.synchroniser.q.val() {
            self.clocks.d.next = 0.into();
        } else if self.in_reset.val() {
            self.clocks.d.next = self.clocks.q.val() + 1;
        }
    }
}
