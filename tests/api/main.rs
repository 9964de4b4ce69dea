//! The shape of the code: its imports run one way, and the first release's Rust API still compiles.

mod imports;
mod released;
