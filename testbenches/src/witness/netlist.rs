//! The core as Yosys maps it to ECP5 cells, against its RTL, clock for clock.

use quadprobe_tools::{self as tools, Error, Result, Tool};

use super::icarus::Player;
use super::scratch::Scratch;
use super::script::Script;
use super::transcript::Transcript;
use crate::harness::{CORE, Rtl};

const NETLIST: &str = "netlist.v";

pub(super) fn witness(rtl: &Rtl) -> Result<String> {
    let (scratch, script) = (Scratch::new(rtl)?, Script::tour(rtl.parameters));
    let play = |sources: &[String]| {
        Player::compile(&scratch, sources, rtl.parameters.channels())?.play(&script, &[])
    };
    let before = play(&scratch.sources)?;
    scratch.write(NETLIST, &synthesise(rtl, &scratch)?)?;
    scratch.write("cells.v", &cells())?;
    let after = play(&[NETLIST.into(), "cells.v".into()])?;
    same_events(&before, &after)?;
    after.agrees_with_model(&script.expected)?;
    Ok(after.summary())
}

fn same_events(rtl: &Transcript, netlist: &Transcript) -> Result<()> {
    let count = rtl.0.len().max(netlist.0.len());
    let mut pairs = (0..count).map(|n| (rtl.0.get(n), netlist.0.get(n)));
    match pairs.find(|(rtl, netlist)| rtl != netlist) {
        None => Ok(()),
        Some((rtl, netlist)) => Err(Error::check(format_args!(
            "the RTL's clock and event are {rtl:?}, the netlist's {netlist:?}"
        ))),
    }
}

/// Icarus passes a whole vector on whenever one bit changes, so the netlist's vectors are split.
/// Unused pins and RAM words, which Yosys leaves undefined, are zero as in a bitstream.
fn synthesise(rtl: &Rtl, scratch: &Scratch) -> Result<String> {
    let script = format!(
        "synth_ecp5 -top {CORE}; setundef -zero -params; splitnets; opt_clean -purge; \
         rename -hide w:*; write_verilog -noattr {NETLIST}"
    );
    let mut yosys = Tool::YOSYS.command()?;
    yosys.args(["-q", "-p", &script]).args(&scratch.sources);
    let key = tools::sha256(format!("{yosys:?}{:?}", rtl.sources));
    let folder = tools::cached(&format!("netlists/{}", &key[..24]), |folder| {
        tools::run(yosys.current_dir(scratch.path()))?;
        tools::write(&folder.join(NETLIST), scratch.read(NETLIST)?)
    })?;
    let path = folder.join(NETLIST);
    std::fs::read_to_string(&path).map_err(|e| Error::file(&path, e))
}

/// Models of the ECP5's cells.
pub(crate) fn cells() -> String {
    expand(include_str!("cells.v"))
}

/// The cells have a port for each bit, and 64 parameters for a RAM's first contents. `%A:3%`
/// becomes `A2, A1, A0`, and `%INITVAL = 0%` becomes `INITVAL_3F = 0, …, INITVAL_00 = 0`.
fn expand(template: &str) -> String {
    let list = |names: Vec<String>| names.join(", ");
    let expand = |(n, part): (usize, &str)| match (n % 2, part.split_once(':')) {
        (0, _) => part.to_owned(),
        (_, Some((name, bits))) => {
            let bits: u8 = bits.parse().expect("a bus has a width");
            list((0..bits).rev().map(|bit| format!("{name}{bit}")).collect())
        }
        (_, None) => {
            let row = |row| part.replace("INITVAL", &format!("INITVAL_{row:02X}"));
            list((0..64).rev().map(row).collect())
        }
    };
    template.split('%').enumerate().map(expand).collect()
}
