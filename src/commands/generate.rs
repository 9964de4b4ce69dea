//! `quadprobe generate`.

pub(crate) use crate::hardware::generate::Args as Arguments;

impl Arguments {
    pub(crate) fn run(self) -> crate::error::Result<()> {
        crate::hardware::generate::run(self)
    }
}
