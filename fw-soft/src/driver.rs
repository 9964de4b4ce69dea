//! The selected channel of a core, through its registers: settings in, windows out.

use quadprobe_registers::{self as registers, Bus, Path, Record, command, result_header};

use crate::limits::Limits;
use crate::loading::{self, readable_paths};
use crate::method::Method;
use crate::reading::{Details, Flags, Reading};
use crate::settings::{Settings, SettingsError};
use crate::solver::Solver;

/// A channel that has been loaded with settings.
#[derive(Clone, Debug)]
pub struct Driver {
    settings: Settings,
    solver: Solver,
    paths: &'static [Path],
    tag: u32,
    /// The sequence number of the last window fetched. The first window has number 0.
    sequence: u8,
    elapsed_frames: u32,
}

/// The records of one window.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// One for each of the driver's paths.
    records: [Record; Method::MAX_RECORDS],
    elapsed_frames: u32,
    /// Windows that have closed since the last fetch, this one included, modulo 256.
    pub(crate) closed: u8,
}

impl Driver {
    /// Loads the settings and the limits together, and starts a window. `previous` is the driver that
    /// this one replaces, whose results may still be on their way.
    ///
    /// A limit that [`Limits::registers`] refuses is left off, so ask that before arming.
    pub fn load(
        bus: &mut impl Bus,
        settings: &Settings,
        limits: &Limits,
        previous: Option<&Self>,
    ) -> Result<Self, SettingsError> {
        let solver = Solver::new(settings)?;
        let config = bus.read(registers::config::ADDRESS);
        let paths = readable_paths(settings, config);
        let tag = unused_tag(bus, paths, previous.map_or(0, |driver| driver.tag));
        loading::write(bus, config, settings, limits, tag)?;
        Ok(Self {
            settings: *settings,
            solver,
            paths,
            tag,
            sequence: u8::MAX,
            elapsed_frames: 0,
        })
    }

    /// Loads a core just after its reset, with writes alone. `config` is its `CONFIG` register.
    pub fn configure(
        bus: &mut impl Bus,
        config: u32,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<(), SettingsError> {
        settings.check()?;
        (limits.registers(settings)).map_err(|_| SettingsError::Range)?;
        loading::write(bus, config, settings, limits, 1)
    }

    /// Arms the interlock.
    pub fn arm(bus: &mut impl Bus) {
        bus.write(command::ADDRESS, command::ARM.mask());
    }

    /// Sets the length of the open window and of those after it.
    pub fn set_window(bus: &mut impl Bus, frames: u32) {
        bus.write(registers::average::ADDRESS, frames);
    }

    /// The latest window, if it is new and belongs to these settings.
    pub fn fetch(&mut self, bus: &mut impl Bus) -> Option<Window> {
        // A look at the header alone keeps the usual case, with nothing new, short.
        self.new_sequence(latest_header(bus, self.paths[0]))?;
        let mut records = [Record::default(); Method::MAX_RECORDS];
        let sequence = self.read_records(bus, &mut records).or_else(|| {
            // Windows may be closing faster than their records can be read, so hold one open.
            let frames = bus.read(registers::average::ADDRESS);
            Self::set_window(bus, Settings::MAX_AVERAGE_FRAMES);
            let sequence = self.read_records(bus, &mut records);
            Self::set_window(bus, frames);
            sequence
        })?;
        let closed = sequence.wrapping_sub(self.sequence);
        self.sequence = sequence;
        self.elapsed_frames = self
            .elapsed_frames
            .saturating_add(records[0].frames.saturating_mul(closed.into()));
        Some(Window {
            records,
            elapsed_frames: self.elapsed_frames,
            closed,
        })
    }

    /// The reading of a window.
    pub fn solve(&self, window: &Window) -> Reading {
        (self.solver).solve(self.records(window), window.elapsed_frames)
    }

    /// The flags that the checks add to that reading.
    pub(crate) fn check(&self, window: &Window) -> Flags {
        self.solver.check(self.records(window))
    }

    /// The reading with those flags.
    pub fn checked_solve(&self, window: &Window) -> Reading {
        let mut reading = self.solve(window);
        reading.flags |= self.check(window);
        reading
    }

    /// What else a window tells, given its reading.
    pub fn details(&self, window: &Window, reading: &Reading) -> Details {
        self.solver.details(self.records(window), reading)
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// How many windows must close before a reading owes nothing to the frames until now.
    pub(crate) fn windows_to_forget(&self) -> u32 {
        let settling = self
            .solver
            .settling_frames()
            .div_ceil(self.settings.average_frames);
        settling.max(1).saturating_add(1)
    }

    fn records<'a>(&self, window: &'a Window) -> &'a [Record] {
        &window.records[..self.paths.len()]
    }

    /// The sequence number of the records, unless they are not all of one new window.
    fn read_records(&self, bus: &mut impl Bus, records: &mut [Record]) -> Option<u8> {
        let mut sequence = None;
        for (record, &path) in records.iter_mut().zip(self.paths) {
            *record = Record::fetch(bus, path)?;
            let own = self.new_sequence(record.header)?;
            if *sequence.get_or_insert(own) != own {
                return None;
            }
        }
        sequence
    }

    fn new_sequence(&self, header: u32) -> Option<u8> {
        let sequence = result_header::SEQUENCE.get(header) as u8;
        (result_header::TAG.get(header) == self.tag && sequence != self.sequence)
            .then_some(sequence)
    }
}

fn latest_header(bus: &mut impl Bus, path: Path) -> u32 {
    bus.write(registers::snapshot::ADDRESS, path as u32);
    bus.read(result_header::ADDRESS)
}

/// A tag that no old result of these paths carries: a path that has been idle keeps its last one.
fn unused_tag(bus: &mut impl Bus, paths: &[Path], previous: u32) -> u32 {
    let mut tag = previous;
    loop {
        tag = (tag + 1) % (1 << command::TAG.width);
        if paths
            .iter()
            .all(|&path| result_header::TAG.get(latest_header(bus, path)) != tag)
        {
            return tag;
        }
    }
}
