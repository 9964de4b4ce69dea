//! `quadprobe simulate`.

pub(crate) use crate::measure::simulate::Arguments;
