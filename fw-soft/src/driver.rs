//! The selected channel of a core, through its registers: settings in, windows out.

use quadprobe_registers::{self as registers, Bus, Path, Record, command, result_header};

use crate::{Limits, Reading, Settings, SettingsError, Solver, Topology};

/// A channel that has been loaded with settings.
#[derive(Clone, Debug)]
pub struct Driver {
    settings: Settings,
    solver: Solver,
    tag: u32,
    /// The sequence number of the last window fetched. The first window has number 0.
    sequence: u8,
    elapsed_frames: u32,
}

/// The records of one window.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// The first and the last of the method's paths.
    records: [Record; 2],
    elapsed_frames: u32,
    /// Windows that have closed since the last fetch, this one included, modulo 256.
    pub(crate) closed: u8,
}

impl Driver {
    /// Loads the settings and the limits together, and starts a window. `previous` is the driver that
    /// this one replaces, whose results may still be on their way.
    pub fn load(
        bus: &mut impl Bus,
        settings: &Settings,
        limits: &Limits,
        previous: Option<&Self>,
    ) -> Result<Self, SettingsError> {
        let solver = Solver::new(settings)?;
        let paths = settings.method.paths();
        let tag = unused_tag(bus, paths, previous.map_or(0, |driver| driver.tag));
        bus.write(
            registers::enable::ADDRESS,
            paths.iter().fold(0, |all, path| all | path.mask()),
        );
        bus.write(registers::clip_level::ADDRESS, settings.clip_level.into());
        Self::set_window(bus, settings.average_frames);
        write_filters(bus, settings);
        stage_matrix(bus, settings, limits);
        limits.stage(bus, settings);
        let commit = command::COMMIT_WEIGHTS.mask() | command::COMMIT_LIMITS.mask();
        bus.write(command::ADDRESS, commit | command::TAG.put(tag));
        Ok(Self {
            settings: *settings,
            solver,
            tag,
            sequence: u8::MAX,
            elapsed_frames: 0,
        })
    }

    /// Sets the length of the open window and of those after it.
    pub fn set_window(bus: &mut impl Bus, frames: u32) {
        bus.write(registers::average::ADDRESS, frames);
    }

    /// The latest window, if it is new and belongs to these settings.
    pub fn fetch(&mut self, bus: &mut impl Bus) -> Option<Window> {
        let paths = self.settings.method.paths();
        // A look at the header alone keeps the usual case, with nothing new, short.
        self.new_sequence(latest_header(bus, paths[0]))?;
        let first = Record::fetch(bus, paths[0])?;
        let last = match paths.get(1) {
            Some(&path) => Record::fetch(bus, path)?,
            None => first,
        };
        let sequence = self.new_sequence(first.header)?;
        if self.new_sequence(last.header)? != sequence {
            return None;
        }
        let closed = sequence.wrapping_sub(self.sequence);
        self.sequence = sequence;
        self.elapsed_frames = self
            .elapsed_frames
            .saturating_add(first.frames.saturating_mul(closed.into()));
        Some(Window {
            records: [first, last],
            elapsed_frames: self.elapsed_frames,
            closed,
        })
    }

    /// The reading of a window.
    pub fn solve(&self, window: &Window) -> Reading {
        self.solver.solve(&window.records, window.elapsed_frames)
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

fn write_filters(bus: &mut impl Bus, settings: &Settings) {
    use registers::{filter_shift, filter1_b1, filter1_b2, filter4_b2};
    let filters = &settings.filters;
    let [first, fourth] = filters.shifts.map(u32::from);
    bus.write(
        filter1_b1::ADDRESS,
        filter1_b1::VALUE.put(filters.first_b1 as u32),
    );
    bus.write(
        filter1_b2::ADDRESS,
        filter1_b2::VALUE.put(filters.first_b2 as u32),
    );
    bus.write(
        filter4_b2::ADDRESS,
        filter4_b2::VALUE.put(filters.fourth_b2 as u32),
    );
    bus.write(
        filter_shift::ADDRESS,
        filter_shift::SHIFT1.put(first) | filter_shift::SHIFT4.put(fourth),
    );
}

fn stage_matrix(bus: &mut impl Bus, settings: &Settings, limits: &Limits) {
    use registers::{offset, weight};
    let (weights, offsets) = match settings.topology() {
        Topology::Switched => (settings.weights, settings.offsets),
        Topology::Dual => (limits.dual_weights(), [0; 4]),
    };
    for (index, &value) in weights.as_flattened().iter().enumerate() {
        bus.write(
            weight::REGISTER.element(index),
            weight::VALUE.put(value as u32),
        );
    }
    for (row, &value) in offsets.iter().enumerate() {
        bus.write(
            offset::REGISTER.element(row),
            offset::VALUE.put(value as u32),
        );
    }
}
