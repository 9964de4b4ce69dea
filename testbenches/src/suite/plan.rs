//! Which benches run on which modules.

use std::sync::{Arc, OnceLock};

use quadprobe_hdl::CoreParameters;
use quadprobe_tools::verilator::{Design, Optimisation, Simulator};
use quadprobe_tools::{Error, Result};

use crate::harness::{Bench, CORE, Failure, Rtl, Sources};
use crate::{blocks, system};

/// A module and its simulator, which the benches of that module share.
pub(super) struct Subject {
    pub module: String,
    /// `None` where an edit has taken the module away.
    pub sources: Option<Sources>,
    /// Where those differ from the generated Verilog.
    pub edits: Vec<String>,
    /// Set once the module has hung a simulator.
    pub hang: OnceLock<Box<Failure>>,
    loads: Option<&'static str>,
    simulator: OnceLock<Result<Simulator>>,
}

impl Subject {
    pub fn design(&self) -> Result<Design> {
        let absent = || Error::check(format_args!("no file defines module {}", self.module));
        Ok(self.design_from(self.sources.as_ref().ok_or_else(absent)?))
    }

    pub fn design_from(&self, sources: &Sources) -> Design {
        let open = |design: Design, register| design.memory(&self.module, register);
        self.loads
            .into_iter()
            .fold(sources.design(&self.module), open)
    }

    /// Builds on the first call.
    pub fn simulator(&self, build: impl FnOnce(Design) -> Result<Simulator>) -> Result<Simulator> {
        let design = || Ok(self.design()?.optimisation(self.optimisation()));
        self.simulator.get_or_init(|| build(design()?)).clone()
    }

    /// A block's run is shorter than the time that optimising it would take.
    fn optimisation(&self) -> Optimisation {
        if self.module == CORE {
            Optimisation::Full
        } else {
            Optimisation::None
        }
    }
}

/// One bench on one module of one core.
#[derive(Clone)]
pub(super) struct Job {
    /// As in `all-4/interlock/limits`.
    pub name: String,
    pub bench: Bench,
    pub parameters: CoreParameters,
    pub subject: Arc<Subject>,
}

/// Every job, blocks before cores.
pub(super) fn jobs(cores: &[Rtl]) -> Vec<Job> {
    let mut jobs: Vec<Job> = Vec::new();
    let hierarchies: Vec<_> = cores.iter().map(|core| core.sources.hierarchy()).collect();
    for bench in &[blocks::benches(), system::benches()].concat() {
        let cores = cores.iter().zip(&hierarchies);
        for (core, hierarchy) in cores.filter(|(core, _)| (bench.applies)(core.parameters)) {
            for module in core.modules.iter().filter(|module| takes(bench, module)) {
                let sources = hierarchy.subset(module);
                let is_same =
                    |job: &&Job| job.subject.module == *module && job.subject.sources == sources;
                let mut earlier = jobs.iter().filter(is_same);
                // Cores have many blocks in common.
                if earlier.clone().any(|job| job.bench.case == bench.case) {
                    continue;
                }
                let subject = earlier.next().map(|job| job.subject.clone());
                jobs.push(Job {
                    name: format!("{}/{}/{}", core.label(), short_name(module), bench.case),
                    bench: *bench,
                    parameters: core.parameters,
                    subject: subject.unwrap_or_else(|| {
                        Arc::new(Subject {
                            module: module.clone(),
                            edits: sources
                                .iter()
                                .flat_map(|used| core.edits_in(used))
                                .collect(),
                            sources,
                            hang: OnceLock::new(),
                            loads: bench.loads,
                            simulator: OnceLock::new(),
                        })
                    }),
                });
            }
        }
    }
    jobs
}

fn short_name(module: &str) -> &str {
    module.trim_start_matches("quadprobe_")
}

fn takes(bench: &Bench, module: &str) -> bool {
    match bench.module.strip_suffix('*') {
        Some(prefix) => short_name(module).starts_with(prefix),
        None => short_name(module) == bench.module,
    }
}
