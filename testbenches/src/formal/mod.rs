//! Formal proofs, by SymbiYosys and z3.
//!
//! A proof's properties, in `formal/NAME.sv`, are pasted into the end of the generated module
//! `quadprobe_NAME`, where they can see its state. The assertions are proved for all time by
//! induction. The cover statements must then be reached, which shows that the assumptions leave
//! the interesting cases possible.

use std::path::Path;

use quadprobe_tools::{self as tools, Error, Result, Tool};

use crate::harness::{Rtl, Sources};

const PRELUDE: &str = include_str!("../../formal/prelude.sv");

/// The properties of one module.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Proof {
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
pub(crate) const PROOFS: &[Proof] = &[
    proof!("axi_lite", 12, None),
    proof!("sender", 8, None),
    proof!("framer", 12, None),
    proof!("latch", 8, None),
    proof!("timer", 7, None),
    proof!("tally", 6, None),
    proof!("blanking", 8, None),
    proof!("counter", 4, Some("total")),
    proof!("resonator", 3, Some("step6")),
];

impl Proof {
    /// Whether such a core has the module that this proof is about.
    pub fn applies_to(&self, core: &Rtl) -> bool {
        core.modules.contains(&self.module())
    }

    /// Proves the assertions on `core` and reaches the covers; returns a summary. A counterexample
    /// is left at `waveform`.
    pub fn run(&self, core: &Rtl, waveform: Option<&Path>) -> Result<String> {
        let (folder, sources) = (tools::scratch()?, self.sources(core)?);
        let folder = folder.path();
        sources.write(folder)?;
        tools::write(&folder.join("proof.sby"), self.script(&sources))?;
        for task in ["prove", "cover"] {
            if let Some(log) = run_task(folder, task)? {
                let kept = waveform.map_or(Ok(None), |path| keep_trace(folder, path))?;
                let kept = kept.map(|path| format!("; waveform: {}", path.display()));
                return Err(Error::check(format_args!(
                    "block {}: {}{}",
                    self.module(),
                    failure(&log, &sources),
                    kept.unwrap_or_default()
                )));
            }
        }
        let count = |statement| self.properties.matches(statement).count();
        let (assertions, covers) = (count("assert ("), count("cover ("));
        Ok(format!(
            "assertions proved: {assertions}, covers reached: {covers}"
        ))
    }

    fn module(&self) -> String {
        format!("quadprobe_{}", self.name)
    }

    /// The files that the module needs, with the properties in it.
    fn sources(&self, core: &Rtl) -> Result<Sources> {
        let module = self.module();
        let absent = || Error::check(format_args!("no file defines module {module}"));
        let mut sources = core.sources.subset(&module).ok_or_else(absent)?;
        sources.append(&module, &[PRELUDE, self.properties].concat());
        Ok(sources)
    }

    fn script(&self, sources: &Sources) -> String {
        let files: Vec<_> = sources.0.keys().map(String::as_str).collect();
        let compiled: Vec<_> = sources.compiled().collect();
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
             [script]\nread_verilog -formal -sv -defer {compiled}\nhierarchy -top {top}\nproc\n{free}prep -top {top}\n\n\
             [files]\n{files}\n",
            self.depth,
            top = self.module(),
            compiled = compiled.join(" "),
            files = files.join("\n"),
        )
    }
}

/// Returns the log if the task fails.
fn run_task(folder: &Path, task: &str) -> Result<Option<String>> {
    Tool::Z3.path()?;
    let mut sby = Tool::SBY.command()?;
    sby.arg("--yosys").arg(Tool::YOSYS.path()?);
    sby.arg("--smtbmc").arg(Tool::SMTBMC.path()?);
    sby.arg("--witness").arg(Tool::YOSYS_WITNESS.path()?);
    let output = sby.args(["proof.sby", task]).current_dir(folder).output();
    let output = output.map_err(|error| Error::input(format_args!("sby: {error}")))?;
    let log = [output.stdout, output.stderr].concat();
    Ok((!output.status.success()).then(|| String::from_utf8_lossy(&log).into_owned()))
}

/// Copies the counterexample, if there is one. One from power-up is preferred to one of the induction.
fn keep_trace<'a>(folder: &Path, path: &'a Path) -> Result<Option<&'a Path>> {
    let traces = ["trace.vcd", "trace_induct.vcd"]
        .map(|name| folder.join("proof_prove/engine_0").join(name));
    let Some(trace) = traces.iter().find(|trace| trace.exists()) else {
        return Ok(None);
    };
    let made = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    made.and_then(|()| std::fs::copy(trace, path))
        .map_err(|cause| Error::file(path, cause))?;
    Ok(Some(path))
}

/// The first statement that the log blames, as written, or else its first error.
fn failure(log: &str, sources: &Sources) -> String {
    let blame = |line: &str| {
        let verdict = match line {
            _ if line.contains("Assert failed") => "does not hold",
            _ if line.contains("Unreached cover") => "is not reached",
            _ => return None,
        };
        let (text, place) = sources
            .0
            .iter()
            .find_map(|(name, text)| Some((text, line.split_once(&format!(" {name}:"))?.1)))?;
        let number: usize = place.split('.').next()?.parse().ok()?;
        let statement = text.lines().nth(number.checked_sub(1)?)?.trim();
        Some(format!("`{statement}` {verdict}"))
    };
    let error = || {
        let line = log.lines().find(|line| line.contains("ERROR"));
        let line = line.or(log.lines().last()).unwrap_or("sby gave no reason");
        line.split_once("] ")
            .map_or(line, |(_, cause)| cause)
            .to_owned()
    };
    log.lines().find_map(blame).unwrap_or_else(error)
}

#[cfg(test)]
mod tests {
    use quadprobe_hdl::{CoreParameters, Feature};
    use quadprobe_registers::Path as SignalPath;

    use super::*;

    /// Three channels, so that some numbers are unused.
    fn core() -> Rtl {
        let core = CoreParameters::new(SignalPath::ALL, 3).unwrap();
        Rtl::generate(core.with(Feature::FaultInputs).unwrap())
    }

    #[test]
    fn every_proof_holds_and_reaches_its_covers() {
        let core = core();
        let run = |proof: &Proof| proof.run(&core, None).err();
        let failures: Vec<_> = PROOFS.iter().filter_map(run).collect();
        assert!(failures.is_empty(), "{failures:#?}");
    }

    #[test]
    fn a_latch_that_forgets_its_fault_fails_its_proof() {
        let core = core().edited("latch", "kept = tripped & ", "kept = permit & ");
        let proof = PROOFS.iter().find(|proof| proof.name == "latch").unwrap();
        let error = proof.run(&core, None).unwrap_err();
        let is_blamed = error.to_string().ends_with("` does not hold");
        assert!(error.is_failed_check() && is_blamed, "{error}");
    }
}
