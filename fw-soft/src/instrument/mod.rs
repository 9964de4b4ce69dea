//! The SCPI instrument: all of the firmware but its start-up, over a bus that a host can fake.
//!
//! There are no interrupts. [`Instrument::poll`] looks after the core and runs at most one line, and
//! a command that waits keeps looking after the core. Each file of commands has its own table.

mod board;
mod common;
mod frames;
mod interlock;
mod measure;
mod reply;
mod sense;
mod watch;

use fixed::types::U32F32;
use quadprobe_registers::Bus;

use crate::image::{self, PowerUp};
use crate::scpi::{self, Error, Header, Line, Parameter, Result, Status, Unit};
use crate::{Driver, Limits, Settings};
use board::Board;
use reply::Output;
use watch::{Stream, Watch};

/// How long a query may wait, until `SYSTem:TIMeout` says otherwise.
const DEFAULT_TIMEOUT_S: U32F32 = U32F32::const_from_int(10);
const NO_SETUP: Error = Error::CONFLICT.because("no setup is loaded");

/// The firmware, on a bus with the addresses of [`crate::soc`].
pub struct Instrument<B> {
    line: Line,
    device: Device<B>,
}

/// Everything that a command can act on.
struct Device<B> {
    board: Board<B>,
    output: Output,
    status: Status,
    /// As it was loaded. The driver has it with the method and averaging chosen since.
    setup: Option<Settings>,
    driver: Option<Driver>,
    limits: Limits,
    /// Zero follows the frame period.
    watchdog_s: U32F32,
    timeout_s: U32F32,
    stream: Stream,
    watch: Watch,
}

/// What a command does, by the parameters that it takes.
enum Action<B> {
    /// None, and it cannot fail.
    Do(fn(&mut Device<B>)),
    /// None.
    Try(fn(&mut Device<B>) -> Result),
    /// Exactly one.
    Set(fn(&mut Device<B>, Parameter) -> Result),
    /// Up to this many.
    Optional(usize, fn(&mut Device<B>, [Option<Parameter>; 2]) -> Result),
}

/// Header patterns, each with its action.
type Commands<B> = &'static [(&'static str, Action<B>)];

impl<B: Bus + 'static> Instrument<B> {
    /// Starts the instrument. `built_in` is the memory at [`crate::soc::BUILT_IN`].
    pub fn new(bus: B, built_in: &[u8]) -> Self {
        let mut device = Device {
            board: Board::new(bus),
            output: Output::default(),
            status: Status::at_power_on(),
            setup: None,
            driver: None,
            limits: Limits::default(),
            watchdog_s: U32F32::ZERO,
            timeout_s: DEFAULT_TIMEOUT_S,
            stream: Stream::Off,
            watch: Watch::default(),
        };
        if let Some((settings, power_up)) = image::built_in(built_in) {
            match settings.and_then(|settings| device.load_setup(settings)) {
                Ok(()) if power_up == PowerUp::Stream => device.stream = Stream::UntilSpokenTo,
                Ok(()) => {}
                Err(cause) => device
                    .status
                    .report(Error::CONFIGURATION_LOST.because(cause.message())),
            }
        }
        if device.setup.is_none() {
            device.board.start_frames(&Settings::default());
        }
        Self {
            line: Line::new(),
            device,
        }
    }

    /// Looks after the core, and runs the next line if the whole of it has arrived.
    #[inline(never)]
    pub fn poll(&mut self) {
        let device = &mut self.device;
        let mut complete = false;
        while !complete && let Some((byte, lost)) = device.board.receive() {
            if device.stream == Stream::UntilSpokenTo {
                device.stream = Stream::Off;
            }
            complete = self.line.push(byte, lost);
        }
        device.attend();
        if complete {
            if let Err(error) = self.line.take().and_then(|line| device.run_line(line)) {
                device.status.report(error);
            }
            device.end_line();
        }
    }

    /// The bus, for a host that fakes it.
    pub fn bus_mut(&mut self) -> &mut B {
        &mut self.device.board.bus
    }

    /// The pattern of every command.
    pub fn headers() -> impl Iterator<Item = &'static str> {
        Device::<B>::TABLES
            .iter()
            .copied()
            .flatten()
            .map(|entry| entry.0)
    }
}

impl<B: Bus + 'static> Device<B> {
    const TABLES: &[Commands<B>] = &[
        Self::DIAGNOSTIC,
        Self::MEASURE,
        Self::FETCH,
        Self::COMMON,
        Self::SYSTEM,
        Self::INTERLOCK,
        Self::TRACE,
        Self::STATUS,
        Self::SENSE,
    ];

    /// A command error ends the line. After any other, the queries are still answered, since the
    /// client waits for them, but nothing is changed: a refused limit must not be followed by `ARM`.
    #[inline(never)]
    fn run_line(&mut self, line: &[u8]) -> Result {
        let (mut path, mut failed) = (Header::default(), false);
        for unit in scpi::units(line) {
            // A header that means nothing on the current path is tried from the root.
            let (header, action) =
                Self::find(path, &unit).or_else(|_| Self::find(Header::default(), &unit))?;
            if !unit.header.starts_with(b"*") {
                path = header.parent();
            }
            if failed && !unit.header.ends_with(b"?") {
                continue;
            }
            self.output.next_command();
            match self.run(action, &unit) {
                Err(error) if !error.is_command_error() => {
                    self.status.report(error);
                    failed = true;
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn find<'a>(path: Header<'a>, unit: &Unit<'a>) -> Result<(Header<'a>, &'static Action<B>)> {
        let header = path.join(unit.header)?;
        let mut entries = Self::TABLES.iter().copied().flatten();
        let entry = entries.find(|(pattern, _)| header.matches(pattern));
        entry
            .map(|(_, action)| (header, action))
            .ok_or(Error::UNDEFINED_HEADER)
    }

    fn run(&mut self, action: &Action<B>, unit: &Unit) -> Result {
        match *action {
            Action::Do(act) => unit.parameters(0).map(|_| act(self)),
            Action::Try(act) => unit.parameters(0).and_then(|_| act(self)),
            Action::Set(act) => act(
                self,
                unit.parameters(1)?[0].ok_or(Error::MISSING_PARAMETER)?,
            ),
            Action::Optional(most, act) => act(self, unit.parameters(most)?),
        }
    }
}
