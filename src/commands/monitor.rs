//! `quadprobe monitor`.

pub(crate) use crate::monitor::Args as Arguments;
