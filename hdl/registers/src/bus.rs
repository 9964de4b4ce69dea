//! How software reaches the registers.

/// Word access to one core's registers, by byte address.
pub trait Bus {
    /// Reads the register at `address`.
    fn read(&mut self, address: u32) -> u32;
    /// Writes the register at `address`. A command has taken effect when this returns.
    fn write(&mut self, address: u32, value: u32);
}
