//! The core's three buses driven by cocotbext-axi, with its idle clocks and back-pressure.

use quadprobe_tools::{self as tools, Error, Packages, Result, Tool};

use super::scratch::Scratch;
use super::script::Script;
use super::transcript::Transcript;
use crate::harness::Rtl;

pub(super) fn witness(rtl: &Rtl) -> Result<String> {
    // cocotb looks for these itself, but would not say how to get them.
    Tool::IVERILOG.path()?;
    Tool::VVP.path()?;
    let (scratch, script) = (Scratch::new(rtl)?, Script::tour(rtl.parameters));
    scratch.write("axi_player.py", include_str!("axi_player.py"))?;
    scratch.write("script.hex", &script.text())?;
    let mut python = Packages::Checks.command("python")?;
    python.arg("axi_player.py").args(&scratch.sources);
    let log = tools::run(python.current_dir(scratch.path()))?;
    let text = scratch.read("transcript.txt").map_err(|_| {
        let last = log.lines().last().unwrap_or("it gave no reason");
        Error::input(format_args!("cocotb did not start: {last}"))
    })?;
    let transcript = Transcript::parse(&text)?;
    transcript.agrees_with_model(&script.expected)?;
    Ok(transcript.summary())
}
