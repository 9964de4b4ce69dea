//! `quadprobe budget`.

pub(crate) use crate::analysis::budget::Arguments;
