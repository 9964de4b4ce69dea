//! `quadprobe mutate`.

pub(crate) use crate::verification::mutate::Mutate as Arguments;
