//! Error budgets and filter design.

pub(crate) mod budget;
pub(crate) mod filter;
pub(crate) mod table;
