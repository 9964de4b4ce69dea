//! Runs one job, whatever the design does.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use quadprobe_tools::verilator::Simulator;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sha2::{Digest, Sha256};

use super::options::Options;
use super::plan::Job;
use crate::harness::{Checked, Failure, Rig};

/// Every wait in a bench is limited in clocks, so only a loop inside the Verilog can take this
/// long over one of them.
const PATIENCE: Duration = Duration::from_secs(10);

/// What a run leaves on disk.
pub(super) enum Keep {
    Nothing,
    Waveform { path: PathBuf, from: u64 },
    Coverage(PathBuf),
}

/// Returns the number of clocks that the bench took.
pub(super) fn execute(
    job: &Job,
    simulator: Simulator,
    options: &Options,
    keep: Keep,
) -> Checked<u64> {
    // Each hung bench would keep a processor busy.
    if let Some(hang) = job.subject.hang.get() {
        return Err(hang.clone());
    }
    let counter = Arc::new(AtomicU64::new(0));
    let cycle = || counter.load(Ordering::Relaxed);
    let (sender, receiver) = mpsc::channel();
    let work = (job.clone(), options.clone(), counter.clone());
    let thread =
        std::thread::spawn(move || sender.send(bench(&work.0, &simulator, &work.1, keep, work.2)));
    loop {
        let before = cycle();
        match receiver.recv_timeout(PATIENCE) {
            Ok(verdict) => return verdict.map(|()| cycle()),
            Err(mpsc::RecvTimeoutError::Timeout) if cycle() != before => {}
            // Nothing can stop the thread: it is left to the end of the process.
            Err(mpsc::RecvTimeoutError::Timeout) => {
                let subject = format_args!("the simulation in {}", job.name);
                let hang = Failure::new(
                    before,
                    subject,
                    "the end of the cycle",
                    "a loop that never ends",
                );
                return Err(job.subject.hang.get_or_init(|| hang).clone());
            }
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                let panic = thread.join().err();
                let cause = panic
                    .as_ref()
                    .and_then(|panic| panic.downcast_ref::<String>());
                let cause = cause.map_or("a panic", String::as_str);
                return Err(Failure::new(
                    cycle(),
                    "the bench",
                    "a design that it can drive",
                    cause,
                ));
            }
        }
    }
}

fn bench(
    job: &Job,
    simulator: &Simulator,
    options: &Options,
    keep: Keep,
    counter: Arc<AtomicU64>,
) -> Checked {
    // A job's numbers depend on no other job, so that it fails alone as it did in the suite.
    let key = format!(
        "{} {} {} {}",
        options.seed,
        job.subject.module,
        job.bench.case,
        job.parameters.command()
    );
    let mut rng = ChaCha8Rng::from_seed(Sha256::digest(key).into());
    let power_up = rng.random();
    let mut dut = match keep {
        // Random bits would count as toggles.
        Keep::Coverage(_) => simulator.instance(),
        _ => simulator.scrambled_instance(power_up),
    };
    dut.count_cycles_in(counter);
    if let Keep::Waveform { path, from } = &keep {
        dut.record(path, *from)?;
    }
    let mut rig = Rig {
        dut,
        rng,

        parameters: job.parameters,
        long: options.long,
    };
    let verdict = (job.bench.run)(&mut rig);
    let cycle = rig.dut.cycle();
    rig.dut
        .check()
        .map_err(|stop| Failure::new(cycle, "the design", "to run on", stop))?;
    match keep {
        Keep::Coverage(path) => rig.dut.write_coverage(&path)?,
        // The failing cycle is drawn only once its clock edge has come.
        Keep::Waveform { .. } => rig.dut.run(2),
        Keep::Nothing => {}
    }
    verdict
}
