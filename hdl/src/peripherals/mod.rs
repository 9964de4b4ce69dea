//! What a board puts around the system of [`crate::soc`]: a clock, an AD7606 and a UART.

pub(crate) mod adc;
pub(crate) mod clock;
pub(crate) mod sequencer;
pub(crate) mod timing;
pub(crate) mod uart;
