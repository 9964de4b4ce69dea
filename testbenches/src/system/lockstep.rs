//! The core and its model, given the same inputs and compared at every output.

use std::collections::{BTreeMap, VecDeque};

use quadprobe_engines::rtl_core::{Driver, OKAY, Pacer, Pins, RESULT_CLOCKS, SLVERR, Waits, beats};
use quadprobe_hdl::{Beat, CoreModel, CoreParameters, Iq};
use quadprobe_registers::*;
use quadprobe_tools::verilator::Instance;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::harness::{Checked, Failure, Rig};

/// The most clocks to run in one call of the simulator. The runner sees no progress during a call,
/// and takes a long one for a hang.
pub(super) const BULK_CLOCKS: usize = 256;

/// A channel and a path. Only results of the same source have a fixed order.
pub(super) type Source = (usize, Path);

pub(super) struct Lockstep<'a> {
    pub core: Driver<&'a mut Instance>,
    pub model: CoreModel,
    pub parameters: CoreParameters,
    pub rng: ChaCha8Rng,
    pub pacer: Pacer,
    /// Whether frames are spaced as the pacer says.
    pub paced: bool,
    /// The chance of an idle clock before a sample, and of another after that.
    pub idleness: f64,
    /// The model's results that the core has yet to give.
    pub due: BTreeMap<Source, VecDeque<Record>>,
    /// What `permit` shows, and from which cycle it will show what else.
    permit: u64,
    permit_changes: VecDeque<(u64, u64)>,
    settled: bool,
}

impl<'a> Lockstep<'a> {
    /// Resets the core.
    pub fn new(rig: &'a mut Rig) -> Checked<Self> {
        Ok(Self {
            rng: ChaCha8Rng::from_rng(&mut rig.rng),
            core: Driver::new(&mut rig.dut)?,
            model: CoreModel::new(rig.parameters),
            parameters: rig.parameters,
            pacer: Pacer::new(rig.parameters),
            paced: true,
            idleness: 0.0,
            due: BTreeMap::new(),
            permit: 0,
            permit_changes: VecDeque::new(),
            settled: true,
        })
    }

    pub fn expect<T: PartialEq + std::fmt::Debug>(
        &self,
        subject: impl std::fmt::Display,
        expected: T,
        actual: T,
    ) -> Checked {
        Failure::unless_equal(self.core.cycle(), subject, expected, actual)
    }

    pub fn frame(&mut self, channel: usize, frame: &[Iq]) -> Checked {
        beats(channel, frame).try_for_each(|beat| self.beat(beat))
    }

    pub fn beat(&mut self, beat: Beat) -> Checked {
        while self.rng.random_bool(self.idleness) {
            self.tick()?;
        }
        if self.paced {
            let wait = self.pacer.wait(self.core.cycle(), beat);
            self.idle(wait)?;
        }
        self.enqueue(beat);
        self.tick()
    }

    /// Gives `beat` to the model now, and to the core after the samples that already wait.
    pub fn enqueue(&mut self, beat: Beat) {
        self.model.push(beat);
        while let Some(record) = self.model.take_result() {
            self.due
                .entry((record.channel(), record.path()))
                .or_default()
                .push_back(record);
        }
        self.core.samples.push_back(Some(beat));
        if beat.last {
            let taken = self.core.cycle() + self.core.samples.len() as u64;
            self.permit_changes.push_back((
                taken + self.parameters.trip_latency() as u64,
                self.model.permit(),
            ));
        }
        self.settled = false;
    }

    pub fn idle(&mut self, clocks: usize) -> Checked {
        (0..clocks).try_for_each(|_| self.tick())
    }

    fn tick(&mut self) -> Checked {
        self.core.tick()?;
        while let Some(&(_, permit)) = self
            .permit_changes
            .front()
            .filter(|(cycle, _)| *cycle <= self.core.cycle())
        {
            self.permit = permit;
            self.permit_changes.pop_front();
        }
        self.core
            .expect("permit", self.core.pins.permit, self.permit)?;
        while let Some(record) = self.core.results.pop_front() {
            let source = (record.channel(), record.path());
            let expected = self.due.get_mut(&source).and_then(VecDeque::pop_front);
            self.expect_record(source, expected, Some(record))?;
        }
        Ok(())
    }

    /// Names the first field that differs.
    pub fn expect_record(
        &self,
        (channel, path): Source,
        expected: Option<Record>,
        actual: Option<Record>,
    ) -> Checked {
        let subject = format_args!("{} result of channel {channel}", path.name());
        let (Some(expected), Some(actual)) = (expected, actual) else {
            let word = |record: Option<Record>| record.map_or("none", |_| "one");
            return self.expect(subject, word(expected), word(actual));
        };
        self.expect(
            format_args!("{subject}, FRAMES"),
            expected.frames,
            actual.frames,
        )?;
        self.expect_word(
            subject,
            &result_header::REGISTER,
            expected.header,
            actual.header,
        )?;
        self.expect(
            format_args!("{subject}, values"),
            expected.values,
            actual.values,
        )
    }

    fn expect_word(
        &self,
        subject: impl std::fmt::Display,
        register: &Register,
        expected: u32,
        actual: u32,
    ) -> Checked {
        for field in register.fields {
            self.expect(
                format_args!("{subject}, {}", field.name),
                field.get(expected),
                field.get(actual),
            )?;
        }
        self.expect(format_args!("{subject}, unused bits"), expected, actual)
    }

    /// Waits until the samples so far have had all their effects, and checks that none is missing.
    pub fn settle(&mut self) -> Checked {
        if std::mem::replace(&mut self.settled, true) {
            return Ok(());
        }
        self.idle(self.core.samples.len() + self.pacer.drain_clocks())?;
        // Results that closed together leave one by one.
        self.idle(RESULT_CLOCKS as usize * self.due.values().map(VecDeque::len).sum::<usize>())?;
        if let Some((&source, records)) = self.due.iter().find(|(_, records)| !records.is_empty()) {
            self.expect_record(source, records.front().copied(), None)?;
        }
        self.expect_pins()
    }

    /// Also takes the model's word for the pins, after a step that bypassed this comparison.
    pub fn expect_pins(&mut self) -> Checked {
        self.permit_changes.clear();
        self.permit = self.model.permit();
        self.core
            .expect("permit", self.core.pins.permit, self.permit)?;
        self.core
            .expect("irq", self.core.pins.irq, self.model.irq().into())
    }

    pub fn waits(&mut self) -> Waits {
        let mut wait = || {
            if self.rng.random_bool(0.2) {
                self.rng.random_range(1..6)
            } else {
                0
            }
        };
        Waits {
            address: wait(),
            data: wait(),
            response: wait(),
        }
    }

    /// Checks the response, and that the write has taken effect on the pins by then.
    pub fn write(&mut self, address: u32, value: u32) -> Checked {
        self.settle()?;
        let is_absent_channel = address & !3 == channel::ADDRESS
            && channel::INDEX.get(value) as usize >= self.parameters.channels();
        let is_writable = self
            .register_at(address)
            .is_some_and(|register| register.access != Access::ReadOnly);
        let waits = self.waits();
        let response = self.core.write(address, value, 0xf, waits)?;
        let due = if is_writable && !is_absent_channel {
            OKAY
        } else {
            SLVERR
        };
        self.expect(
            format_args!("s_axil_bresp for {address:#05x}"),
            due,
            response,
        )?;
        self.model.write(address & !3, value);
        self.pacer.follow(address & !3, value);
        self.expect_pins()
    }

    /// Checks the response, and the value against the model's.
    pub fn read(&mut self, address: u32) -> Checked<u32> {
        self.settle()?;
        let (waits, expected) = (self.waits(), self.model.read(address));
        let (value, response) = self.core.read(address, waits)?;
        let register = self.register_at(address);
        self.expect(
            format_args!("s_axil_rresp for {address:#05x}"),
            register.map_or(SLVERR, |_| OKAY),
            response,
        )?;
        match register {
            // The model has no clock.
            Some(register) if [time::ADDRESS, fault_time::ADDRESS].contains(&register.address) => {}
            Some(register) => {
                let subject = format_args!(
                    "register {} at {address:#05x}",
                    register.name.to_uppercase()
                );
                self.expect_word(subject, register, expected, value)?;
            }
            None => self.expect(
                format_args!("s_axil_rdata for {address:#05x}"),
                expected,
                value,
            )?,
        }
        Ok(value)
    }

    /// As [`read`](Self::read), against a value that the specification gives.
    pub fn expect_register(&mut self, register: Register, expected: u32) -> Checked {
        let value = self.read(register.address)?;
        self.expect_word(
            format_args!("register {}", register.name.to_uppercase()),
            &register,
            expected,
            value,
        )
    }

    /// Reads every register whose value is defined whatever has gone before.
    pub fn read_all(&mut self) -> Checked {
        let defined = MAP
            .iter()
            .filter(|register| register.reset.is_some() || register.address == config::ADDRESS);
        defined
            .flat_map(elements)
            .try_for_each(|address| self.read(address).map(drop))
    }

    /// The register at `address`, if this core has one.
    pub fn register_at(&self, address: u32) -> Option<&'static Register> {
        let exists = |register: &&Register| register.exists_in(self.parameters.config_word());
        (MAP.iter().filter(exists)).find(|register| register.index_of(address).is_some())
    }

    /// Sends `count` copies of `frame` at the full rate, faster than [`frame`](Self::frame) can,
    /// and compares only at the end. No path may be enabled.
    pub fn flood(&mut self, channel: usize, frame: &[Iq], count: usize) -> Checked {
        self.settle()?;
        (0..count).for_each(|_| self.model.push_frame(channel, frame));
        let rows: Vec<_> = beats(channel, frame).flat_map(Pins::sample_row).collect();
        let inputs = self.core.pins.sample_inputs();
        for batch in rows.repeat(count).chunks(inputs.len() * BULK_CLOCKS) {
            self.core.dut().stream(&inputs, batch, &[]);
        }
        self.catch_up()
    }

    /// Lets the core finish what the model has done already, and compares the pins.
    pub fn catch_up(&mut self) -> Checked {
        self.core.run(self.pacer.drain_clocks())?;
        self.expect_pins()
    }

    /// Selects `channel` and gives it a command.
    pub fn command(&mut self, channel: usize, word: u32) -> Checked {
        self.write(channel::ADDRESS, channel as u32)?;
        self.write(command::ADDRESS, word)
    }

    /// Reads the snapshot of one source.
    pub fn snapshot(&mut self, (channel, path): Source) -> Checked {
        self.write(channel::ADDRESS, channel as u32)?;
        self.write(snapshot::ADDRESS, path as u32)?;
        record_addresses().try_for_each(|address| self.read(address).map(drop))
    }
}

pub(super) fn elements(register: &Register) -> impl Iterator<Item = u32> {
    (0..register.count).map(|index| register.element(index))
}

/// Where the words of the snapshot are, lowest first.
pub(super) fn record_addresses() -> impl Iterator<Item = u32> {
    elements(&result_data::REGISTER).chain([result_header::ADDRESS, result_frames::ADDRESS])
}
