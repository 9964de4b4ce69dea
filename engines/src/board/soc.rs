//! The soft core's system, with samples and bytes on parallel ports.

use std::collections::VecDeque;
use std::sync::OnceLock;

use quadprobe_hdl::boards::Timing;
use quadprobe_hdl::soc;
use quadprobe_tools::verilator::{Instance, Simulator};
use quadprobe_tools::{Error, Result};

use super::harness::{design, loaded, pins};
use super::reply::take_line;

const RESET_CLOCKS: u64 = 16;

pins!(
    rst, clock_hz, beat_valid, beat_last, beat_data, in_valid, in_byte, in_ready, out_valid,
    out_byte, out_ready
);

/// A running system. Its frames come from [`Soc::feed`], whatever the firmware asks of the
/// sequencer. No byte is lost either way.
pub struct Soc {
    instance: Instance,
    pins: Pins,
    to_send: VecDeque<u8>,
    received: Vec<u8>,
}

impl Soc {
    /// Starts the processor on this RAM. It is told that it has the board's clock.
    pub fn new(ram_words: impl IntoIterator<Item = u32>) -> Result<Self> {
        static SIMULATOR: OnceLock<Result<Simulator>> = OnceLock::new();
        let simulator = SIMULATOR.get_or_init(|| design(soc::TOP, soc::verilog())?.build());
        let simulator = simulator.as_ref().map_err(Error::clone)?;
        let (mut instance, pins) = (loaded(simulator, ram_words)?, Pins::of(simulator)?);
        instance.set(pins.clock_hz, Timing::BOARD.clock_hz.into());
        instance.set(pins.out_ready, 1);
        instance.set(pins.rst, 1);
        instance.run(RESET_CLOCKS);
        instance.set(pins.rst, 0);
        Ok(Self {
            instance,
            pins,
            to_send: VecDeque::new(),
            received: Vec::new(),
        })
    }

    /// Queues bytes for the firmware. They go in, one a clock, as the simulation runs.
    pub fn send(&mut self, bytes: &[u8]) {
        self.to_send.extend(bytes);
    }

    /// Gives the core whole frames of samples, Q above I, one frame each `frame_clocks` or as fast
    /// as they fit.
    pub fn feed(&mut self, samples: &[u32], frame_samples: usize, frame_clocks: u64) {
        for frame in samples.chunks(frame_samples) {
            self.instance.set(self.pins.beat_valid, 1);
            for (n, &sample) in frame.iter().enumerate() {
                self.instance.set(self.pins.beat_data, sample.into());
                self.instance
                    .set(self.pins.beat_last, (n + 1 == frame.len()).into());
                self.tick();
            }
            self.instance.set(self.pins.beat_valid, 0);
            self.run(frame_clocks.saturating_sub(frame.len() as u64));
        }
    }

    /// Runs this many clocks.
    pub fn run(&mut self, clocks: u64) {
        (0..clocks).for_each(|_| self.tick());
    }

    /// Runs until the firmware has sent a line, and fails if that takes over `limit_clocks`.
    pub fn read_line(&mut self, limit_clocks: u64) -> Result<String> {
        let deadline = self.instance.cycle().saturating_add(limit_clocks);
        let mut line = take_line(&mut self.received);
        while line.is_none() && self.instance.cycle() < deadline {
            self.tick();
            if self.received.last() == Some(&b'\n') {
                line = take_line(&mut self.received);
            }
        }
        self.instance.check()?;
        line.ok_or_else(|| {
            Error::check(format!(
                "the firmware sent no line in {limit_clocks} clocks"
            ))
        })
    }

    fn tick(&mut self) {
        let Self { instance, pins, .. } = self;
        let may_send = !self.to_send.is_empty() && instance.get(pins.in_ready) == 1;
        let byte = may_send.then(|| self.to_send.pop_front()).flatten();
        instance.set(pins.in_valid, byte.is_some().into());
        instance.set(pins.in_byte, byte.unwrap_or(0).into());
        instance.tick();
        if instance.get(pins.out_valid) == 1 {
            self.received.push(instance.get(pins.out_byte) as u8);
        }
    }
}
