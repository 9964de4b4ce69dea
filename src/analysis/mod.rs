//! Error budgets, filter design and plots.

pub(crate) mod budget;
pub(crate) mod filter;
mod flaws;
pub(crate) mod plot;
mod table;
pub(crate) mod thesis;

pub(crate) use flaws::{FlawArgs, check_flaws};
