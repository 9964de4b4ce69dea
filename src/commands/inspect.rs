//! `quadprobe inspect`.

pub(crate) use crate::files::inspect::Inspect as Arguments;
