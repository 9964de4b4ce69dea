//! Runs the suite.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use quadprobe_tools::verilator::{self, Design, Optimisation};
use quadprobe_tools::{self as tools, Error, Result};

use super::coverage::{Coverage, marked};
use super::execute::{Keep, execute};
use super::options::Options;
use super::plan::{self, Job, Subject};
use crate::harness::{Checked, Failure, Rtl, Sources, parallel_map};

/// Clocks before a failure that its waveform shows.
const WAVEFORM_CLOCKS: u64 = 2000;

/// What came of one bench.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Core, block and case, as in `all-4/interlock/limits`.
    pub name: String,
    /// The module under test.
    pub module: String,
    /// Where that module, or one within it, differs from the generated Verilog.
    pub edits: Vec<String>,
    /// Clocks simulated.
    pub clocks: u64,
    /// Time taken, without the build.
    pub duration: Duration,
    /// What was wrong, if anything.
    pub failure: Option<Failure>,
    /// The failure's waveform, or why there is none.
    pub waveform: Option<Result<PathBuf>>,
}

/// The names of the benches that [`run`] would run.
pub fn names(cores: &[Rtl], options: &Options) -> Result<Vec<String>> {
    Ok(shard(cores, options)?
        .into_iter()
        .map(|job| job.name)
        .collect())
}

/// Runs the suite on `cores`, and passes each outcome to `report` as it comes. A failed bench is an
/// outcome; Verilog that does not compile, or a missing tool, is an error.
pub fn run(
    cores: &[Rtl],
    options: &Options,
    report: impl Fn(&Outcome) + Sync,
) -> Result<Vec<Outcome>> {
    let jobs = shard(cores, options)?;
    build_all(&jobs, options)?;
    Ok(parallel_map(&jobs, options.threads.get(), |job| {
        let outcome = run_job(job, options);
        report(&outcome);
        outcome
    }))
}

/// How the search for a failing bench ended.
pub(crate) enum Search {
    /// The bench of this name failed.
    Failed(String),
    Passed,
    /// The core has the fingerprint of the original.
    Unchanged,
}

/// Runs the benches that an edit of `file` can reach, until one fails. Small blocks come first, and
/// nothing is built before it is needed, optimised or kept.
pub(crate) fn first_failure(
    core: &Rtl,
    file: &str,
    original: &str,
    options: &Options,
) -> Result<Search> {
    let mut jobs = plan::jobs(std::slice::from_ref(core));
    let size = |job: &Job| {
        let sources = job
            .subject
            .sources
            .as_ref()
            .filter(|sources| sources.0.contains_key(file))?;
        Some(sources.0.values().map(String::len).sum::<usize>())
    };
    jobs.retain(|job| size(job).is_some());
    jobs.sort_by_cached_key(size);
    for jobs in jobs.chunk_by(|first, second| Arc::ptr_eq(&first.subject, &second.subject)) {
        let design = jobs[0].subject.design()?.optimisation(Optimisation::None);
        let Some(simulator) = design.build_unless(original)? else {
            return Ok(Search::Unchanged);
        };
        let fails = |job: &&Job| execute(job, simulator.clone(), options, Keep::Nothing).is_err();
        if let Some(job) = jobs.iter().find(fails) {
            return Ok(Search::Failed(job.name.clone()));
        }
    }
    Ok(Search::Passed)
}

/// Runs the suite on `core` with Verilator's counters built in. A bench counts up to its failure.
pub fn coverage(core: &Rtl, options: &Options) -> Result<Coverage> {
    let jobs = plan::jobs(std::slice::from_ref(core));
    let counts = parallel_map(&jobs, options.threads.get(), |job| {
        let simulator = job
            .subject
            .simulator(|_| counting_design(&job.subject, &jobs).build())?;
        let scratch = verilator::scratch()?;
        let path = scratch.path().join("coverage.dat");
        let verdict = execute(job, simulator, options, Keep::Coverage(path.clone()));
        std::fs::read_to_string(&path).map_err(|cause| match verdict {
            Ok(_) => Error::file(&path, cause),
            Err(failure) => Error::check(format_args!("{}: {failure}", job.name)),
        })
    });
    let mut coverage = Coverage::default();
    for text in counts {
        coverage.merge(&text?);
    }
    Ok(coverage)
}

/// Toggle counters are by far the most of a build, so a block with benches of its own has them only
/// there, and not again in each module around it.
fn counting_design(subject: &Subject, jobs: &[Job]) -> Design {
    let mut sources = subject.sources.clone().unwrap_or_default();
    let inner = jobs.iter().filter_map(|job| job.subject.sources.as_ref());
    let is_inner = |other: &&Sources| other.0.len() < sources.0.len();
    let elsewhere: Vec<_> = inner
        .filter(is_inner)
        .flat_map(|other| other.0.keys())
        .collect();
    for (name, text) in &mut sources.0 {
        *text = marked(text, !elsewhere.contains(&name));
    }
    subject
        .design_from(&sources)
        .optimisation(Optimisation::None)
        .coverage()
}

fn shard(cores: &[Rtl], options: &Options) -> Result<Vec<Job>> {
    options.select(plan::jobs(cores), |job| &job.name)
}

/// Cores come first, being the longest builds.
fn build_all(jobs: &[Job], options: &Options) -> Result<()> {
    let mut subjects = Vec::new();
    for job in jobs
        .iter()
        .rev()
        .filter(|job| job.subject.sources.is_some())
    {
        if !subjects
            .iter()
            .any(|known| Arc::ptr_eq(known, &job.subject))
        {
            subjects.push(job.subject.clone());
        }
    }
    let builds = parallel_map(&subjects, options.threads.get(), |subject| {
        subject.simulator(|design| design.build()).map(drop)
    });
    builds.into_iter().collect()
}

fn run_job(job: &Job, options: &Options) -> Outcome {
    let start = Instant::now();
    let run = || -> Checked<u64> {
        execute(
            job,
            job.subject.simulator(|design| design.build())?,
            options,
            Keep::Nothing,
        )
    };
    let verdict = run();
    let duration = start.elapsed();
    let failure = verdict.clone().err().map(|failure| *failure);
    let waveform = failure.as_ref().zip(options.waveform(&job.name));
    Outcome {
        name: job.name.clone(),
        module: job.subject.module.clone(),
        edits: job.subject.edits.clone(),
        clocks: verdict.unwrap_or_else(|failure| failure.cycle),
        duration,
        waveform: waveform.map(|(failure, path)| record(job, failure, path, options)),
        failure,
    }
}

/// Runs a failed job again on a simulator that can record, which is too slow for every run.
fn record(job: &Job, failure: &Failure, path: PathBuf, options: &Options) -> Result<PathBuf> {
    if job.subject.hang.get().is_some() {
        return Err(Error::check("the simulator hangs"));
    }
    let _progress = tools::spinner(format!("recording the waveform of {}", job.name));
    let simulator = job
        .subject
        .design()?
        .optimisation(Optimisation::None)
        .waveform()
        .build()?;
    let folder = path.parent().unwrap_or(Path::new(""));
    std::fs::create_dir_all(folder).map_err(|cause| Error::file(folder, cause))?;
    let from = failure.cycle.saturating_sub(WAVEFORM_CLOCKS);
    match execute(
        job,
        simulator,
        options,
        Keep::Waveform {
            path: path.clone(),
            from,
        },
    ) {
        Err(again) if again.cycle == failure.cycle && path.exists() => Ok(path),
        _ => Err(Error::check(format_args!(
            "{} does not show this failure, which may depend on the power-up state",
            path.display()
        ))),
    }
}
