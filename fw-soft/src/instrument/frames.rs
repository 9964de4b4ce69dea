//! `TRACe`: raw frames from the tap, and the record of the last trip from the core's trace buffer;
//! and `FORMat`, which says how they are sent.

use quadprobe_registers::soc::tap;
use quadprobe_registers::{self as registers, Bus, trace_address, trace_position, trace_status};

use super::device::Action::{Do, Optional, Set};
use super::device::{Commands, Device};
use super::reply::NOT_A_NUMBER;
use crate::scpi::{Error, Parameter, Result};

const MAX_RAW_FRAMES: u32 = tap::DEPTH as u32 / 4;

/// Where a finished record lies in the trace buffer.
#[derive(Clone, Copy, Default)]
struct Trip {
    oldest_slot: u32,
    frames: u32,
    /// The index of the frame that tripped.
    trigger: u32,
}

impl<B: Bus + 'static> Device<B> {
    pub(super) const TRACE: Commands<B> = &[
        (
            "TRACe:RAW?",
            Optional(1, |device, [count, _]| {
                device
                    .raw_frames(count)
                    .inspect_err(|_| device.text(NOT_A_NUMBER))
            }),
        ),
        ("TRACe:TRIP:POINts?", Do(Self::trip_points)),
        (
            "TRACe:TRIP:[DATA]?",
            Optional(2, |device, range| {
                device
                    .trip_frames(range)
                    .inspect_err(|_| device.text(NOT_A_NUMBER))
            }),
        ),
        ("FORMat:[DATA]", Optional(2, Self::set_format)),
        (
            "FORMat:[DATA]?",
            Do(|device| device.text(["ASC", "INT,16"][usize::from(device.format.binary)])),
        ),
        (
            "FORMat:BORDer",
            Set(|device, order| {
                order
                    .choice(&["NORMal", "SWAPped"])
                    .map(|order| device.format.swapped = order == 1)
            }),
        ),
        (
            "FORMat:BORDer?",
            Do(|device| device.text(["NORM", "SWAP"][usize::from(device.format.swapped)])),
        ),
    ];

    /// Only integers have a length to get wrong.
    fn set_format(&mut self, [kind, bits]: [Option<Parameter>; 2]) -> Result {
        let kind = kind.ok_or(Error::MISSING_PARAMETER)?;
        let binary = kind.choice(&["ASCii", "INTeger"])? == 1;
        if let Some(bits) = bits.filter(|_| binary) {
            bits.count(16, 16, 16)?;
        }
        self.format.binary = binary;
        Ok(())
    }

    fn raw_frames(&mut self, count: Option<Parameter>) -> Result {
        let frames = count.map_or(Ok(1), |count| count.count(1, MAX_RAW_FRAMES, 1))?;
        let samples = frames * self.board.samples_per_frame();
        self.board.bus.write(tap::CONTROL, 0);
        self.inputs.tap_is_lent = true;
        let filled =
            self.wait_for(|device| (device.board.bus.read(tap::CONTROL) >= samples).then_some(()));
        self.inputs.tap_is_lent = false;
        filled?;
        self.start_list(frames);
        for sample in 0..samples {
            let word = self.board.bus.read(tap::SAMPLES + 4 * sample);
            self.sample(word);
        }
        Ok(())
    }

    #[inline(never)]
    fn trip(&mut self) -> Option<Trip> {
        self.follow_interlock();
        let mut core = self.board.core();
        let (status, position) = (
            core.read(trace_status::ADDRESS),
            core.read(trace_position::ADDRESS),
        );
        let frames = trace_position::STORED.get(position);
        let finished =
            trace_status::TRIGGERED.is_set(status) && trace_status::FROZEN.is_set(status);
        (finished && frames > 0).then(|| Trip {
            oldest_slot: trace_position::HEAD.get(position).wrapping_sub(frames),
            frames,
            trigger: (frames - 1).saturating_sub(trace_status::AFTER.get(status)),
        })
    }

    fn trip_points(&mut self) {
        let trip = self.trip().unwrap_or_default();
        self.integer(trip.frames);
        self.integer(trip.trigger);
    }

    fn trip_frames(&mut self, [first, count]: [Option<Parameter>; 2]) -> Result {
        let trip = self
            .trip()
            .ok_or(Error::STALE.because("there is no record of a trip"))?;
        let first = first.map_or(Ok(0), |first| first.count(0, trip.frames - 1, 0))?;
        let left = trip.frames - first;
        let count = count.map_or(Ok(left), |count| count.count(1, left, left))?;
        self.start_list(count);
        for index in first..first + count {
            let slot = trace_address::SLOT.put(trip.oldest_slot.wrapping_add(index));
            for probe in 0..self.board.samples_per_frame() {
                let mut core = self.board.core();
                core.write(
                    trace_address::ADDRESS,
                    slot | trace_address::PROBE.put(probe),
                );
                let word = core.read(registers::trace_data::ADDRESS);
                self.sample(word);
            }
        }
        Ok(())
    }

    fn start_list(&mut self, frames: u32) {
        if self.format.binary {
            self.start_block(4 * frames * self.board.samples_per_frame());
        }
    }

    #[inline(never)]
    fn sample(&mut self, word: u32) {
        for counts in self.board.raw_sample(word) {
            match (self.format.binary, self.format.swapped) {
                (false, _) => self.integer(counts),
                (true, false) => self.append(&counts.to_be_bytes()),
                (true, true) => self.append(&counts.to_le_bytes()),
            }
        }
    }
}
