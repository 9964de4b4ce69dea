//! Runs the suite.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::execute::{Keep, execute};
use super::plan::{self, Job};
use super::{Checked, Coverage, Failure, Rtl, parallel_map};
use crate::verilator::{self, Optimisation};
use crate::{Error, Result, tools};

/// Clocks before a failure that its waveform shows.
const WAVEFORM_CLOCKS: u64 = 2000;

/// How to run the suite.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Decides every random stimulus.
    pub seed: u64,
    /// Run many more cases.
    pub long: bool,
    /// Benches that run at once.
    pub threads: NonZero<usize>,
    /// Run the bench of this name, or else those whose names contain it.
    pub only: Option<String>,
    /// `(k, n)` runs the `k`th of `n` parts, counting from 0.
    pub shard: (usize, NonZero<usize>),
    /// Where failures leave waveforms.
    pub waveforms: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            long: false,
            threads: std::thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN),
            only: None,
            shard: (0, NonZero::<usize>::MIN),
            waveforms: None,
        }
    }
}

/// What came of one bench.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Core, block and case, as in `all-4/interlock/limits`.
    pub name: String,
    /// The module under test.
    pub module: String,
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

/// The first bench to fail, of those that an edit of `file` can reach. Small blocks come first, and
/// nothing is built before it is needed, or kept.
pub(crate) fn first_failure(core: &Rtl, file: &str, options: &Options) -> Result<Option<String>> {
    let mut jobs = plan::jobs(std::slice::from_ref(core), options);
    let size = |job: &Job| {
        let sources = job
            .subject
            .sources
            .as_ref()
            .filter(|sources| sources.0.contains_key(file))?;
        Some(sources.0.values().map(String::len).sum::<usize>())
    };
    jobs.retain(|job| size(job).is_some());
    jobs.sort_by_key(size);
    for job in jobs {
        let simulator = job.subject.simulator(|design| design.build_once())?;
        if execute(&job, simulator, options, Keep::Nothing).is_err() {
            return Ok(Some(job.name));
        }
    }
    Ok(None)
}

/// Runs the suite on `core` with Verilator's counters built in. A bench counts up to its failure.
pub fn coverage(core: &Rtl, options: &Options) -> Result<Coverage> {
    let jobs = plan::jobs(std::slice::from_ref(core), options);
    let counts = parallel_map(&jobs, options.threads.get(), |job| {
        let simulator = job.subject.simulator(|design| design.coverage().build())?;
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

fn shard(cores: &[Rtl], options: &Options) -> Result<Vec<Job>> {
    let jobs = plan::jobs(cores, options);
    if jobs.is_empty() {
        let only = options.only.as_deref().unwrap_or_default();
        return Err(Error::input(format_args!(
            "no bench has \"{only}\" in its name; --list shows the names"
        )));
    }
    let (first, step) = options.shard;
    Ok(jobs.into_iter().skip(first).step_by(step.get()).collect())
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
    let waveform = failure.as_ref().zip(options.waveforms.as_ref());
    Outcome {
        name: job.name.clone(),
        module: job.subject.module.clone(),
        clocks: verdict.unwrap_or_else(|failure| failure.cycle),
        duration,
        waveform: waveform.map(|(failure, folder)| record(job, failure, folder, options)),
        failure,
    }
}

/// Runs a failed job again on a simulator that can record, which is too slow for every run.
fn record(
    job: &Job,
    failure: &Failure,
    folder: &std::path::Path,
    options: &Options,
) -> Result<PathBuf> {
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
    std::fs::create_dir_all(folder).map_err(|cause| Error::file(folder, cause))?;
    let path = folder.join(job.name.replace('/', ".") + ".vcd");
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
