//! `quadprobe_core` in Verilator, with the interface of its model.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use quadprobe_hdl::{Beat, CoreParameters, Iq};
use quadprobe_registers::{Bus, Record, timeout};
use quadprobe_tools::verilator::{Design, Instance, Simulator};
use quadprobe_tools::{Error, Result};

use super::driver::{Driver, Waits};
use super::failure::{Checked, Failure};
use super::pacer::Pacer;
use super::pins::Pins;

/// The top module.
pub const CORE: &str = "quadprobe_core";

/// Clocks of samples that go to the simulator in one call.
const BATCH_CLOCKS: usize = 4096;
const IDLE: [u64; 4] = [0; 4];

/// The generated Verilog in Verilator. It does what [`CoreModel`](quadprobe_hdl::CoreModel) does,
/// call for call: it spaces frames so that none is skipped, and lets the pipeline drain before
/// anything is read or written.
///
/// ```
/// use quadprobe_hdl::{CoreParameters, Iq};
/// use quadprobe_registers::{Bus, command, weight};
/// use quadprobe_engines::RtlCore;
///
/// let mut core = RtlCore::new(CoreParameters::default())?;
/// core.write(weight::REGISTER.element(0), 512); // Re a = I0
/// core.write(command::ADDRESS, command::COMMIT_WEIGHTS.mask());
/// core.push_frame(0, &[Iq::new(1000, 0); 4]);
/// assert_eq!(core.take_result().unwrap().values, [1000, 0, 0, 0]);
/// core.check()?;
/// # Ok::<(), quadprobe_engines::Error>(())
/// ```
pub struct RtlCore {
    driver: Driver<Instance>,
    pacer: Pacer,
    /// A row of the sample stream's inputs for each clock that is yet to be simulated.
    batch: Vec<[u64; 4]>,
    drained: bool,
    failure: Option<Box<Failure>>,
}

impl RtlCore {
    /// A core just after reset. The first use of these parameters builds their simulator.
    pub fn new(parameters: CoreParameters) -> Result<Self> {
        Ok(Self {
            driver: Driver::new(simulator(parameters)?.instance()).map_err(Error::check)?,
            pacer: Pacer::new(parameters),
            batch: Vec::new(),
            drained: true,
            failure: None,
        })
    }

    /// Takes `frame` as beats of `channel`, with TLAST on the last.
    pub fn push_frame(&mut self, channel: usize, frame: &[Iq]) {
        beats(channel, frame).for_each(|beat| self.push(beat));
    }

    /// Takes one beat of the sample stream.
    #[inline]
    pub fn push(&mut self, beat: Beat) {
        let queued = self.batch.len();
        let wait = self.pacer.wait(self.driver.cycle() + queued as u64, beat);
        self.batch.resize(queued + wait, IDLE);
        self.batch.push(Pins::sample_row(beat));
        self.drained = false;
        if queued >= BATCH_CLOCKS {
            self.flush();
        }
    }

    /// The oldest result on the stream. Results pile up until they are taken, and those of
    /// different paths come in the order of the paths' latencies.
    pub fn take_result(&mut self) -> Option<Record> {
        if self.driver.results.is_empty() {
            self.drain();
        }
        self.driver.results.pop_front()
    }

    /// The `permit` port, channel 0 lowest.
    pub fn permit(&mut self) -> u64 {
        self.drain();
        self.driver.get(self.driver.pins.permit)
    }

    /// The `irq` port.
    pub fn irq(&mut self) -> bool {
        self.drain();
        self.driver.get(self.driver.pins.irq) == 1
    }

    /// Lets two periods of the watchdog pass without a frame.
    pub fn time_out(&mut self) {
        let period = u64::from(self.read(timeout::ADDRESS)) + 1;
        self.driver.dut().run(2 * period);
        self.drained = false;
    }

    /// Fails if the core has broken the rules of a bus, after which its answers mean nothing.
    pub fn check(&mut self) -> Result<()> {
        self.driver.dut().check()?;
        self.failure.as_ref().map_or(Ok(()), |failure| {
            Err(Error::check(format_args!("{CORE}, {failure}")))
        })
    }

    fn drain(&mut self) {
        if !std::mem::replace(&mut self.drained, true) {
            self.batch
                .resize(self.batch.len() + self.pacer.drain_clocks(), IDLE);
            self.flush();
        }
    }

    /// Runs the batch, pausing at each result.
    fn flush(&mut self) {
        let (pins, mut done) = (self.driver.pins, 0);
        while done < self.batch.len() && self.driver.dut().check().is_ok() {
            let watched = self.driver.watch_results();
            self.note(watched);
            let rows = self.batch[done..].as_flattened();
            done +=
                self.driver
                    .dut()
                    .feed_until(&pins.sample_inputs(), rows, pins.m_axis_tvalid, 1);
        }
        self.batch.clear();
    }

    fn note<T: Default>(&mut self, result: Checked<T>) -> T {
        result.unwrap_or_else(|failure| {
            self.failure.get_or_insert(failure);
            T::default()
        })
    }
}

/// An access that the core refuses reads as zero, or changes nothing.
impl Bus for RtlCore {
    fn read(&mut self, address: u32) -> u32 {
        self.drain();
        let answer = self.driver.read(address, Waits::default());
        self.note(answer).0
    }

    fn write(&mut self, address: u32, value: u32) {
        self.drain();
        let response = self.driver.write(address, value, 0xf, Waits::default());
        self.note(response);
        self.pacer.follow(address, value);
    }
}

/// A frame as the stream carries it.
pub fn beats(channel: usize, frame: &[Iq]) -> impl Iterator<Item = Beat> {
    frame.iter().enumerate().map(move |(n, &sample)| Beat {
        sample,
        channel,
        last: n + 1 == frame.len(),
    })
}

/// A sweep has a core for each frequency, and generating the Verilog takes longer than a reading.
fn simulator(parameters: CoreParameters) -> Result<Simulator> {
    static BUILT: Mutex<Vec<(CoreParameters, Simulator)>> = Mutex::new(Vec::new());
    let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, simulator)) = built.iter().find(|(known, _)| *known == parameters) {
        return Ok(simulator.clone());
    }
    // In the order of their names, as the regression has them, so that both use one simulator.
    let files = parameters.verilog().into_iter();
    let files: BTreeMap<_, _> = files.map(|file| (file.name, file.text)).collect();
    let simulator = Design::new(CORE).files(files).build()?;
    built.push((parameters, simulator.clone()));
    Ok(simulator)
}
