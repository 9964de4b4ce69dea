//! What goes on between commands: taking readings, following the interlock, the lamps, the stream.

use quadprobe_registers::soc::{self, leds};
use quadprobe_registers::{self as registers, Bus, interlock, irq_status, trace_command};

use super::device::{Device, Stream};
use crate::reading::{Flags, Reading};
use crate::scpi::{Error, Result};

/// Bits of `STATus:OPERation`.
const MEASURING: u16 = 1 << 4;
const ARMED: u16 = 1 << 8;
const TRIPPED: u16 = 1 << 9;

/// The checks take about as long as the solve, and push its code out of the cache. So readings that
/// nobody asks for are checked, for the lamps and the status registers, only this often.
const CHECK_INTERVAL_CLOCKS: u64 = 50_000;

/// The causes of a latched fault, in the `INTERLOCK` register.
pub(super) const FAULTS: u32 = !(interlock::PERMIT.mask() | interlock::ARMED.mask());

impl<B: Bus + 'static> Device<B> {
    /// Catches up with the core, and streams what is new unless a reply is half sent.
    #[inline(never)]
    pub(super) fn attend(&mut self) {
        let now = self.board.now();
        let fresh = self.take_reading();
        self.follow_frames(now);
        if !self.watch.is_checked && now >= self.watch.checked_at + CHECK_INTERVAL_CLOCKS {
            self.checked_reading();
        }
        let state = self.follow_interlock();
        self.show_state(now, state);
        if self.stream != Stream::Off && !self.output.begun() {
            self.stream_news(now, state, fresh);
        }
    }

    /// Attends to the core until `done` gives something.
    pub(super) fn wait_for<T>(
        &mut self,
        mut done: impl FnMut(&mut Self) -> Option<T>,
    ) -> Result<T> {
        let deadline = self.board.now() + self.board.clocks_in(self.timeout_s);
        loop {
            if let Some(value) = done(self) {
                return Ok(value);
            }
            self.attend();
            if self.watch.stalled {
                return Err(Error::STALE.because("no frames are arriving"));
            }
            if self.board.now() > deadline {
                return Err(Error::TIME_OUT.because("SYSTem:TIMeout has passed"));
            }
        }
    }

    /// Lets a whole frame pass after a change, unless none is coming.
    ///
    /// The interlock's state then follows from the change. It also keeps two commits out of one
    /// frame, which the core would discard: a run of those would blind the interlock.
    #[inline(never)]
    pub(super) fn await_whole_frame(&mut self) {
        let start = self.board.bus.read(soc::FRAMES);
        // The change has been made, so the lack of frames is no error of the command.
        _ = self.wait_for(|device| {
            (device.board.bus.read(soc::FRAMES).wrapping_sub(start) >= 2).then_some(())
        });
    }

    /// Whether there is a new reading.
    fn take_reading(&mut self) -> bool {
        let Some(driver) = &mut self.driver else {
            return false;
        };
        let Some(window) = driver.fetch(&mut self.board.core()) else {
            return false;
        };
        let (bus, watch) = (&mut self.board.bus, &mut self.watch);
        let start = bus.read(soc::CYCLES);
        let reading = driver.solve(&window);
        watch.solve_cycles = bus.read(soc::CYCLES).wrapping_sub(start);
        watch.sequence = watch.sequence.wrapping_add(window.closed.into());
        (watch.reading, watch.window, watch.is_checked) = (Some(reading), Some(window), false);
        true
    }

    /// The latest reading, with all its flags. No reading leaves the instrument in any other way.
    #[inline(never)]
    pub(super) fn checked_reading(&mut self) -> Option<Reading> {
        let mut reading = self.watch.reading?;
        if !core::mem::replace(&mut self.watch.is_checked, true) {
            let start = self.board.now();
            reading.flags |= self.driver.as_ref()?.check(self.watch.window.as_ref()?);
            reading.flags |= self.check_inputs(&reading);
            self.watch.checked_at = self.board.now();
            self.watch.check_cycles = (self.watch.checked_at - start) as u32;
            (self.watch.reading, self.watch.flags) = (Some(reading), reading.flags);
        }
        Some(reading)
    }

    fn follow_frames(&mut self, now: u64) {
        let frames = self.board.bus.read(soc::FRAMES);
        let watch = &mut self.watch;
        if core::mem::replace(&mut watch.frames, frames) != frames {
            watch.frames_seen_at = now;
        }
        let tenth_second = u64::from(self.board.clocks_per_second() as u32 / 10);
        watch.stalled =
            now > watch.frames_seen_at + tenth_second + 2 * self.board.frame_interval_clocks();
        if watch.stalled {
            watch.reading = None;
        }
    }

    /// Counts a new trip, and returns the `INTERLOCK` register.
    #[inline(never)]
    pub(super) fn follow_interlock(&mut self) -> u32 {
        let mut core = self.board.core();
        if irq_status::TRIP.is_set(core.read(irq_status::ADDRESS)) {
            core.write(irq_status::ADDRESS, irq_status::TRIP.mask());
            self.watch.trips = self.watch.trips.wrapping_add(1);
        }
        let state = core.read(registers::interlock::ADDRESS);
        // The frames that would finish the trip's record are not coming.
        if interlock::STALLED.is_set(state) || state & FAULTS != 0 && self.watch.stalled {
            core.write(trace_command::ADDRESS, trace_command::FREEZE.mask());
        }
        state
    }

    /// Brings the status registers and the lamps up to date.
    pub(super) fn show_state(&mut self, now: u64, state: u32) {
        let watch = &mut self.watch;
        if now >= watch.blink_at {
            watch.blink = !watch.blink;
            watch.blink_at = now + self.board.clocks_per_second() / 2;
        }
        let flags = watch
            .reading
            .as_ref()
            .map_or(Flags::NONE, |reading| reading.flags | watch.flags);
        let (measuring, armed, tripped) = (
            watch.reading.is_some(),
            interlock::ARMED.is_set(state),
            state & FAULTS != 0,
        );
        self.status.questionable.update(flags.bits());
        self.status.operation.update(
            (u16::from(measuring) * MEASURING)
                | (u16::from(armed) * ARMED)
                | (u16::from(tripped) * TRIPPED),
        );
        let lamp = |on: bool, bit: u32| u32::from(on) * bit;
        let lamps = lamp(watch.blink, leds::HEARTBEAT)
            | lamp(measuring, leds::MEASURING)
            | lamp(flags != Flags::NONE, leds::FLAGGED)
            | lamp(armed, leds::ARMED)
            | lamp(tripped, leds::TRIPPED)
            | lamp(self.status.error_count() > 0, leds::ERROR);
        self.board.bus.write(leds::ADDRESS, lamps);
    }

    #[inline(never)]
    fn stream_news(&mut self, now: u64, state: u32, is_fresh: bool) {
        let fresh = is_fresh.then(|| self.checked_reading()).flatten();
        let quiet_for_long = now - self.watch.streamed_at >= self.board.clocks_per_second();
        if fresh.is_none() && !quiet_for_long && state == self.watch.streamed_interlock {
            return;
        }
        (self.watch.streamed_at, self.watch.streamed_interlock) = (now, state);
        let uptime_s = self.board.uptime_s();
        self.streamed_line(if fresh.is_some() { "READ" } else { "IDLE" }, |device| {
            if fresh.is_some() {
                device.integer(device.watch.sequence);
            }
            device.unsigned_decimal(uptime_s, 3);
            if let Some(reading) = &fresh {
                device.gamma(reading);
                device.level(reading.incident_dbfs);
                device.integer(reading.flags.bits());
            }
            device.integer(state);
            device.integer(device.watch.trips);
            if let Some(reading) = fresh.filter(|_| device.format.streams_details) {
                device.streamed_details(&reading);
            }
        });
    }

    /// Starts or stops the stream, whose first idle line is then a second away.
    pub(super) fn set_stream(&mut self, on: bool) {
        self.stream = if on { Stream::On } else { Stream::Off };
        self.watch.streamed_at = self.board.now();
        self.watch.streamed_interlock = self.follow_interlock();
    }
}
