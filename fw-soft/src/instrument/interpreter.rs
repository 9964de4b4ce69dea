//! The instrument's start, and the running of a line.

use quadprobe_registers::Bus;

use super::device::{Action, Commands, Device, Stream};
use crate::scpi::{self, Error, Header, Line, Result, Unit};

/// The commands that run even after one that could not be understood. `INTerlock:ARM` is here for
/// its `OFF`: it never arms after an error.
const ALWAYS_RUN: &[&str] = &["INTerlock:DISarm", "INTerlock:ARM", "*RST", "*CLS", "*OPC"];

type Entry<B> = &'static (&'static str, Action<B>);

/// The firmware, on a bus with the addresses of [`crate::soc`].
pub struct Instrument<B> {
    line: Line,
    device: Device<B>,
}

impl<B: Bus + 'static> Instrument<B> {
    /// Starts the instrument. `built_in` is the memory at [`crate::soc::BUILT_IN`].
    pub fn new(bus: B, built_in: &[u8]) -> Self {
        let mut instrument = Self {
            line: Line::new(),
            device: Device::new(bus),
        };
        instrument.device.power_up(built_in);
        instrument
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
            match self.line.take() {
                Ok(line) => device.run_line(line),
                Err(error) => device.status.report(error),
            }
            device.end_line();
        }
    }

    /// The bus, for a host that fakes it.
    pub fn bus_mut(&mut self) -> &mut B {
        &mut self.device.board.bus
    }

    /// The pattern of every command, and whether it also stands for a query.
    pub fn headers() -> impl Iterator<Item = (&'static str, bool)> {
        Device::<B>::entries().map(|(pattern, action)| (*pattern, action.has_query()))
    }
}

impl<B> Action<B> {
    fn has_query(&self) -> bool {
        matches!(self, Self::Number(_))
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
        Self::READ,
        Self::CONFIGURE,
        Self::TRIGGER,
    ];

    fn entries() -> impl Iterator<Item = Entry<B>> {
        Self::TABLES.iter().copied().flatten()
    }

    /// A command that cannot be carried out costs an error, and the line goes on. One that cannot be
    /// understood costs the line's last error, and leaves only [`ALWAYS_RUN`].
    #[inline(never)]
    fn run_line(&mut self, line: &[u8]) {
        let (mut path, mut is_garbled) = (Header::default(), false);
        self.line_has_failed = false;
        for unit in scpi::units(line) {
            // A header that means nothing on the current path is tried from the root.
            let found = Self::find(path, &unit).or_else(|_| Self::find(Header::default(), &unit));
            let outcome = found.and_then(|(header, (pattern, action))| {
                if !unit.header.starts_with(b"*") {
                    path = header.parent();
                }
                if is_garbled && !ALWAYS_RUN.contains(pattern) {
                    return Ok(());
                }
                self.output.next_command();
                self.run(action, &unit, header.is_query())
            });
            if let (Err(error), false) = (outcome, is_garbled) {
                self.status.report(error);
                (self.line_has_failed, is_garbled) = (true, error.is_command_error());
            }
        }
    }

    #[inline(never)]
    fn find<'a>(path: Header<'a>, unit: &Unit<'a>) -> Result<(Header<'a>, Entry<B>)> {
        let header = path.join(unit.header)?;
        let entry =
            Self::entries().find(|(pattern, action)| header.matches(pattern, action.has_query()));
        Ok((header, entry.ok_or(Error::UNDEFINED_HEADER)?))
    }

    fn run(&mut self, action: &Action<B>, unit: &Unit, is_query: bool) -> Result {
        let only = || unit.parameters(1)?[0].ok_or(Error::MISSING_PARAMETER);
        match *action {
            Action::Do(act) => unit.parameters(0).map(|_| act(self)),
            Action::Try(act) => unit.parameters(0).and_then(|_| act(self)),
            Action::Set(act) => act(self, only()?),
            Action::Optional(most, act) => act(self, unit.parameters(most)?),
            Action::Number(knob) if is_query => self.show_number(knob, unit.parameters(1)?[0]),
            Action::Number(knob) => self.set_number(knob, only()?),
        }
    }
}
