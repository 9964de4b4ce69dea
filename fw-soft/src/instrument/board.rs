//! The peripherals: the clock, the byte port and the sequencer.

use fixed::types::U32F32;
use quadprobe_registers::soc::{self, receive, sequencer, transmit};
use quadprobe_registers::{Bus, Field, command};

use crate::settings::Settings;

/// Generous bounds on converting and reading one sample: a time, and clocks on top of it.
const CONVERSION_NS: u32 = 10_000;
const READOUT_CLOCKS: u64 = 512;

/// The system's bus, by absolute address, and the time since reset.
pub(super) struct Board<B> {
    pub bus: B,
    clock_hz: u32,
    clocks: u64,
    control: u32,
    /// The most that one frame takes, from its start to its last sample.
    frame_length_clocks: u64,
    frame_period_clocks: u64,
}

/// The core's registers, by their own addresses.
pub(super) struct Core<'a, B>(&'a mut B);

impl<B: Bus> Bus for Core<'_, B> {
    fn read(&mut self, address: u32) -> u32 {
        self.0.read(soc::CORE + address)
    }

    fn write(&mut self, address: u32, value: u32) {
        self.0.write(soc::CORE + address, value);
    }
}

impl<B: Bus> Board<B> {
    pub fn new(mut bus: B) -> Self {
        let clock_hz = bus.read(soc::CLOCK_HZ).max(1);
        Self {
            bus,
            clock_hz,
            clocks: 0,
            control: 0,
            frame_length_clocks: 0,
            frame_period_clocks: 0,
        }
    }

    pub fn core(&mut self) -> Core<'_, B> {
        Core(&mut self.bus)
    }

    /// Clocks since reset. Every loop that waits calls this, so that no wrap of the counter is missed.
    pub fn now(&mut self) -> u64 {
        let passed = self.bus.read(soc::CYCLES).wrapping_sub(self.clocks as u32);
        self.clocks += u64::from(passed);
        self.clocks
    }

    #[inline(never)]
    pub fn uptime_s(&mut self) -> U32F32 {
        let (clocks, hertz) = (self.now(), u64::from(self.clock_hz));
        U32F32::from_bits(((clocks / hertz) << 32) + ((clocks % hertz) << 32) / hertz)
    }

    pub fn command(&mut self, command: Field) {
        self.core().write(command::ADDRESS, command.mask());
    }

    pub fn clocks_per_second(&self) -> u64 {
        self.clock_hz.into()
    }

    pub fn clocks_in(&self, seconds: U32F32) -> u64 {
        let (whole, fraction) = (seconds.to_bits() >> 32, seconds.frac().to_bits());
        whole * self.clocks_per_second() + ((fraction * self.clocks_per_second() + (1 << 31)) >> 32)
    }

    #[inline(never)]
    fn clocks_in_ns(&self, nanoseconds: u32) -> u64 {
        (u64::from(nanoseconds) * self.clocks_per_second() + 500_000_000) / 1_000_000_000
    }

    /// The most from one frame to the next, while the ADC works.
    pub fn frame_interval_clocks(&self) -> u64 {
        self.frame_period_clocks.max(self.frame_length_clocks)
    }

    /// The next byte, and whether some were lost before it.
    pub fn receive(&mut self) -> Option<(u8, bool)> {
        let entry = self.bus.read(receive::ADDRESS);
        (entry & receive::VALID != 0).then_some((entry as u8, entry & receive::LOST != 0))
    }

    pub fn send(&mut self, byte: u8) {
        while self.bus.read(transmit::ADDRESS) & transmit::READY == 0 {
            self.now();
        }
        self.bus.write(transmit::ADDRESS, byte.into());
    }

    /// Runs the sequencer for these settings. When this returns, no frame of another kind is left.
    #[inline(never)]
    pub fn start_frames(&mut self, settings: &Settings) {
        let is_pair = settings.topology().frame_samples() == 2;
        let control = sequencer::RUN
            | (u32::from(is_pair) * sequencer::DUAL)
            | (u32::from(settings.invert_q) * sequencer::INVERT_Q);
        if control != self.control {
            self.bus
                .write(sequencer::CONTROL, self.control & !sequencer::RUN);
            let finished = self.now() + self.frame_length_clocks;
            while self.now() < finished {}
        }
        let settle_clocks = self
            .clocks_in_ns(settings.switch_settling_ns)
            .min((1 << 24) - 1);
        self.frame_length_clocks =
            4 * (settle_clocks + self.clocks_in_ns(CONVERSION_NS) + READOUT_CLOCKS);
        self.frame_period_clocks = self
            .clocks_in_ns(settings.frame_period_ns)
            .min(u32::MAX.into());
        self.control = control;
        self.bus
            .write(sequencer::FRAME_CLOCKS, self.frame_period_clocks as u32);
        self.bus
            .write(sequencer::SETTLE_CLOCKS, settle_clocks as u32);
        self.bus.write(sequencer::CONTROL, control);
    }

    pub fn samples_per_frame(&self) -> u32 {
        if self.control & sequencer::DUAL == 0 {
            4
        } else {
            2
        }
    }

    /// I and Q of a stored sample, as the ADC gave them.
    pub fn raw_sample(&self, word: u32) -> [i16; 2] {
        let (i, q) = (word as i16, (word >> 16) as i16);
        [
            i,
            if self.control & sequencer::INVERT_Q == 0 {
                q
            } else {
                q.saturating_neg()
            },
        ]
    }
}
