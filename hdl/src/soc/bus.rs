//! What travels between the blocks of the system.

use crate::primitives::*;

/// The low bits of a byte address that tell the peripherals apart.
pub const ADDRESS_BITS: usize = 14;

/// A word access by the processor. All but `start` is steady from the clock before `start` until
/// the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Access {
    /// High for one clock.
    pub start: Bit,
    /// It is a write.
    pub write: Bit,
    /// The byte address.
    pub address: Bits<ADDRESS_BITS>,
    /// The word of a write.
    pub data: Bits<32>,
}

/// One clock of the sample stream, which never waits.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Beat {
    /// `data` is a sample.
    pub valid: Bit,
    /// Ends a frame.
    pub last: Bit,
    /// Q above I.
    pub data: Bits<32>,
}

/// The low `N` bits of `VALUE`: a constant that lets its block derive `Default`.
pub struct Literal<const N: usize, const VALUE: u32>(Constant<Bits<N>>);

/// An address of the memory map.
pub type Address<const VALUE: u32> = Literal<ADDRESS_BITS, VALUE>;

/// Bits of a register.
pub type Mask<const VALUE: u32> = Literal<32, VALUE>;

impl<const N: usize, const VALUE: u32> Literal<N, VALUE> {
    pub fn val(&self) -> Bits<N> {
        self.0.val()
    }
}

impl<const N: usize, const VALUE: u32> Default for Literal<N, VALUE> {
    fn default() -> Self {
        Self(constant((VALUE & u32::MAX >> (32 - N)) as usize))
    }
}

impl<const N: usize, const VALUE: u32> Logic for Literal<N, VALUE> {
    fn update(&mut self) {}
}

impl<const N: usize, const VALUE: u32> Block for Literal<N, VALUE> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(name, probe);
    }
}
