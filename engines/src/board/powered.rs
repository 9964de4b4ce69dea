//! A board's top at its pins, wired to models of the ADC and of a serial adaptor. It is the
//! Verilog of the bitstream, all but the PLL.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use num_complex::Complex64;
use quadprobe_hdl::boards::{self, CLOCK_MODULE, Description, Timing};
use quadprobe_tools::verilator::{Instance, Simulator};
use quadprobe_tools::{Error, Result};

use super::ad7606::{Ad7606, Inputs};
use super::harness::{design, loaded, pins};
use super::reply::{take_line, take_reply};
use super::serial::Serial;

/// The array in `clock.v`: locked, then the fields of [`Timing`].
const KNOBS: &str = "knobs";
/// Longer than the board holds itself in reset, where it would miss what it is sent.
const START_CLOCKS: f64 = 200.0;

pins!(
    reset_n, uart_rx, uart_tx, adc_reset, adc_convst, adc_cs_n, adc_sclk, adc_busy, adc_douta,
    adc_doutb, probe
);

/// The probes and demodulators. Given the switch's position and the time in seconds, it gives the
/// ADC's inputs V1 + jV5 and V2 + jV6, in counts.
pub type Line = Box<dyn FnMut(usize, f64) -> [Complex64; 2] + Send>;

/// A powered board.
pub struct Board {
    pub(super) instance: Instance,
    pins: Pins,
    clock_hz: u32,
    /// `None` while the ADC is unplugged.
    pub(super) adc: Option<Ad7606>,
    pub(super) serial: Serial,
    line: Line,
    probe: usize,
}

impl Board {
    /// [`Board::power_up`] for the default board.
    pub fn new(
        ram_words: impl IntoIterator<Item = u32>,
        timing: Timing,
        line: Line,
    ) -> Result<Self> {
        Self::power_up(boards::DEFAULT, ram_words, timing, line)
    }

    /// Powers up with this RAM, and runs until the reset is over. The adaptor's baud rate is the
    /// one that `timing` gives the board.
    pub fn power_up(
        description: &Description,
        ram_words: impl IntoIterator<Item = u32>,
        timing: Timing,
        line: Line,
    ) -> Result<Self> {
        let simulator = &simulator(description)?;
        let (mut instance, pins) = (loaded(simulator, ram_words)?, Pins::of(simulator)?);
        let knobs = [
            1,
            timing.clock_hz,
            timing.bit_clocks,
            timing.adc_step_clocks,
        ];
        instance.load_memory(KNOBS, knobs.map(u32::to_le_bytes).as_flattened())?;
        instance.set(pins.reset_n, 1);
        instance.set(pins.uart_rx, 1);
        let mut board = Self {
            instance,
            pins,
            clock_hz: timing.clock_hz,
            adc: Some(Ad7606::new()),
            serial: Serial::new(f64::from(timing.clock_hz) / f64::from(timing.bit_clocks)),
            line,
            probe: 0,
        };
        board.run(START_CLOCKS / f64::from(timing.clock_hz))?;
        Ok(board)
    }

    /// Simulated time since power-up.
    pub fn seconds(&self) -> f64 {
        self.instance.cycle() as f64 / f64::from(self.clock_hz)
    }

    /// Queues bytes for the serial line.
    pub fn send(&mut self, bytes: &[u8]) {
        self.serial.send(bytes);
    }

    /// The oldest whole line that the board has sent, without its line feed.
    pub fn take_line(&mut self) -> Option<String> {
        take_line(self.serial.received())
    }

    /// The oldest whole reply that the board has sent, byte for byte.
    pub fn take_reply(&mut self) -> Option<Vec<u8>> {
        take_reply(self.serial.received())
    }

    /// Runs for this much simulated time. It fails if the board breaks a rule of either model.
    pub fn run(&mut self, seconds: f64) -> Result<()> {
        for _ in 0..(seconds * f64::from(self.clock_hz)).ceil() as u64 {
            self.tick().map_err(|violation| {
                Error::check(format!(
                    "{:.1} µs after power-up, {violation}",
                    1e6 * self.seconds()
                ))
            })?;
        }
        self.instance.check()
    }

    /// Runs until the board has sent a line, and fails if that takes over `limit_seconds`.
    pub fn read_line(&mut self, limit_seconds: f64) -> Result<String> {
        let deadline = self.seconds() + limit_seconds;
        while self.seconds() < deadline {
            match self.take_line() {
                Some(line) => return Ok(line),
                None => self.run(100.0 / f64::from(self.clock_hz))?,
            }
        }
        Err(Error::check(format!(
            "the board sent no line in {limit_seconds} s"
        )))
    }

    fn tick(&mut self) -> std::result::Result<(), &'static str> {
        let Self { instance, pins, .. } = self;
        instance.tick();
        let now_ns = u128::from(instance.cycle()) * 1_000_000_000 / u128::from(self.clock_hz);
        let now_ns = now_ns as u64;
        // All outputs are read before any input is set, which saves an evaluation.
        let probe = instance.get(pins.probe) as usize;
        let mut is_high = |pin| instance.get(pin) == 1;
        let inputs = Inputs {
            reset: is_high(pins.adc_reset),
            convst: is_high(pins.adc_convst),
            cs_n: is_high(pins.adc_cs_n),
            sclk: is_high(pins.adc_sclk),
        };
        self.serial.receive(now_ns, is_high(pins.uart_tx))?;
        instance.set(pins.uart_rx, self.serial.transmit(now_ns).into());

        let earlier_probe = std::mem::replace(&mut self.probe, probe);
        let (mut busy, mut data) = (false, [false; 2]);
        if let Some(adc) = &mut self.adc {
            if probe != earlier_probe || adc.would_convert(inputs) {
                adc.apply(now_ns, (self.line)(earlier_probe, now_ns as f64 * 1e-9));
            }
            adc.drive(now_ns, inputs)?;
            (busy, data) = (adc.busy(now_ns), adc.data());
        }
        instance.set(pins.adc_busy, busy.into());
        instance.set(pins.adc_douta, data[0].into());
        instance.set(pins.adc_doutb, data[1].into());
        Ok(())
    }

    /// Makes the PLL lose or regain its lock.
    #[cfg(test)]
    pub(super) fn set_locked(&mut self, locked: bool) {
        self.instance.load_memory(KNOBS, &[locked.into()]).unwrap();
    }
}

fn simulator(board: &Description) -> Result<Simulator> {
    static BUILT: Mutex<BTreeMap<&str, Result<Simulator>>> = Mutex::new(BTreeMap::new());
    let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
    built
        .entry(board.name)
        .or_insert_with(|| build(board))
        .clone()
}

fn build(board: &Description) -> Result<Simulator> {
    let mut verilog = (board.verilog)();
    for file in verilog
        .iter_mut()
        .filter(|file| file.module() == CLOCK_MODULE)
    {
        file.text = include_str!("clock.v").into();
    }
    let design = design(board.top, verilog)?.memory(CLOCK_MODULE, KNOBS);
    design.clock(board.crystal).build()
}
