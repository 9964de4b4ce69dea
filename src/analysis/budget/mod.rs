//! What each flaw of a head costs, by method and over the Smith chart.
//!
//! Errors come from running the real methods on the line model, one flaw at a time and then all
//! together, so they include what the flaws do to each other.

mod errors;
mod instrument;
pub(crate) mod report;

pub(crate) use errors::Budget;
pub(crate) use instrument::Instrument;
