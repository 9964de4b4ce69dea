//! `protect`: a recording through the armed interlock.
//!
//! [`replay`] keeps a [`channel`] for each of the capture's, which gives a [`verdict`] and may
//! draw its [`history`].

mod channel;
mod history;
mod replay;
mod verdict;

pub use replay::{Protection, Verdicts};
pub use verdict::Verdict;
