//! The core in Icarus Verilog, which unlike Verilator knows X and Z.

use quadprobe_tools::{self as tools, Error, Result, Tool};

use super::scratch::Scratch;
use super::script::Script;
use super::transcript::Transcript;
use crate::harness::Rtl;

/// No net is unknown after reset, no output ever is, and the core answers as its model does.
pub(super) fn witness(rtl: &Rtl) -> Result<String> {
    let (scratch, script) = (Scratch::new(rtl)?, Script::tour(rtl.parameters));
    let player = Player::compile(&scratch, &scratch.sources, rtl.parameters.channels())?;
    let transcript = player.play(&script, &["+nets"]);
    // An unknown net is the likely cause of any other failure.
    let nets = scratch.read("nets.vcd").map(|dump| known_nets(&dump));
    let (nets, transcript) = match nets {
        Ok(nets) => (nets?, transcript?),
        Err(absent) => return Err(transcript.err().unwrap_or(absent)),
    };
    transcript.agrees_with_model(&script.expected)?;
    Ok(format!(
        "no X in {nets} nets after reset; {}",
        transcript.summary()
    ))
}

/// A core under `player.v`.
pub(super) struct Player<'a>(&'a Scratch);

impl<'a> Player<'a> {
    pub fn compile(scratch: &'a Scratch, sources: &[String], channels: usize) -> Result<Self> {
        scratch.write("player.v", include_str!("player.v"))?;
        let mut iverilog = Tool::IVERILOG.command()?;
        iverilog.args(["-g2012", "-Irtl", "-splayer", "-oplayer.vvp", "player.v"]);
        iverilog.arg(format!("-Pplayer.CHANNELS={channels}"));
        tools::run(iverilog.args(sources).current_dir(scratch.path()))?;
        Ok(Self(scratch))
    }

    pub fn play(&self, script: &Script, plusargs: &[&str]) -> Result<Transcript> {
        self.0.write("script.hex", &script.text())?;
        let mut vvp = Tool::VVP.command()?;
        vvp.args(["-n", "player.vvp"]).args(plusargs);
        tools::run(vvp.current_dir(self.0.path()))?;
        Transcript::parse(&self.0.read("transcript.txt")?)
    }
}

/// Counts the first values of a VCD file, and fails at one with an X or a Z.
fn known_nets(dump: &str) -> Result<usize> {
    let values = dump.lines().skip_while(|line| *line != "$dumpvars").skip(1);
    let mut count = 0;
    for line in values.take_while(|line| *line != "$end") {
        let (value, code) = line.split_once(' ').unwrap_or_else(|| line.split_at(1));
        if value.contains(['x', 'z']) {
            let name = net_name(dump, code);
            return Err(Error::check(format_args!("{name} is {value} after reset")));
        }
        count += 1;
    }
    Ok(count)
}

fn net_name(dump: &str, code: &str) -> String {
    let mut path = Vec::new();
    for line in dump.lines() {
        match *line.split(' ').collect::<Vec<_>>() {
            ["$scope", _, name, ..] => path.push(name),
            ["$upscope", ..] => drop(path.pop()),
            ["$var", _, _, own, name, ..] if own == code => {
                path.push(name);
                break;
            }
            _ => {}
        }
    }
    path.join(".")
}
