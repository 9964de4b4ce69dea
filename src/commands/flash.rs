//! `quadprobe flash`.

pub(crate) use crate::hardware::flash::Args as Arguments;

impl Arguments {
    pub(crate) fn run(self) -> crate::error::Result<()> {
        crate::hardware::flash::run(self)
    }
}
