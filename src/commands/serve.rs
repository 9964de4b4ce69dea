//! `quadprobe serve`.

pub(crate) use crate::hardware::serve::Args as Arguments;

impl Arguments {
    pub(crate) fn run(self) -> crate::error::Result<()> {
        crate::hardware::serve::run(self)
    }
}
