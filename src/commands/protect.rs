//! `quadprobe protect`.

use crate::error::{Error, Result};

#[derive(clap::Args)]
pub(crate) struct Arguments {}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        Err(Error::input("this command is not built yet"))
    }
}
