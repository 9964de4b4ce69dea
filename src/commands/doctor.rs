//! `quadprobe doctor`.

pub(crate) use crate::hardware::doctor::Args as Arguments;

impl Arguments {
    pub(crate) fn run(self) -> crate::error::Result<()> {
        crate::hardware::doctor::run(self)
    }
}
