//! Options and value parsers that several commands share.

pub(crate) mod board;
pub(crate) mod core;
pub(crate) mod flaws;
pub(crate) mod link;
pub(crate) mod measuring;
pub(crate) mod regression;
pub(crate) mod signal;
