//! The clock, and the dividers that follow from it.

use super::adc::{READ_STEPS, STEP_NS};

/// The longest that the AD7606 holds BUSY high.
const CONVERSION_NS: u64 = 4_150;
/// What the synchroniser of BUSY and the two state machines add to each conversion.
const HANDOVER_CLOCKS: u64 = 7;

/// What the clock module tells the rest of the board. A simulation may choose a slower clock,
/// to keep up with real time, and still run the very same circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// At least 1 MHz, or the ADC's BUSY pulse could be missed.
    pub clock_hz: u32,
    /// Clocks a bit of the UART, at least 4.
    pub bit_clocks: u32,
    /// Clocks a half period of the ADC's SCLK.
    pub adc_step_clocks: u32,
}

impl Timing {
    /// The baud rate of the board's UART.
    pub const BAUD: u32 = 115_200;
    /// The clock at which the soft core is known to meet timing, and which its simulation is told of.
    pub const BOARD: Self = Self::new(50_000_000, Self::BAUD);

    /// The dividers for this clock and baud rate.
    pub const fn new(clock_hz: u32, baud: u32) -> Self {
        Self {
            clock_hz,
            bit_clocks: (clock_hz + baud / 2) / baud,
            adc_step_clocks: clocks(clock_hz, STEP_NS) as u32,
        }
    }

    /// The shortest period at which frames can start. One conversion gives a frame of two samples.
    /// A longer frame takes one for each, and the probe switch settles while the last is read.
    pub fn shortest_frame_ns(self, frame_samples: usize, settling_ns: u32) -> u64 {
        let converting = clocks(self.clock_hz, CONVERSION_NS) + HANDOVER_CLOCKS;
        let reading = u64::from((READ_STEPS + 1) * self.adc_step_clocks);
        let frame = match frame_samples as u64 {
            2 => converting + reading,
            n => n * (converting + reading.max(clocks(self.clock_hz, settling_ns.into()))),
        };
        (frame * 1_000_000_000).div_ceil(self.clock_hz.into())
    }
}

const fn clocks(clock_hz: u32, nanoseconds: u64) -> u64 {
    (clock_hz as u64 * nanoseconds).div_ceil(1_000_000_000)
}
