//! The soc.
