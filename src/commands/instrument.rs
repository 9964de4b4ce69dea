//! `quadprobe instrument`.

pub(crate) use crate::instrument::Arguments;
