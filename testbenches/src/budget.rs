//! The error budget.
