//! `quadprobe filter`.

pub(crate) use crate::analysis::filter::Arguments;
