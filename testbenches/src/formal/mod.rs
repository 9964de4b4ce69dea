//! Formal proofs, by SymbiYosys and z3.
//!
//! A proof's properties, in `formal/NAME.sv`, are pasted into the end of the generated module
//! `quadprobe_NAME`, where they can see its state. The assertions are proved for all time by
//! induction. The cover statements must then be reached, which shows that the assumptions leave
//! the interesting cases possible.

use std::path::Path;

use quadprobe_hdl::{CoreParameters, VerilogFile};
use quadprobe_registers::Path as SignalPath;

use crate::tools::{self, Tool};
use crate::{Error, Result};

const PRELUDE: &str = include_str!("../../formal/prelude.sv");

/// The properties of one module.
#[derive(Clone, Copy, Debug)]
pub struct Proof {
    /// The module's name, without its prefix.
    pub name: &'static str,
    properties: &'static str,
    /// Clocks of induction, and the most that a cover may take.
    depth: u32,
    /// Registers that the covers may start at any value, since counting there takes too long.
    free_start: Option<&'static str>,
}

macro_rules! proof {
    ($name:literal, $depth:literal, $free_start:expr) => {
        Proof {
            name: $name,
            properties: include_str!(concat!("../../formal/", $name, ".sv")),
            depth: $depth,
            free_start: $free_start,
        }
    };
}

/// Every proof.
pub const PROOFS: &[Proof] = &[
    proof!("axi_lite", 12, None),
    proof!("sender", 8, None),
    proof!("framer", 12, None),
    proof!("latch", 8, None),
    proof!("interlock", 7, None),
    proof!("counter", 4, Some("total")),
    proof!("resonator", 3, Some("step6")),
];

/// The core that the proofs are run on by default: three channels, so that some numbers are unused.
pub fn default_core() -> Vec<VerilogFile> {
    let parameters = CoreParameters::new(SignalPath::ALL, 3);
    parameters.expect("these parameters are legal").verilog()
}

impl Proof {
    /// Whether `core` has the module that this proof is about.
    pub fn applies_to(&self, core: &[VerilogFile]) -> bool {
        core.iter().any(|file| file.module() == self.module())
    }

    /// Proves the assertions on `core` and reaches the covers; returns a summary.
    pub fn run(&self, core: &[VerilogFile]) -> Result<String> {
        let folder = tempfile::tempdir().map_err(Error::input)?;
        tools::write(&folder.path().join("design.sv"), self.design(core)?)?;
        tools::write(&folder.path().join("proof.sby"), self.script())?;
        self.run_task(folder.path(), "prove")?;
        self.run_task(folder.path(), "cover")?;
        let count = |statement| self.properties.matches(statement).count();
        let (assertions, covers) = (count("assert ("), count("cover ("));
        Ok(format!(
            "{assertions} assertions proved, {covers} covers reached"
        ))
    }

    fn module(&self) -> String {
        format!("quadprobe_{}", self.name)
    }

    /// The module comes first, so that a failure's line is easy to find in its file.
    fn design(&self, core: &[VerilogFile]) -> Result<String> {
        let (own, others): (Vec<_>, Vec<_>) =
            core.iter().partition(|f| f.module() == self.module());
        let body = own
            .first()
            .and_then(|file| file.text.rsplit_once("endmodule"));
        let (body, _) = body.ok_or_else(|| Error::input(format!("no module {}", self.module())))?;
        let others: String = others.iter().map(|file| file.text.as_str()).collect();
        Ok(format!(
            "{body}{PRELUDE}{}endmodule\n{others}",
            self.properties
        ))
    }

    fn script(&self) -> String {
        let free = self.free_start.map_or(String::new(), |register| {
            format!(
                "cover: setattr -unset init {}/w:{register}\n",
                self.module()
            )
        });
        format!(
            "[tasks]\nprove\ncover\n\n\
             [options]\nprove: mode prove\ncover: mode cover\ndepth {}\n\n\
             [engines]\nsmtbmc --unroll z3\n\n\
             [script]\nread_verilog -formal -sv -defer design.sv\nhierarchy -top {top}\nproc\n{free}prep -top {top}\n\n\
             [files]\ndesign.sv\n",
            self.depth,
            top = self.module(),
        )
    }

    fn run_task(&self, folder: &Path, task: &str) -> Result<()> {
        Tool::Z3.path()?;
        let mut sby = Tool::SBY.command()?;
        sby.arg("--yosys").arg(Tool::YOSYS.path()?);
        sby.arg("--smtbmc").arg(Tool::SMTBMC.path()?);
        sby.arg("--witness").arg(Tool::YOSYS_WITNESS.path()?);
        let output = sby.args(["proof.sby", task]).current_dir(folder).output();
        let output = output.map_err(|error| Error::input(format!("sby: {error}")))?;
        if output.status.success() {
            return Ok(());
        }
        let log = String::from_utf8_lossy(&output.stdout);
        let design = std::fs::read_to_string(folder.join("design.sv")).unwrap_or_default();
        let cause = failure(&log, &design).unwrap_or_else(|| output.status.to_string());
        Err(Error::check(format!("{} ({task}): {cause}", self.module())))
    }
}

/// The first statement that the log blames, as written, or else its first error.
fn failure(log: &str, design: &str) -> Option<String> {
    let blame = |line: &str| {
        let verdict = match line {
            _ if line.contains("Assert failed") => "does not hold",
            _ if line.contains("Unreached cover") => "is not reached",
            _ => return None,
        };
        let (_, place) = line.split_once("design.sv:")?;
        let number: usize = place.split('.').next()?.parse().ok()?;
        Some(format!(
            "`{}` {verdict}",
            design.lines().nth(number - 1)?.trim()
        ))
    };
    let error = || Some(log.lines().find(|line| line.contains("ERROR"))?.to_owned());
    log.lines().find_map(blame).or_else(error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_proof_holds_and_reaches_its_covers() {
        let core = default_core();
        let failures: Vec<_> = PROOFS
            .iter()
            .filter_map(|proof| proof.run(&core).err())
            .collect();
        assert!(failures.is_empty(), "{failures:#?}");
    }

    #[test]
    fn a_latch_that_forgets_its_fault_fails_its_proof() {
        let mut core = default_core();
        let latch = core
            .iter_mut()
            .find(|file| file.module() == "quadprobe_latch")
            .unwrap();
        let broken = latch
            .text
            .replace("kept = faulted & ", "kept = permitted & ");
        assert_ne!(broken, latch.text);
        latch.text = broken;
        let proof = PROOFS.iter().find(|proof| proof.name == "latch").unwrap();
        let error = proof.run(&core).unwrap_err();
        assert!(
            error.is_failed_check() && error.to_string().ends_with("does not hold"),
            "{error}"
        );
    }
}
