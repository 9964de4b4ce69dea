//! The firmware's instrument on the host: the core's model, with the peripherals faked around it.

use std::collections::VecDeque;

use quadprobe_fw::image::{PowerUp, built_in_block};
use quadprobe_fw::{Instrument, Settings};
use quadprobe_golden::Topology;
use quadprobe_hdl::{Beat, CoreModel, Iq};
use quadprobe_registers::soc::{self, leds, receive, sequencer, tap, transmit};
use quadprobe_registers::{Bus, timeout};

use super::{LOAD, default_settings, frame};
use crate::meter::hosted::Core;

const CLOCK_HZ: u64 = 10_000_000;

pub(super) struct FakeBoard {
    core: CoreModel,
    clocks: u64,
    /// What the ADC gives for every frame; `None` is an ADC that has stopped.
    pub frame: Option<Vec<Iq>>,
    /// Frames that come once each, ahead of that one.
    pub burst: VecDeque<Vec<Iq>>,
    pub received: VecDeque<u32>,
    pub lamps: u32,
    /// The clocks that an access of the bus takes. Time passes in no other way.
    pub access_clocks: u64,
    sent: Vec<u8>,
    control: u32,
    frame_clocks: u64,
    /// The frame in progress. As on the board, its samples are spread over the frame period.
    open: Vec<Iq>,
    given: usize,
    sample_at: u64,
    frames: u32,
    last_frame_at: u64,
    /// The model has no clock, so the board keeps its watchdog's time.
    watchdog_clocks: u64,
    tap: Vec<u32>,
}

impl FakeBoard {
    fn advance(&mut self) {
        self.clocks += self.access_clocks;
        if self.clocks - self.last_frame_at > self.watchdog_clocks {
            self.core.time_out();
        }
        if self.clocks < self.sample_at + self.frame_clocks / self.open.len().max(2) as u64 {
            return;
        }
        if self.given == self.open.len() && !self.start_frame() {
            return;
        }
        self.sample_at = self.clocks;
        let sample = self.open[self.given];
        self.given += 1;
        let last = self.given == self.open.len();
        self.core.push(Beat {
            sample,
            channel: 0,
            last,
        });
        if last {
            while self.core.take_result().is_some() {}
            self.last_frame_at = self.clocks;
            self.frames += 1;
            self.tap
                .extend(self.open.iter().map(|sample| sample.to_word()));
            self.tap.truncate(tap::DEPTH);
        }
    }

    fn start_frame(&mut self) -> bool {
        if self.control & sequencer::RUN == 0 {
            return false;
        }
        let Some(mut frame) = self.burst.pop_front().or_else(|| self.frame.clone()) else {
            return false;
        };
        if self.control & sequencer::INVERT_Q != 0 {
            frame
                .iter_mut()
                .for_each(|sample| sample.q = sample.q.saturating_neg());
        }
        (self.open, self.given) = (frame, 0);
        true
    }
}

impl Bus for FakeBoard {
    fn read(&mut self, address: u32) -> u32 {
        self.advance();
        match address {
            soc::CORE..soc::PERIPHERALS => self.core.read(address - soc::CORE),
            soc::CLOCK_HZ => CLOCK_HZ as u32,
            soc::CYCLES => self.clocks as u32,
            soc::FRAMES => self.frames,
            receive::ADDRESS => self
                .received
                .pop_front()
                .map_or(0, |entry| entry | receive::VALID),
            transmit::ADDRESS => transmit::READY,
            tap::CONTROL => self.tap.len() as u32,
            tap::SAMPLES.. => self.tap[(address - tap::SAMPLES) as usize / 4],
            _ => panic!("a read of {address:#x}"),
        }
    }

    fn write(&mut self, address: u32, value: u32) {
        self.advance();
        if address == soc::CORE + timeout::ADDRESS {
            self.watchdog_clocks = u64::from(value) + 1;
        }
        match address {
            soc::CORE..soc::PERIPHERALS => self.core.write(address - soc::CORE, value),
            leds::ADDRESS => self.lamps = value,
            transmit::ADDRESS => self.sent.push(value as u8),
            sequencer::CONTROL => self.control = value,
            sequencer::FRAME_CLOCKS => self.frame_clocks = value.into(),
            sequencer::SETTLE_CLOCKS => {}
            tap::CONTROL => self.tap.clear(),
            _ => panic!("a write of {address:#x}"),
        }
    }
}

pub(super) struct Bench(Instrument<FakeBoard>);

impl Bench {
    /// Powers up with these bytes in the place of the built-in settings, measuring [`LOAD`].
    pub fn with_block(block: &[u8], topology: Topology) -> Self {
        let board = FakeBoard {
            core: CoreModel::start().unwrap(),
            clocks: 0,
            frame: Some(frame(topology, LOAD, -10.0)),
            burst: VecDeque::new(),
            received: VecDeque::new(),
            lamps: 0,
            access_clocks: 20,
            sent: Vec::new(),
            control: 0,
            frame_clocks: 0,
            open: Vec::new(),
            given: 0,
            sample_at: 0,
            frames: 0,
            last_frame_at: 0,
            watchdog_clocks: u64::MAX,
            tap: Vec::new(),
        };
        Self(Instrument::new(board, block))
    }

    pub fn with_settings(settings: &Settings, topology: Topology) -> Self {
        Self::with_block(&built_in_block(Some((settings, PowerUp::Quiet))), topology)
    }

    pub fn new(topology: Topology) -> Self {
        Self::with_settings(&default_settings(topology), topology)
    }

    /// A board whose ADC gives these frames, from the first of a window that holds them all.
    pub fn playing(settings: &Settings, topology: Topology, frames: Vec<Vec<Iq>>) -> Self {
        let mut settings = *settings;
        settings.average_frames = frames.len() as u32;
        let mut bench = Self::with_settings(&settings, topology);
        bench.board().burst = frames.into();
        bench
    }

    pub fn without_setup() -> Self {
        Self::with_block(&built_in_block(None), Topology::Switched)
    }

    pub fn board(&mut self) -> &mut FakeBoard {
        self.0.bus_mut()
    }

    /// Sends bytes, and returns all that came back until the last of them had been dealt with.
    pub fn exchange(&mut self, bytes: &[u8]) -> String {
        String::from_utf8(self.exchange_bytes(bytes)).unwrap()
    }

    pub fn exchange_bytes(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.board()
            .received
            .extend(bytes.iter().map(|&byte| u32::from(byte)));
        while !self.board().received.is_empty() {
            self.0.poll();
        }
        std::mem::take(&mut self.board().sent)
    }

    /// The reply to a line, without its end.
    pub fn ask(&mut self, line: &str) -> String {
        self.exchange(format!("{line}\n").as_bytes())
            .trim_end()
            .to_owned()
    }

    /// Runs a line that has neither a reply nor an error.
    #[track_caller]
    pub fn tell(&mut self, line: &str) {
        assert_eq!(
            (self.ask(line), self.errors()),
            (String::new(), vec![]),
            "{line}"
        );
    }

    /// Returns what was sent meanwhile.
    pub fn wait_ms(&mut self, milliseconds: u64) -> String {
        let end = self.board().clocks + milliseconds * CLOCK_HZ / 1000;
        while self.board().clocks < end {
            self.0.poll();
        }
        String::from_utf8(std::mem::take(&mut self.board().sent)).unwrap()
    }

    /// Empties the error queue, and returns its codes.
    pub fn errors(&mut self) -> Vec<i32> {
        let codes = std::iter::repeat_with(|| {
            self.ask("SYST:ERR?")
                .split(',')
                .next()
                .unwrap()
                .parse()
                .unwrap()
        });
        codes.take_while(|&code| code != 0).collect()
    }
}
