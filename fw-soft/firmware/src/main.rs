//! Start-up and the real bus, around [`quadprobe_fw::Instrument`].
#![no_std]
#![no_main]

use quadprobe_fw::{Instrument, soc};
use quadprobe_registers::{Bus, command};

core::arch::global_asm!(
    ".section .text.start, \"ax\"",
    ".global _start, _stack_top",
    ".set _stack_top, {stack_top}",
    "_start:",
    "    li sp, _stack_top",
    "    la t0, 1f",
    "    csrw mtvec, t0",
    "    j {run}",
    "1:  j {restart}",
    stack_top = const soc::BUILT_IN,
    run = sym run,
    restart = sym restart,
);

unsafe extern "C" {
    safe fn _start() -> !;
}

/// The memory-mapped registers.
struct Registers;

impl Bus for Registers {
    fn read(&mut self, address: u32) -> u32 {
        // SAFETY: the library passes only addresses of `soc`, which are aligned and outside the RAM.
        unsafe { (address as *const u32).read_volatile() }
    }

    fn write(&mut self, address: u32, value: u32) {
        // SAFETY: as for a read.
        unsafe { (address as *mut u32).write_volatile(value) }
    }
}

extern "C" fn run() -> ! {
    // SAFETY: this part of the RAM is above the stack, and nothing writes to it.
    let built_in = unsafe {
        core::slice::from_raw_parts(soc::BUILT_IN as *const u8, soc::BUILT_IN_BYTES as usize)
    };
    let mut instrument = Instrument::new(Registers, built_in);
    loop {
        instrument.poll();
    }
}

/// After a trap or a panic the limits in force are unknown, so the permit drops first.
extern "C" fn restart() -> ! {
    Registers.write(soc::CORE + command::ADDRESS, command::DISARM.mask());
    _start()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    restart()
}
