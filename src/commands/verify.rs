//! `quadprobe verify`.

pub(crate) use crate::verification::verify::Verify as Arguments;
