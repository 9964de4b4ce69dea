//! `quadprobe init`.

pub(crate) use crate::files::init::Init as Arguments;
