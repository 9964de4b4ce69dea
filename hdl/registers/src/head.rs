//! A head's weights, as the core takes them.

/// What one channel's `WEIGHT` and `OFFSET` registers get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    /// The rows Re a, Im a, Re b and Im b.
    pub weights: [[i32; 8]; 4],
    /// What is added to each row.
    pub offsets: [i32; 4],
    /// A weight of 1 is 2 to this power.
    pub exponent: u8,
}
