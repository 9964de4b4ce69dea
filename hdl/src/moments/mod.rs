//! The power and peak paths: second moments of the waves, which hold for any modulation.

pub mod normaliser;
pub mod path;
pub mod peak;
pub mod products;
pub mod sums;
