//! A channel's number, and a set of channels.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use rust_hdl_core::prelude::*;

use super::parameter::Parameter;

/// A channel's number.
pub type Channel = Bits<6>;

/// One bit for each channel. Rust fixes widths when it compiles, so this is 64 bits here, and is
/// printed with as many as the core has channels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Channels(Bits<64>);

impl Channels {
    pub(crate) const NAME: &str = "Channels";

    /// The set with `channel` put in or taken out.
    pub fn replace_bit(self, channel: usize, member: bool) -> Self {
        Self(self.0.replace_bit(channel, member))
    }

    /// Whether `channel` is in the set.
    pub fn get_bit(self, channel: usize) -> bool {
        self.0.get_bit(channel)
    }

    /// Whether the set has a member.
    pub fn any(self) -> bool {
        self.0.any()
    }

    /// The bits, for `bit_cast`.
    pub fn to_bits(self) -> Bits<64> {
        self.0
    }
}

impl Synth for Channels {
    const BITS: usize = 64;

    fn descriptor() -> TypeDescriptor {
        TypeDescriptor {
            name: Self::NAME.to_owned(),
            kind: TypeKind::Bits(Self::BITS),
        }
    }

    fn vcd(self) -> VCDValue {
        self.0.vcd()
    }

    fn verilog(self) -> VerilogLiteral {
        self.0.verilog()
    }
}

impl From<LiteralType> for Channels {
    fn from(bits: LiteralType) -> Self {
        Self(bits.into())
    }
}

impl Not for Channels {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

macro_rules! bitwise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Channels {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
bitwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

/// The bits that tell `channels` channels apart. Synthesis removes the logic of the others.
pub fn channel_mask(channels: usize) -> Parameter<Channel> {
    (channels.next_power_of_two() - 1).into()
}
