//! The solve: the roots, quotients and angles that turn the core's records into a reading.
//!
//! Every input gives a reading, and no record that the core can make overflows. Away from a method's
//! singular point, Γ is within 1e-6 of the exact solution of the same record.
//!
//! The soft core takes 13 cycles to fetch a line of eight instructions into its small cache. So what
//! runs once in a solve is inlined, and what runs several times is not.

mod checks;
mod describe;
mod details;
mod functions;
pub(crate) mod levels;
mod methods;
mod pattern;
mod scaled;
mod solve;
mod waves;
mod words;

pub use solve::Solver;
