//! `quadprobe measure`.

pub(crate) use crate::measure::command::Arguments;
