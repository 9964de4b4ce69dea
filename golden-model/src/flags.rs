//! The reasons to doubt a reading. Their bits and names are the firmware's.

/// A set of reasons to doubt a reading.
pub type Flags = quadprobe_registers::flags::Flags<u32>;
