//! Everything that a command can act on, and the shape of a table of commands.

use fixed::types::{I12F20, U32F32};
use quadprobe_registers::Bus;

use super::board::Board;
use crate::driver::{Driver, Window};
use crate::limits::{Limit, Limits};
use crate::reading::{Flags, Reading};
use crate::scpi::{Error, Parameter, Result, Status};
use crate::settings::Settings;

/// How long a query may wait, until `SYSTem:TIMeout` says otherwise.
pub(super) const DEFAULT_TIMEOUT_S: U32F32 = U32F32::const_from_int(10);
pub(super) const NO_SETUP: Error = Error::CONFLICT.because("no setup is loaded");

pub(super) struct Device<B> {
    pub board: Board<B>,
    pub output: Output,
    pub status: Status,
    /// What `*RST` returns to. The driver has it with the method and averaging chosen since.
    pub setup: Option<Settings>,
    pub driver: Option<Driver>,
    pub limits: Limits,
    /// Zero follows the frame period.
    pub watchdog_s: U32F32,
    pub timeout_s: U32F32,
    pub stream: Stream,
    pub format: Format,
    pub watch: Watch,
    pub inputs: Inputs,
    /// A command of the present line has failed, so no later one may grant the permit.
    pub line_has_failed: bool,
}

impl<B: Bus> Device<B> {
    pub fn new(bus: B) -> Self {
        Self {
            board: Board::new(bus),
            output: Output::default(),
            status: Status::at_power_on(),
            setup: None,
            driver: None,
            limits: Limits::default(),
            watchdog_s: U32F32::ZERO,
            timeout_s: DEFAULT_TIMEOUT_S,
            stream: Stream::Off,
            format: Format::default(),
            watch: Watch::default(),
            inputs: Inputs::default(),
            line_has_failed: false,
        }
    }

    /// The settings in use.
    pub fn settings(&self) -> Result<&Settings> {
        self.driver.as_ref().map(Driver::settings).ok_or(NO_SETUP)
    }
}

/// What a command does, by the parameters that it takes.
pub(super) enum Action<B> {
    /// None, and it cannot fail.
    Do(fn(&mut Device<B>)),
    /// None.
    Try(fn(&mut Device<B>) -> Result),
    /// Exactly one.
    Set(fn(&mut Device<B>, Parameter) -> Result),
    /// Up to this many.
    Optional(usize, fn(&mut Device<B>, [Option<Parameter>; 2]) -> Result),
    /// Sets a number. The row also stands for the query.
    Number(Knob),
}

/// Header patterns, each with its action.
pub(super) type Commands<B> = &'static [(&'static str, Action<B>)];

/// A setting that is a number.
#[derive(Clone, Copy)]
pub(super) enum Knob {
    Limit(Limit),
    Watchdog,
    Timeout,
    Average,
    ClipLevel,
    FullScale,
    LineLoss,
    Impedance,
}

/// The line that is being sent.
#[derive(Default)]
pub(super) struct Output {
    /// What goes before the next value; `None` at the start of a line.
    pub separator: Option<u8>,
    pub checksum: u8,
}

impl Output {
    pub fn begun(&self) -> bool {
        self.separator.is_some()
    }

    pub fn next_command(&mut self) {
        self.separator = self.separator.and(Some(b';'));
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stream {
    Off,
    On,
    /// On until a byte arrives.
    UntilSpokenTo,
}

/// What replies hold and how they are written. `*RST` restores the default.
#[derive(Default)]
pub(super) struct Format {
    /// The row of the function that `READ?` and `FETCh?` report.
    pub function: usize,
    pub power_unit: PowerUnit,
    /// Frames are sent as a block of 16-bit words.
    pub binary: bool,
    /// Their low byte comes first.
    pub swapped: bool,
    pub streams_details: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum PowerUnit {
    #[default]
    Dbfs,
    Dbm,
    Watts,
}

/// What has been seen of the core. Times are in clocks since reset.
#[derive(Default)]
pub(super) struct Watch {
    /// The latest reading of the present settings, while frames keep coming.
    pub reading: Option<Reading>,
    /// Its records.
    pub window: Option<Window>,
    /// Its flags are not complete until it has been checked.
    pub is_checked: bool,
    pub checked_at: u64,
    /// Those of the last reading that was checked.
    pub flags: Flags,
    pub sequence: u32,
    pub solve_cycles: u32,
    pub check_cycles: u32,
    pub trips: u32,
    pub frames_seen_at: u64,
    pub frames: u32,
    pub stalled: bool,
    pub streamed_at: u64,
    pub streamed_interlock: u32,
    pub blink_at: u64,
    pub blink: bool,
}

/// What the raw frames have shown.
#[derive(Default)]
pub(super) struct Inputs {
    /// The level of a known fault of four probes.
    pub fault_dbfs: Option<I12F20>,
    /// For each of the dual topology's inputs, the frames in which others have changed since it last did.
    pub idle_frames: [u32; 4],
    /// The noise on each of them, in counts² times 2¹⁶.
    pub variance: Option<u64>,
    /// A query is filling the tap.
    pub tap_is_lent: bool,
}
