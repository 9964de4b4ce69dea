//! `quadprobe thesis`.

pub(crate) use crate::analysis::thesis::Arguments;
