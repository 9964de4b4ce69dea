//! A ULX3S-85F with an AD7606.

mod top;

use super::description::{Description, Loader};
use super::part::Part;
use crate::peripherals::timing::Timing;
use crate::soc;

pub(super) const BOARD: Description = Description {
    name: "ulx3s-85f",
    summary: "A ULX3S with an LFE5U-85F, and an AD7606",
    part: Part::Ecp5_85F,
    pins: include_str!("pins.lpf"),
    crystal: "clk_25mhz",
    timing: Timing::new(top::CLOCK_HZ, Timing::BAUD),
    top: "quadprobe_ulx3s",
    verilog: || soc::with_core(top::Ulx3s::default()),
    loader: Loader {
        name: "ulx3s",
        connector: "US1",
        flash_bytes: 16 << 20,
        bootloader_bytes: 2 << 20,
    },
};
