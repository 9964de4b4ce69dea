//! `quadprobe generate`: the core's Verilog.

#[derive(clap::Args)]
pub(crate) struct Args {}

pub(super) fn run(_: Args) -> crate::Result<()> {
    Ok(())
}
