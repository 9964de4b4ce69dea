//! Products of 32-bit words. Each keeps only its high word, which is one instruction.
//!
//! These are plain integers because most of them are parts of a vector whose scale cancels.

/// Real and imaginary parts.
pub(super) type Complex = [i32; 2];

/// One, in Q2.30.
pub(super) const ONE: i32 = 1 << 30;

/// A constant of the source in Q2.30, rounded when it is compiled.
pub(super) const fn constant(value: f64) -> i32 {
    let half = if value < 0.0 { -0.5 } else { 0.5 };
    (value * ONE as f64 + half) as i32
}

/// `x · y / 2³²`.
pub(super) fn high_word(x: u32, y: u32) -> u32 {
    ((u64::from(x) * u64::from(y)) >> 32) as u32
}

/// `x · y / 2³²`.
pub(super) fn multiply(x: i32, y: i32) -> i32 {
    ((i64::from(x) * i64::from(y)) >> 32) as i32
}

/// `x · fraction / 2³²`.
pub(super) fn part_of(x: i32, fraction: u32) -> i32 {
    ((i64::from(x) * i64::from(fraction)) >> 32) as i32
}

/// `x · y / 2³²`.
pub(super) fn product([a, b]: Complex, [c, d]: Complex) -> Complex {
    [
        multiply(a, c) - multiply(b, d),
        multiply(a, d) + multiply(b, c),
    ]
}

/// |x|, less one if x is negative, which takes no branch.
pub(super) fn size(x: i32) -> u32 {
    (x ^ x >> 31) as u32
}

/// x², exactly.
pub(super) fn square(x: i32) -> u64 {
    (i64::from(x) * i64::from(x)) as u64
}

/// |z|², exactly.
pub(super) fn norm([re, im]: Complex) -> u64 {
    square(re) + square(im)
}
