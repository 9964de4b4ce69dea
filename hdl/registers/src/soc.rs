//! The memory map of the system around the soft core, shared by its circuit and its firmware.
//!
//! Everything from [`CORE`] up is uncached and takes whole 32-bit words only. Bits that are not
//! named read as zero, and every writable register is zero after reset.

/// The size of the RAM, which lies at address 0, where the processor starts.
pub const RAM_BYTES: u32 = 128 * 1024;
/// The room for built-in settings, at the top of the RAM. The stack grows down from below it.
pub const BUILT_IN_BYTES: u32 = 512;
/// Where the built-in settings start.
pub const BUILT_IN: u32 = RAM_BYTES - BUILT_IN_BYTES;

/// The 4 KiB of registers of a one-channel `quadprobe_core`. A write is acknowledged only once
/// the core has answered it; a refusal is not passed on to the processor.
pub const CORE: u32 = 0x8000_0000;
/// The first of the peripherals' registers.
pub const PERIPHERALS: u32 = 0x8000_1000;

/// Read only: the clock's frequency in hertz, from which the firmware derives every time.
pub const CLOCK_HZ: u32 = PERIPHERALS;
/// Read only: clocks since reset, modulo 2³².
pub const CYCLES: u32 = PERIPHERALS + 0x04;
/// Read only: frames given to the core since reset, modulo 2³².
pub const FRAMES: u32 = PERIPHERALS + 0x08;

/// The status lamps.
pub mod leds {
    /// Write only.
    pub const ADDRESS: u32 = super::PERIPHERALS + 0x0c;
    /// Blinks once a second while the firmware runs.
    pub const HEARTBEAT: u32 = 1 << 0;
    /// Readings are arriving.
    pub const MEASURING: u32 = 1 << 1;
    /// The latest reading has a flag.
    pub const FLAGGED: u32 = 1 << 2;
    /// The interlock is armed.
    pub const ARMED: u32 = 1 << 3;
    /// The interlock holds a fault.
    pub const TRIPPED: u32 = 1 << 4;
    /// The error queue is not empty.
    pub const ERROR: u32 = 1 << 5;
    /// The number of lamps.
    pub const COUNT: usize = 6;
}

/// The receiving side of the byte port: a FIFO of nine-bit entries.
pub mod receive {
    /// Read only. A read takes the oldest entry: its byte is in bits 7 to 0.
    pub const ADDRESS: u32 = super::PERIPHERALS + 0x10;
    /// Bytes were lost just before this one, to a full FIFO or a framing error.
    pub const LOST: u32 = 1 << 8;
    /// The FIFO was not empty. Without this bit the others mean nothing.
    pub const VALID: u32 = 1 << 9;
    /// The FIFO's depth: two of the longest command lines.
    pub const DEPTH: usize = 2048;
}

/// The sending side of the byte port.
pub mod transmit {
    /// A write sends bits 7 to 0, and is allowed only after a read has shown [`READY`].
    pub const ADDRESS: u32 = super::PERIPHERALS + 0x14;
    /// There is room for a byte.
    pub const READY: u32 = 1 << 0;
}

/// The probe switch and the ADC. A system whose frames come from elsewhere ignores these.
pub mod sequencer {
    /// Write only: [`RUN`], [`DUAL`] and [`INVERT_Q`], which take effect between frames.
    pub const CONTROL: u32 = super::PERIPHERALS + 0x20;
    /// Start frames. A frame that has begun is finished.
    pub const RUN: u32 = 1 << 0;
    /// A frame is two I/Q pairs from one conversion, not four probes in turn.
    pub const DUAL: u32 = 1 << 1;
    /// Negate Q, with −32768 giving 32767, ahead of both the core and the tap.
    pub const INVERT_Q: u32 = 1 << 2;
    /// Write only, 32 bits: clocks from the start of a frame to the start of the next. Frames that
    /// take longer than this follow each other without a gap.
    pub const FRAME_CLOCKS: u32 = super::PERIPHERALS + 0x24;
    /// Write only, 24 bits: clocks from moving the probe switch to starting the conversion.
    pub const SETTLE_CLOCKS: u32 = super::PERIPHERALS + 0x28;
}

/// A buffer of consecutive raw samples, apart from the core's trace so that a trip's record stays.
pub mod tap {
    /// Any write empties the buffer, which then fills from the next start of a frame until it is
    /// full. A read gives the number of samples stored.
    pub const CONTROL: u32 = super::PERIPHERALS + 0x30;
    /// Read only: sample n lies 4n bytes from here, with I in the low half and Q in the high half.
    pub const SAMPLES: u32 = 0x8000_2000;
    /// The buffer's size in samples.
    pub const DEPTH: usize = 1024;
}
